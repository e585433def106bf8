// Between vertex ids and the user's labels.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>

#include "core/workspace.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

enum class Side : std::uint8_t { left, right };

/// Visits every label in id order, a page at a time. Integer labels come as their decimal text.
void for_each_label(const StreamFile& stream, const std::function<void(Vertex, std::string_view)>& visit);

/// Random access to the labels: in memory if half of what is available holds them, else in scratch files.
class LabelTable {
 public:
  LabelTable(const StreamFile& stream, Workspace& workspace);
  ~LabelTable();

  [[nodiscard]] std::string label(Vertex vertex) const;
  /// `side` matters only in a bipartite graph.
  [[nodiscard]] std::optional<Vertex> find(std::string_view label, Side side);

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace matchstream
