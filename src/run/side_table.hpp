// A table that says something of a graph's vertices, such as their capacities. Its labels are the graph's.
#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string_view>

#include "ingest/formats/table/sample.hpp"
#include "run/opened_input.hpp"
#include "stream/labels.hpp"

namespace matchstream {

class SideTable {
 public:
  /// It takes about so much, beside the labels.
  static constexpr std::uint64_t kReaderBytes = 2 * kMiB;

  /// Calls `read` for the file, or for each in an archive or a folder.
  static void open(const std::filesystem::path& path, const OpenedInput& graph, LabelTable& labels,
                   Workspace& workspace, const std::function<void(SideTable&)>& read);

  /// Its first rows.
  [[nodiscard]] SampleRows sample() const { return sample_.rows; }
  /// Shows each row after line `above` that is no comment. `visit` returns false for one that it cannot read, which is
  /// an error that says what was `expected`, unless the row may be a comment after all.
  void for_each_row(std::uint64_t above, std::string_view expected, const std::function<bool(const Row&)>& visit);

  /// As it stands, or as a pairs file escapes it.
  [[nodiscard]] std::optional<Vertex> find(std::string_view label, Side side) const;
  [[nodiscard]] bool is_label(std::string_view field) const {
    return find(field, Side::left) || find(field, Side::right);
  }
  /// The side that a column's name stands for: it is that of the graph's own column, or says left or right.
  [[nodiscard]] std::optional<Side> side_named(std::string_view name) const;

  LineReader& lines;

 private:
  SideTable(LineReader& given, const OpenedInput& graph, LabelTable& labels);

  const OpenedInput& graph_;
  LabelTable& labels_;
  TableSample sample_;
};

}  // namespace matchstream
