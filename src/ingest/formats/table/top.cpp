// A row is a header if it has the usual column names, or text above a numeric column.
#include "ingest/formats/table/top.hpp"

#include <algorithm>
#include <set>

namespace matchstream {
namespace {

constexpr std::size_t kMaxTitles = 20;
/// With fewer rows than this, an edge often looks like a count line by chance.
constexpr std::size_t kEnoughRows = 32;

bool has_numeric_labels(const SampleRow& row) { return parse_number(row[0]) && parse_number(row[1]); }

/// The letters of a name: "nodeid" for "Node_ID 2".
std::string letters_of(std::string_view name) {
  std::string letters = lowercase(name);
  std::erase_if(letters, [](char c) { return (c & 0x80) == 0 && (c < 'a' || c > 'z'); });
  return letters;
}

/// Whether a name is like the labels below it, as "u1" is like "u2".
bool recurs(const SampleRow& row, std::size_t column, SampleRows below) {
  const std::string letters = letters_of(row[column]);
  return std::any_of(below.begin(), below.end(), [&](const SampleRow& other) {
    return other.fields != row.fields && (letters_of(other[0]) == letters || letters_of(other[1]) == letters);
  });
}

bool has_usual_names(const SampleRow& row, SampleRows below) {
  std::multiset<ColumnRole> roles;
  for (const std::string& field : row.fields) roles.insert(role_of_name(field));
  const auto names_vertex = [&](std::size_t column) {
    const ColumnRole role = role_of_name(row[column]);
    return role != ColumnRole::unknown && role != ColumnRole::weight && !row[column].empty();
  };
  const bool both_ends = roles.contains(ColumnRole::source) && roles.contains(ColumnRole::target);
  const bool names_weight = role_of_name(row[2]) == ColumnRole::weight && row[2].size() > 1;
  if (has_numeric_labels(row) || !(both_ends || names_weight || (names_vertex(0) && names_vertex(1)))) return false;
  const bool plain_words = std::all_of(row.fields.begin(), row.fields.end(), [](const std::string& field) {
    return field.size() > 1 && std::none_of(field.begin(), field.end(), is_digit);
  });
  if (both_ends && plain_words) return true;
  if (std::any_of(row.fields.begin(), row.fields.end(), looks_numeric)) return false;
  // With no rows to compare, "v1 v2" is more likely one edge than the header of none.
  if (below.empty()) return both_ends || names_weight || role_of_name(row[0]) == ColumnRole::index;
  return !recurs(row, 0, below) && !recurs(row, 1, below);
}

bool has_text_above_numbers(const SampleRow& row, SampleRows below) {
  if (has_numeric_labels(row)) return false;
  const bool all_text = std::none_of(row.fields.begin(), row.fields.end(), looks_numeric);
  // A row that names a vertex of the rows below is an edge, though perhaps one with a bad weight.
  const bool names_vertex = std::any_of(below.begin(), below.end(), [&](const SampleRow& other) {
    const auto shares = [&](std::string_view name) {
      return !name.empty() && !parse_number(name) && (other[0] == name || other[1] == name);
    };
    return other.fields != row.fields && (shares(row[0]) || shares(row[1]));
  });
  for (std::size_t column = 0; column < row.fields.size(); ++column) {
    const std::string_view name = row[column];
    if (looks_numeric(name) || looks_missing(name)) continue;
    if (names_vertex && role_of_name(name) != ColumnRole::weight) continue;
    if (column >= 2 && letters_of(name).empty()) continue;
    std::size_t numbers = 0;
    std::size_t others = 0;
    for (const SampleRow& other : below) {
      if (looks_missing(other[column]) || other.fields == row.fields) continue;
      ++(looks_numeric(other[column]) ? numbers : others);
    }
    if (numbers != 0 && others == 0) return true;
    if (numbers != 0 && others * 8 <= numbers && all_text && !recurs(row, 0, below) && !recurs(row, 1, below))
      return true;
  }
  return false;
}

bool has_requested_names(const SampleRow& row, const std::vector<std::string>& columns) {
  bool any = false;
  for (const std::string& column : columns) {
    if (parse_count(column)) continue;
    const auto same = [&](const std::string& field) { return lowercase(field) == lowercase(column); };
    if (std::none_of(row.fields.begin(), row.fields.end(), same)) return false;
    any = true;
  }
  return any;
}

/// The header, if only titles stand above it.
std::optional<std::size_t> find_header(SampleRows rows, const ReadOptions& options) {
  const std::size_t width = usual_width(rows);
  std::optional<std::size_t> found;
  bool only_odd_rows = true;
  for (std::size_t i = 0; i < std::min(rows.size(), kMaxTitles); ++i) {
    const SampleRow& row = rows[i];
    const SampleRows below = rows.subspan(i + 1);
    if (has_requested_names(row, options.columns)) return i;
    const bool set_apart = only_odd_rows || row.after_gap;
    const bool above_numbers = has_text_above_numbers(row, below);
    if ((set_apart || above_numbers) && has_usual_names(row, below)) return i;
    if (set_apart && above_numbers) found = i;
    const bool full = row.fields.size() == width && !row[0].empty() && !row[1].empty();
    if (has_numeric_labels(row) || (full && looks_numeric(row[2]))) break;
    only_odd_rows = only_odd_rows && !full;
  }
  return found;
}

/// "vertices edges", "edges vertices" or "rows columns entries".
std::optional<CountLine> find_count_line(SampleRows rows, bool complete) {
  if (rows.size() < 2 || rows[0].fields.size() < 2 || rows[0].fields.size() > 3) return std::nullopt;
  std::vector<std::uint64_t> counts;
  for (const std::string& field : rows[0].fields) {
    if (!parse_count(field)) return std::nullopt;
    counts.push_back(std::min(*parse_count(field), std::uint64_t{1} << 62));
  }
  const SampleRows below = rows.subspan(1);
  std::set<std::string_view> labels;
  std::uint64_t max_u = 0;
  std::uint64_t max_v = 0;
  for (const SampleRow& row : below) {
    labels.insert({row[0], row[1]});
    max_u = std::max(max_u, parse_count(row[0]).value_or(UINT64_MAX));
    max_v = std::max(max_v, parse_count(row[1]).value_or(UINT64_MAX));
  }
  const std::uint64_t vertices = counts.size() == 2 ? counts[0] : counts[0] + counts[1];
  const std::uint64_t edges = counts.back();
  const bool enough_rows = below.size() >= kEnoughRows;
  CountLine result{.line = rows[0].line, .rows = {edges}};

  // A row of another width is no edge of this table.
  if (usual_width(below) != counts.size()) {
    if (usual_width(rows) == counts.size()) return std::nullopt;
    if (labels.size() > vertices) result.rows.clear();
    if (counts.size() == 2 && labels.size() <= counts[1]) result.rows.push_back(counts[0]);
    if (enough_rows) result.rows.push_back(2 * edges);
    result.skipped = true;
    return result;
  }
  if (labels.size() > vertices || edges < below.size()) return std::nullopt;
  const bool exact = complete && edges == below.size();
  if (counts.size() == 2) {
    // A number of vertices is at least the largest label, unless the labels are sparse or text.
    const std::uint64_t largest = std::max(max_u, max_v);
    if (largest > vertices && largest <= 2 * vertices) return std::nullopt;
    // As a label, the number of edges would stand far above all the others.
    result.skipped = largest <= vertices && edges > vertices + vertices / 10 + 1 && (exact || enough_rows);
    if (result.skipped) result.rows.push_back(2 * edges);
    return result;
  }
  if (max_u > counts[0] || max_v > counts[1]) return std::nullopt;
  result.skipped = exact && counts[0] == counts[1];
  return enough_rows || result.skipped ? std::optional(result) : std::nullopt;
}

}  // namespace

TableTop find_table_top(const TableSample& table, const ReadOptions& options) {
  const SampleRows rows = table.rows;
  TableTop top;
  if (rows.empty() || options.header == false) return top;
  if (const auto header = find_header(rows, options)) return {.titles = *header, .header = true};
  if (usual_width(rows) >= 2) {
    while (top.titles < kMaxTitles && rows[top.titles].fields.size() < 2) ++top.titles;
  }
  if (!options.header) {
    top.counts = find_count_line(rows.subspan(top.titles), table.complete);
  } else {
    top.header = true;
    if (top.titles != 0 && has_numeric_labels(rows[top.titles])) --top.titles;
  }
  return top;
}

ColumnRole role_of_name(std::string_view name) {
  const std::string letters = letters_of(name);
  if (letters.empty()) return name.empty() ? ColumnRole::index : ColumnRole::unknown;
  if (is_one_of(letters, "weight weights edgeweight w")) return ColumnRole::weight;
  if (is_one_of(letters, "id index unnamed")) return ColumnRole::index;
  std::string_view core = letters;
  for (const std::string_view affix : {"id", "name", "label", "node", "vertex"}) {
    if (core.size() > affix.size() && core.ends_with(affix)) core.remove_suffix(affix.size());
    if (core.size() > affix.size() && core.starts_with(affix)) core.remove_prefix(affix.size());
  }
  if (is_one_of(core, "source from src origin start sender left")) return ColumnRole::source;
  if (is_one_of(core, "target to dst dest destination tgt end receiver recipient right")) return ColumnRole::target;
  const bool vertex = is_one_of(core,
                                "node vertex name u v head tail row col column user item parent child person "
                                "gene protein author actor worker job task donor");
  const bool lettered = is_one_of(letters, "nodea nodeb vertexa vertexb");
  return vertex || lettered ? ColumnRole::vertex : ColumnRole::unknown;
}

bool looks_numeric(std::string_view field) {
  if (parse_number(field)) return true;
  if (field.starts_with('-')) field.remove_prefix(1);
  // Groups of digits, perhaps set apart by no-break spaces. A dotted quad or a date has too many points.
  return !field.empty() && is_digit(field.front()) && is_digit(field.back()) &&
         field.find_first_not_of("0123456789.,' \xC2\xA0\xE2\x80\xAF") == std::string_view::npos &&
         std::count(field.begin(), field.end(), '.') <= (field.find(',') == std::string_view::npos ? 1 : 4);
}

bool looks_missing(std::string_view field) {
  return field.empty() ||
         is_one_of(lowercase(field), "na n/a null none - ? \\n #n/a #div/0! #value! #ref! #num! #name?");
}

}  // namespace matchstream
