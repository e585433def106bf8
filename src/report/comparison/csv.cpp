// A comparison as CSV.
#include "report/comparison/csv.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "report/comparison/rows.hpp"

namespace matchstream {
namespace {

// Spreadsheets run a cell that starts with one of these, also where their separator is not the comma.
std::string csv_text_cell(std::string_view text) {
  std::string escaped;
  append_escaped(escaped, repair_utf8(text));
  std::string cell;
  bool at_start = true;
  for (const char c : escaped) {
    if (at_start && std::string_view("=+-@").find(c) != std::string_view::npos) cell += '\'';
    if (c == '"') cell += '"';
    cell += c;
    at_start = c == ';' || c == ',' || (at_start && (c == ' ' || c == '"'));
  }
  return cell.find_first_of("\",;") == std::string::npos ? cell : fmt::format("\"{}\"", cell);
}

struct CsvCell {
  std::string operator()(std::monostate /*none*/) const { return {}; }
  std::string operator()(bool flag) const { return flag ? "true" : "false"; }
  std::string operator()(std::uint64_t count) const { return std::to_string(count); }
  std::string operator()(double number) const { return format_weight(number); }
  std::string operator()(const ExactTotal& total) const { return total.digits; }
  std::string operator()(const std::string& text) const { return csv_text_cell(text); }
};

}  // namespace

std::string to_csv(const CompareResult& comparison) {
  const std::vector<FlatRow> rows = flat_rows(comparison);
  std::string csv;
  const auto add_line = [&](const FlatRow& row, const auto& cell) {
    for (const auto& field : row) csv += cell(field) + (&field != &row.back() ? ',' : '\n');
  };
  add_line(rows.front(), [](const auto& field) { return std::string(field.first); });
  for (const FlatRow& row : rows) add_line(row, [](const auto& field) { return std::visit(CsvCell(), field.second); });
  return csv;
}

}  // namespace matchstream
