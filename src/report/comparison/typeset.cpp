#include "report/comparison/typeset.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <string_view>

#include "core/utf8.hpp"

namespace matchstream {
namespace {

std::string markdown_cell(const std::string& text) {
  std::string cell;
  for (const char c : repair_utf8(text)) {
    if (std::string_view("\\`*_[]<>|&~$^@").find(c) != std::string_view::npos) cell += '\\';
    cell += c;
  }
  return cell;
}

std::string latex_cell(const std::string& text) {
  // Braces keep a first [ or * from the \\ before it.
  constexpr std::array<std::pair<std::string_view, std::string_view>, 12> kSpelled{{{"\\", "\\textbackslash{}"},
                                                                                    {"~", "\\textasciitilde{}"},
                                                                                    {"^", "\\textasciicircum{}"},
                                                                                    {"<", "\\textless{}"},
                                                                                    {">", "\\textgreater{}"},
                                                                                    {"|", "\\textbar{}"},
                                                                                    {"[", "{[}"},
                                                                                    {"]", "{]}"},
                                                                                    {"*", "{*}"},
                                                                                    {"--", "-{}-"},
                                                                                    {"±", "$\\pm$"},
                                                                                    {"–", "--"}}};
  const std::string valid = repair_utf8(text);
  std::string cell;
  for (std::string_view rest = valid; !rest.empty();) {
    const auto* special = std::ranges::find_if(kSpelled, [&](const auto& one) { return rest.starts_with(one.first); });
    if (std::string_view("&%$#_{}").find(rest[0]) != std::string_view::npos) cell += '\\';
    cell += special != kSpelled.end() ? special->second : rest.substr(0, 1);
    rest.remove_prefix(special != kSpelled.end() ? special->first.size() : 1);
  }
  return cell;
}

/// The titles, then the rows.
std::vector<std::string> joined_lines(const Table& table, std::string (*escape)(const std::string&),
                                      std::string_view between) {
  std::vector<std::vector<std::string>> all(1);
  for (const Table::Column& column : table.columns) all[0].push_back(column.title);
  all.insert(all.end(), table.rows.begin(), table.rows.end());
  std::vector<std::string> lines;
  for (std::vector<std::string>& cells : all) {
    std::ranges::transform(cells, cells.begin(), escape);
    lines.push_back(fmt::format("{}", fmt::join(cells, between)));
  }
  return lines;
}

}  // namespace

std::string to_markdown(const Table& table) {
  std::vector<std::string> lines = joined_lines(table, markdown_cell, " | ");
  std::string rule;
  for (const Table::Column& column : table.columns)
    rule += fmt::format("{}---{}", rule.empty() ? "" : " | ", column.numeric ? ":" : "");
  lines.insert(lines.begin() + 1, rule);
  return fmt::format("| {} |\n", fmt::join(lines, " |\n| "));
}

std::string to_latex(const Table& table) {
  std::string text = "\\begin{tabular}{";
  for (const Table::Column& column : table.columns) text += column.numeric ? 'r' : 'l';
  text += "}\n";
  const std::vector<std::string> lines = joined_lines(table, latex_cell, " & ");
  for (std::size_t i = 0; i < lines.size(); ++i) text += (i < 2 ? "\\hline\n" : "") + lines[i] + " \\\\\n";
  return text + "\\hline\n\\end{tabular}\n";
}

}  // namespace matchstream
