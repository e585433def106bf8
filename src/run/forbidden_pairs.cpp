#include "run/forbidden_pairs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/spool.hpp"
#include "core/text.hpp"
#include "ingest/convert.hpp"
#include "matchstream/error.hpp"
#include "run/side_table.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

struct PairColumns {
  std::size_t left = 0;
  std::size_t right = 1;
  std::uint64_t header_line = 0;
};

/// The columns that a header names. Else the first two that hold labels, in the order that makes more of them pairs.
PairColumns choose_columns(const SideTable& table) {
  const SampleRows rows = table.sample();
  const auto first = std::ranges::find_if(rows, [](const SampleRow& row) { return row.fields.size() >= 2; });
  if (first == rows.end()) return {};
  const auto is_label = [&](std::string_view field) { return table.is_label(field); };
  const bool has_header =
      std::ranges::none_of(first->fields, is_label) && std::ranges::none_of(first->fields, is_digits);
  PairColumns columns{.header_line = has_header ? first->line : 0};
  const auto named = [&](Side side) -> std::size_t {
    return std::ranges::find(first->fields, side, [&](const std::string& name) { return table.side_named(name); }) -
           first->fields.begin();
  };
  if (std::max(named(Side::left), named(Side::right)) < first->fields.size())
    return {named(Side::left), named(Side::right), first->line};

  std::vector<std::size_t> with_labels;
  for (std::size_t column = 0; column < first->fields.size(); ++column) {
    if (count_fields(rows, column, is_label) != 0) with_labels.push_back(column);
  }
  if (with_labels.size() >= 2) std::tie(columns.left, columns.right) = std::pair(with_labels[0], with_labels[1]);
  const auto pairs_by = [&](std::size_t left, std::size_t right) {
    return std::ranges::count_if(rows, [&](const SampleRow& row) {
      return table.find(row[left], Side::left) && table.find(row[right], Side::right);
    });
  };
  if (pairs_by(columns.left, columns.right) == 0 && pairs_by(columns.right, columns.left) != 0)
    std::swap(columns.left, columns.right);
  return columns;
}

}  // namespace

void remove_forbidden_pairs(const std::filesystem::path& path, OpenedInput& opened, Workspace& workspace,
                            std::vector<std::string>& notes) {
  const StreamFile& stream = opened.graph.file();
  if (stream.header().shards > 1) throw UsageError("`forbid` needs the whole stream; give that in place of its shards");
  SpoolOf<Edge> pairs(workspace.tmp_dir());
  std::uint64_t unknown = 0;
  std::string example;
  {
    workspace.require(2 * SideTable::kReaderBytes, "reading " + path.string());
    LabelTable labels(stream, workspace, LabelTable::Use::finding);
    SideTable::open(path, opened, labels, workspace, [&](SideTable& table) {
      const PairColumns columns = choose_columns(table);
      table.for_each_row(columns.header_line, "two labels", [&](const Row& row) {
        if (row[columns.left].empty() || row[columns.right].empty()) return false;
        const std::optional<Vertex> u = table.find(row[columns.left], Side::left);
        const std::optional<Vertex> v = table.find(row[columns.right], Side::right);
        if (u && v && u != v) pairs.add({std::min(*u, *v), std::max(*u, *v)});
        if (!(u && v) && unknown++ == 0)
          example = fmt::format("{} on line {}", quote(row[u ? columns.right : columns.left]), table.lines.line());
        return true;
      });
    });
  }
  if (unknown != 0) {
    notes.push_back(fmt::format("{} of {} a vertex that the graph lacks on that side, such as {}.",
                                counted(unknown, "row"), path.string() + (unknown == 1 ? " names" : " name"), example));
  }
  const std::uint64_t before = stream.info().edges;
  if (pairs.size() != 0) {
    File scratch = File::scratch(workspace.tmp_dir());
    copy_without(stream, pairs, scratch, workspace);
    opened.graph = Graph(std::make_shared<StreamFile>(std::move(scratch)));
  }
  notes.push_back(
      fmt::format("Edges forbidden by {}: {}.", path.string(), format_count(before - opened.graph.info().edges)));
}

}  // namespace matchstream
