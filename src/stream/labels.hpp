// Between vertex ids and the user's labels.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/bit_set.hpp"
#include "core/workspace.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

enum class Side : std::uint8_t { left, right };

/// Visits every label in id order, a page at a time. Integer labels come as their decimal text.
void for_each_label(const StreamFile& stream, const std::function<void(Vertex, std::string_view)>& visit);

/// About what a `LabelTable` for naming takes.
std::uint64_t bytes_per_label(const StreamFile& stream);

/// Random access to the labels: in memory if half of what is available holds them, else in scratch files.
class LabelTable {
 public:
  /// What will be done often. A table for finding may be slow to name.
  enum class Use : std::uint8_t { naming, finding };

  LabelTable(const StreamFile& stream, Workspace& workspace, Use use = Use::naming);
  /// One that can name `only` these vertices, and find none.
  LabelTable(const StreamFile& stream, const Workspace& workspace, Account& memory, BitSet only);
  ~LabelTable();

  [[nodiscard]] std::string label(Vertex vertex) const;
  /// As a field of a tab-separated line.
  void append_label(std::string& out, Vertex vertex) const;
  /// Where a look-up of that label will start, or null.
  [[nodiscard]] const void* address(Vertex vertex) const;
  /// `side` matters only in a bipartite graph. With `Use::finding`, any number of threads may call it at once.
  [[nodiscard]] std::optional<Vertex> find(std::string_view label, Side side);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace matchstream
