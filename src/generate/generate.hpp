// Seeded synthetic graphs of any size, written as stream files.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>

#include "core/choices.hpp"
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
  std::optional<unsigned> scale;           ///< In place of `vertices`: 2^scale.
  std::optional<double> edges_per_vertex;  ///< In place of `edges`.
  double deletions = 0;                    ///< For each edge, so many more are inserted and later deleted.
  bool overwrite = false;
  Resources resources;
};

struct GenerateResult : ConvertResult {
  std::optional<std::uint64_t> optimum;  // The size of a maximum matching, where the family fixes it.
  std::string family;
  std::uint64_t seed = 0;
};

std::span<const Choice> graph_families();

/// The graph depends only on the options and the seed. Throws UsageError for an unknown name or an impossible size.
GenerateResult generate(const GenerateOptions& options, const std::filesystem::path& output);

}  // namespace matchstream
