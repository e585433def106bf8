// A row is a header if it has the usual column names, or text above a numeric column.
#include "ingest/formats/table/top.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "ingest/formats/table/column_choice.hpp"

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

Header names_of(const SampleRow& row) { return {row.fields.begin(), row.fields.end()}; }

/// ",0,1": a data frame whose columns have no names, with its row numbers.
bool has_default_names(const SampleRow& row) {
  for (std::size_t column = 1; column < row.fields.size(); ++column) {
    if (canonical_integer(row[column]) != column - 1) return false;
  }
  return row.fields.size() > 2 && row[0].empty();
}

bool has_usual_names(const SampleRow& row, SampleRows below) {
  if (has_numeric_labels(row)) return false;
  const Header names = names_of(row);
  const auto has = [&](ColumnRole role) {
    return std::ranges::any_of(names, [&](const ColumnName& name) { return name.role == role && name.stem.empty(); });
  };
  const bool both_ends = has(ColumnRole::source) && has(ColumnRole::target);
  const bool names_weight = names.size() > 2 && names[2].is_weight && row[2].size() > 1;
  const bool numbered = names.size() > 1 && names[0].role == ColumnRole::index && !row[0].empty() &&
                        names[1].names_end() && names[1].is_usual;
  const auto has_twin = [&](const ColumnName& left) {
    return left.mark == "l" && !left.stem.empty() &&
           std::ranges::any_of(names, [&](const ColumnName& right) { return are_twins(left, right); });
  };
  if (!both_ends && !names_weight && !numbered && !names_two_ends(names, true) && std::ranges::none_of(names, has_twin))
    return false;
  const bool plain_words = std::all_of(row.fields.begin(), row.fields.end(), [](const std::string& field) {
    return field.size() > 1 && std::none_of(field.begin(), field.end(), is_digit);
  });
  if (both_ends && plain_words) return true;
  if (std::any_of(row.fields.begin(), row.fields.end(), looks_numeric)) return false;
  // With no rows to compare, "v1 v2" is more likely one edge than the header of none.
  if (below.empty()) return both_ends || names_weight || numbered || names.size() > 2;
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
    if (names_vertex && !ColumnName(name).is_weight) continue;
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
    if (has_requested_names(row, options.columns) || (i == 0 && has_default_names(row))) return i;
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

std::optional<SampleRow> find_commented_header(Sample sample, const TableSample& table, const ReadOptions& options) {
  constexpr std::size_t kLastComments = 8;
  if (table.rows.empty() || options.header == false) return std::nullopt;
  std::vector<std::pair<std::uint64_t, std::string_view>> comments;
  for (std::uint64_t line = sample.first_line; line < table.rows[0].line && !sample.text.empty(); ++line) {
    const std::string_view text = trimmed(take_line(sample.text));
    if (!is_comment(text)) continue;
    if (comments.size() == kLastComments) comments.pop_back();
    comments.emplace(comments.begin(), line, text.substr(std::min(text.find_first_not_of("#% "), text.size())));
  }
  const std::size_t width = usual_width(table.rows);
  if (width < 2) return std::nullopt;
  Row row;
  for (auto [line, text] : comments) {
    if (std::string_view rest = text; is_one_of(lowercase(take_word(rest)), "columns: format: fields:")) text = rest;
    for (const char delimiter : {table.delimiter == kBlanks ? ',' : table.delimiter, '\t', ',', kBlanks}) {
      row.split(text, delimiter);
      if (row.size() != width || std::ranges::any_of(row.fields(), looks_numeric)) continue;
      SampleRow header{{row.fields().begin(), row.fields().end()}, width, line};
      const Header names = names_of(header);
      const auto is_measure = [](const ColumnName& name) { return name.is_weight || name.role == ColumnRole::time; };
      const bool says_what_follows = std::ranges::none_of(std::span(names).first(2), &ColumnName::rules_out_end) &&
                                     std::any_of(names.begin() + 2, names.end(), is_measure);
      // Any two words may be a remark, but those that a table's delimiter sets apart hardly are.
      const bool is_asked_for = options.header && line + 1 == table.rows[0].line && delimiter != kBlanks &&
                                (delimiter == table.delimiter || delimiter == '\t');
      if (names_two_ends(names) || says_what_follows || is_asked_for || has_requested_names(header, options.columns))
        return header;
      break;
    }
  }
  return std::nullopt;
}

bool may_be_header(SampleRows rows) {
  if (rows.size() < 3) return false;
  const SampleRows below = rows.subspan(1);
  bool stands_out = false;
  for (const std::size_t column : {0, 1}) {
    const std::string_view name = rows[0][column];
    if (name.size() < 3 || std::ranges::any_of(name, is_digit) || recurs(rows[0], column, below)) return false;
    const auto has_digit = [](std::string_view label) { return std::ranges::any_of(label, is_digit); };
    const auto has_capital = [](std::string_view label) { return lowercase(label) != label; };
    stands_out = stands_out || (ColumnName(name).names_end() && ColumnName(name).is_usual) ||
                 all_fields(below, column, has_digit) || (!has_capital(name) && all_fields(below, column, has_capital));
  }
  return stands_out && std::ranges::none_of(rows[0].fields, looks_numeric);
}

std::string table_shape(const Sample& sample, char delimiter) {
  const TableSample table = sample_table(sample, delimiter);
  const TableTop top = find_table_top(table, {});
  const SampleRows body = SampleRows(table.rows).subspan(top.rows());
  if (body.empty()) return "";
  const Header names = top.header ? names_of(table.rows[top.titles]) : Header();
  if (top.header && !names_two_ends(names)) return fmt::format("{}", fmt::join(table.rows[top.titles].fields, ","));
  const ColumnChoice ends = top.header ? choose_ends(names, body) : ColumnChoice();
  std::string shape;
  for (const std::size_t column : {ends.u, ends.v}) {
    shape += all_fields(body, column, canonical_integer) ? "/whole"
             : all_fields(body, column, parse_number)    ? "/real"
                                                         : "/text";
  }
  return shape + std::to_string(usual_width(body));
}

bool looks_numeric(std::string_view field) {
  if (parse_weight(field)) return true;
  if (field.starts_with('-')) field.remove_prefix(1);
  // Groups of digits, perhaps set apart by no-break spaces. A dotted quad or a date has too many points.
  return !field.empty() && is_digit(field.front()) && is_digit(field.back()) &&
         field.find_first_not_of("0123456789.,' \xC2\xA0\xE2\x80\xAF") == std::string_view::npos &&
         std::count(field.begin(), field.end(), '.') <= (field.find(',') == std::string_view::npos ? 1 : 4);
}

bool looks_missing(std::string_view field) {
  return field.empty() ||
         is_one_of(lowercase(field), "na n/a null none <na> - ? \\n #n/a #div/0! #value! #ref! #num! #name?");
}

bool is_missing_label(std::string_view field) { return looks_missing(field) || lowercase(field) == "nan"; }

}  // namespace matchstream
