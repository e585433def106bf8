#include "run/side_table.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "ingest/bytes/encoding.hpp"
#include "ingest/bytes/parts.hpp"

namespace matchstream {

SideTable::SideTable(LineReader& given, const OpenedInput& graph, LabelTable& labels)
    : lines(given), graph_(graph), labels_(labels), sample_(sample_table(given.sample())) {
  if (given.sample().text.starts_with("%%MatrixMarket"))
    given.fail_file("this is a matrix; write it as a table of labels");
}

void SideTable::open(const std::filesystem::path& path, const OpenedInput& graph, LabelTable& labels,
                     Workspace& workspace, const std::function<void(SideTable&)>& read) {
  ReadContext context{workspace, workspace.memory()};
  for_each_part(path, {}, context, [&](Part part) {
    LineReader text(decoded_text(std::move(part.bytes)), context);
    SideTable table(text, graph, labels);
    read(table);
  });
}

void SideTable::for_each_row(std::uint64_t above, std::string_view expected,
                             const std::function<bool(const Row&)>& visit) {
  Row row;
  while (const auto line = lines.next()) {
    if (lines.line() <= std::max(above, sample_.hint_line) || kind_of_line(*line) == LineKind::comment) continue;
    const auto read_with = [&](char delimiter) { return row.split(*line, delimiter) && visit(row); };
    if (read_with(sample_.delimiter) || (row.size() == 1 && read_with(kBlanks))) continue;
    if (kind_of_line(*line) == LineKind::marked || trimmed(*line).find_first_not_of(",;") == kNone) continue;
    lines.fail(fmt::format("expected {}, and found {}; put a label that holds the delimiter in quotes", expected,
                           quote(trimmed(*line))));
  }
}

std::optional<Vertex> SideTable::find(std::string_view label, Side side) const {
  if (const auto vertex = labels_.find(label, side)) return vertex;
  const std::optional<std::string> unescaped = label.find('\\') != kNone ? unescape(label) : std::nullopt;
  return unescaped ? labels_.find(*unescaped, side) : std::nullopt;
}

std::optional<Side> SideTable::side_named(std::string_view name) const {
  const std::string lower = lowercase(name);
  if (graph_.conversion && !graph_.conversion->readings.empty()) {
    const std::vector<std::string>& names = graph_.conversion->readings[0].column_names;
    const auto is_name_of = [&](std::size_t end) { return names.size() >= 2 && lowercase(names[end]) == lower; };
    if (is_name_of(0) != is_name_of(1)) return is_name_of(0) ? Side::left : Side::right;
  }
  if (is_one_of(lower, "left row")) return Side::left;
  return is_one_of(lower, "right column") ? std::optional(Side::right) : std::nullopt;
}

}  // namespace matchstream
