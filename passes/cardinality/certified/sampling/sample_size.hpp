// How much of the graph a pass keeps, and the memory that this takes.
#pragma once

#include <cstdint>

#include "cardinality/certified/residual.hpp"
#include "run.hpp"

namespace matchstream::certified {

struct SampleSize {
  std::uint64_t edges = 0;  ///< With the matching and the forest.
  std::size_t width = 0;    ///< Choices per vertex; 0 keeps the whole graph.
  bool solvable = true;     ///< If not, the budget holds only a sample to peel with.
};

/// How hard the graph has shown itself to be.
enum class Resistance : std::uint8_t { none, deep_search, slow_passes };

/// For a sample that can be solved.
std::uint64_t least_sample_memory(const GraphInfo& graph, const Parameters& parameters);

/// For the coming pass. A small sample is the fastest, so a large budget is spent only on a graph that resists, or
/// that has taken several passes already.
SampleSize choose_size(const MeteredScanner& run, const Residual& residual, std::uint64_t budget,
                       Resistance resistance);

}  // namespace matchstream::certified
