// Seeded synthetic graphs of any size, written as stream files.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/file.hpp"
#include "core/workspace.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

struct GenerateOptions {
  std::string family;
  /// How many vertices to draw from. Those that get no edge are left out, as in any converted graph.
  std::uint64_t vertices = 0;
  /// How many edges to draw, before loops are dropped and repeats merged; 0 is 16 per vertex.
  std::uint64_t edges = 0;
  std::string weights = "none";
  Order order = Order::sorted;
};

struct GenerateResult : ConvertResult {
  std::optional<std::uint64_t> optimum;  // The size of a maximum matching, where the family fixes it.
};

/// A name that `GenerateOptions` accepts, with its line for the help.
struct GenerateChoice {
  std::string_view name;
  std::string_view summary;
};
std::span<const GenerateChoice> graph_families();
std::span<const GenerateChoice> weight_kinds();

/// Writes the graph to the empty, seekable file `out`. It depends only on the options and the workspace's seed.
/// Throws UsageError for an unknown name or an impossible size.
GenerateResult generate(const GenerateOptions& options, const File& out, Workspace& workspace);

}  // namespace matchstream
