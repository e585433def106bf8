#include "ingest/formats/table/lookalikes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "ingest/formats/table/column_choice.hpp"

namespace matchstream {
namespace {

bool is_cell(std::string_view field) { return looks_numeric(field) || looks_missing(field); }

bool has_fraction(std::string_view field) {
  const double number = parse_number(field).value_or(0);
  return std::isfinite(number) && number != std::trunc(number);
}

/// The largest magnitude in some columns, and whether any number there has a fraction.
std::pair<double, bool> spread_of(SampleRows body, std::size_t first, std::size_t end) {
  std::pair found(0.0, false);
  for (const SampleRow& row : body) {
    for (std::size_t column = first; column < end; ++column) {
      const double number = std::abs(parse_number(row[column]).value_or(0));
      found = {std::isfinite(number) ? std::max(found.first, number) : found.first,
               found.second || has_fraction(row[column])};
    }
  }
  return found;
}

bool is_named_matrix(SampleRows body, const std::vector<std::string>& header, std::size_t width) {
  const Header names(header.begin(), header.end());
  if (header.size() < 3 || values_of(body, 0).size() != body.size()) return false;
  const bool has_row_names = count_fields(body, 0, looks_numeric) == 0;
  const bool has_empty_corner = header[0].empty() || header.size() + 1 == width;
  const std::span columns = std::span(names).subspan(1);
  const bool is_series = columns.size() > 2 && std::ranges::all_of(columns, [&](const ColumnName& name) {
                           return name.stem == columns[0].stem && !name.mark.empty() && is_digit(name.mark[0]);
                         });
  if (is_series && (has_row_names || !columns[0].stem.empty()))
    return names[0].stem != columns[0].stem || has_empty_corner;
  const auto row_names = values_of(body, 0);
  if (has_row_names &&
      std::all_of(header.begin() + 1, header.end(), [&](const auto& name) { return row_names.contains(name); }))
    return true;
  const auto is_known = [](const ColumnName& name) {
    return name.role != ColumnRole::unknown &&
           !(name.role == ColumnRole::vertex && !name.mark.empty() && !name.stem.empty());
  };
  if (std::ranges::any_of(columns, is_known)) return false;
  if (has_row_names) return has_empty_corner || (columns.size() > 2 && body.size() > 1);
  const bool is_square = columns.size() > 2 && columns.size() == body.size();
  return has_empty_corner && (spread_of(body, 1, 3).second || (is_series && (is_square || columns.size() > 4)));
}

/// The first two columns are like all the others, of which there are many.
bool is_bare_matrix(const TableSample& table, SampleRows body, std::size_t width) {
  const std::size_t first = count_fields(body, 0, is_cell) == 0 ? 1 : 0;
  if (body.size() < 2 || width < first + 3 || (first == 0 && !all_fields(body, 0, is_cell))) return false;
  const auto [ends, ends_have_fractions] = spread_of(body, first, first + 2);
  const auto [rest, rest_has_fractions] = spread_of(body, first + 2, width);
  if (ends_have_fractions != rest_has_fractions || ends > 4 * rest || rest > 4 * ends) return false;
  // Four edges with a weight and a time are square too, and as a rule in order.
  const bool in_order = std::ranges::is_sorted(body, {}, [](const SampleRow& row) { return parse_number(row[0]); });
  const bool is_square =
      table.complete && body.size() == width - first && body.size() > (in_order && first == 0 ? 4 : 3);
  return is_square || width >= 16 || (count_fields(body, 1, has_fraction) != 0 && !share_values(body, 0, 1));
}

bool is_matrix(const TableSample& table, SampleRows body, const TableLayout& layout) {
  const std::size_t width = usual_width(body);
  for (std::size_t column = 1; column < width; ++column) {
    if (!all_fields(body, column, is_cell)) return false;
  }
  return layout.header.empty() ? is_bare_matrix(table, body, width) : is_named_matrix(body, layout.header, width);
}

bool is_adjacency_list(SampleRows body) {
  std::set<std::size_t> widths;
  std::set<bool> kinds;
  for (const SampleRow& row : body) {
    widths.insert(row.fields.size());
    for (const std::string& field : row.fields) kinds.insert(canonical_integer(field).has_value());
  }
  return (widths.size() > 2 || widths.contains(1)) && *widths.rbegin() > 2 && kinds.size() == 1 &&
         values_of(body, 0).size() == body.size();
}

/// Headings such as "# a", above rows that name a neighbour.
bool is_lgl(std::string_view text) {
  std::set<std::string_view> headings;
  std::set<std::string_view> neighbours;
  std::string_view heading;
  bool all_alone = true;
  for (int lines = 0; !text.empty() && lines < 1000; ++lines) {
    const auto words = words_of(take_line(text));
    if (words.empty()) continue;
    if (words.size() == 2 && words[0] == "#") {
      headings.insert(heading = words[1]);
    } else if (heading.empty() || words.size() > 2 || words[0] == heading ||
               !is_cell(words.size() > 1 ? words[1] : "")) {
      return false;
    } else {
      neighbours.insert(words[0]);
      all_alone = all_alone && words.size() == 1;
    }
  }
  return headings.size() > 1 && (all_alone || std::ranges::find_first_of(headings, neighbours) != headings.end());
}

/// "Ann Lee Bo Ray", where "Bo Ray" also starts a row.
bool has_names_of_two_words(SampleRows body) {
  std::set<std::pair<std::string_view, std::string_view>> starts;
  for (const SampleRow& row : body) starts.emplace(row[0], row[1]);
  return std::ranges::any_of(
      body, [&](const SampleRow& row) { return !looks_numeric(row[3]) && starts.contains({row[2], row[3]}); });
}

void refuse_relations(const LineReader& lines, SampleRows body, const TableLayout& layout) {
  if (usual_width(body) < 3) return;
  if (all_fields(body, 0, among("+ -"))) lines.fail_file("the rows insert and delete edges; give `format=updates`");
  if (layout.v != 1 || layout.by_name) return;
  const std::size_t relations = values_of(body, 1).size();
  const bool stands_between =
      !layout.weight && relations < body.size() && share_values(body, 0, 2) &&
      (relations == 1 || (!share_values(body, 0, 1) && count_fields(body, 1, looks_numeric) == 0));
  if (stands_between || all_fields(body, 1, among("pp pd pr rc cr gl pm mp interacts interacts_with interacts-with"))) {
    lines.fail_file(
        "column 2 looks like a relation between its neighbours, as in SIF; give `columns=1,3` or `format=sif` if it "
        "is, or else `columns=1,2`");
  }
}

bool undoes_an_insertion(SampleRows body) {
  std::set<std::pair<std::string_view, std::string_view>> inserted;
  bool any = false;
  for (const SampleRow& row : body) {
    const std::pair edge(std::min(row[1], row[2]), std::max(row[1], row[2]));
    if (row[0] == "1") inserted.insert(edge);
    if (row[0] == "0" && !inserted.contains(edge)) return false;
    any = any || row[0] == "0";
  }
  return any;
}

}  // namespace

void refuse_other_layouts(const LineReader& lines, const Sample& sample, const TableSample& table, SampleRows body,
                          const TableLayout& layout) {
  if (is_lgl(sample.text)) {
    lines.fail_file("this looks like an LGL file; give `format=lgl`, or `format=edgelist` if each row is an edge");
  }
  if (body.empty()) return;
  if (is_matrix(table, body, layout)) {
    lines.fail_file(
        "this looks like a dense matrix; give `format=matrix` to match its rows to its columns, with `bipartite=false` "
        "if "
        "it is an adjacency matrix, or `format=edgelist` if each row is an edge");
  }
  if (layout.delimiter != kBlanks || !layout.header.empty() ||
      count_fields(body, 0, [](auto field) { return field.ends_with(':'); }) != 0)
    return;
  if (is_adjacency_list(body) &&
      std::ranges::none_of(body, [](const SampleRow& row) { return row.fields.back().ends_with('}'); })) {
    lines.fail_file(
        "the rows differ in length, as those of an adjacency list do; give `format=adjlist`, or if each row is an "
        "edge, `columns=1,2` and a delimiter that no name holds");
  }
  if (has_names_of_two_words(body)) lines.fail_file(kNamesWithSpaces);
}

void refuse_unlikely_columns(const LineReader& lines, SampleRows body, const TableLayout& layout, bool bipartite) {
  const auto opens_tuple = [](std::string_view field) {
    return (field.starts_with('(') || field.starts_with('[')) && field.find_first_of(")]") == kNone;
  };
  const auto is_pair = [](std::string_view field) {
    return field.starts_with('(') && field.ends_with(')') && field.find(',') != kNone;
  };
  if (all_fields(body, 0, opens_tuple) || (usual_width(body) == 2 && layout.header.empty() &&
                                           all_fields(body, 0, is_pair) && all_fields(body, 1, looks_numeric))) {
    lines.fail_file("each edge is in brackets; remove them, or give `columns=1,2` if they are part of a name");
  }
  if (all_fields(body, 0, [](std::string_view field) { return field.ends_with(':'); })) {
    lines.fail_file(
        "these look like lists of neighbours; write one edge a line, or give `columns=1,2` if they are edges");
  }
  refuse_relations(lines, body, layout);

  const auto is_float = [](std::string_view field) { return field.ends_with(".0") && parse_number(field); };
  for (const auto& [whole, floating] : {std::pair(layout.u, layout.v), {layout.v, layout.u}}) {
    if (all_fields(body, whole, canonical_integer) && all_fields(body, floating, is_float) && !bipartite) {
      lines.fail_file(fmt::format(
          "column {} writes 7 as 7.0, which is another vertex; save both columns as integers, or give `columns={},{}`",
          floating + 1, layout.u + 1, layout.v + 1));
    }
  }
  if (layout.u != 0 || layout.by_name || usual_width(body) < 3 || !all_fields(body, 0, parse_number) ||
      layout.attributes || count_fields(body, 1, looks_numeric) + count_fields(body, 2, looks_numeric) != 0) {
    return;
  }
  if (!all_fields(body, 0, canonical_integer) || share_values(body, 1, 2)) {
    lines.fail_file(
        "column 1 looks like a weight or a row number; give `columns=2,3,1` or 2,3, or 1,2 if it is a vertex");
  }
}

bool refuse_numeric_lookalikes(const LineReader& lines, const TableSample& table, SampleRows body) {
  const std::size_t rows = body.size();
  const std::size_t width = usual_width(body);
  if (rows < 3 || width < 3 || !all_fields(body, 1, parse_number) || !all_fields(body, 2, parse_number)) return false;
  if (all_fields(body, 0, among("e")) || (all_fields(body, 0, among("a")) && width > 3)) {
    lines.fail_file("these look like DIMACS edges without their problem line; `columns=2,3` reads them");
  }
  const bool binary = all_fields(body, 0, among("0 1"));
  bool zero_diagonal = table.complete && rows == width && width > 3;
  for (std::size_t i = 0; zero_diagonal && i < rows; ++i) zero_diagonal = parse_number(body[i][i]) == 0.0;
  if (zero_diagonal || (binary && all_fields(body, 1, among("0 1")) && (rows == width || !table.complete))) {
    lines.fail_file(
        "this looks like an adjacency matrix; give `format=matrix` `bipartite=false` `drop_zeros=true` if it is one, "
        "or "
        "`format=edgelist` if each row is an edge");
  }
  if (!binary || width != 3 || !all_fields(body, 2, parse_count)) return false;
  // As edges, these rows would join just two vertices to the others, many times over with ever new weights.
  std::set<std::pair<std::string_view, std::string_view>> edges;
  for (const SampleRow& row : body) edges.emplace(row[0], row[1]);
  const bool repeats = edges.size() < rows && 4 * values_of(body, 2).size() > rows;
  if (undoes_an_insertion(body) || (rows >= 32 && repeats)) lines.fail_file(kMayBeUpdates);
  return rows >= 32;
}

}  // namespace matchstream
