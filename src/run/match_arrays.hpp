// The exact algorithms on edges that the caller holds in memory, with no conversion and no stream file.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "core/edge.hpp"
#include "core/problem.hpp"
#include "matchstream/options.hpp"

namespace matchstream {

/// Edge i joins `u[i]` and a higher `v[i]`, and no edge comes twice.
struct EdgeArrays {
  std::uint64_t vertices = 0;
  std::uint64_t left_vertices = 0;  ///< If not 0, every edge has one end below it.
  std::span<const Vertex> u;
  std::span<const Vertex> v;
  std::span<const double> weight;  ///< Finite, and there even if the aim is the size.
};

/// The optimum. Throws ResourceError if that does not fit.
std::vector<Edge> match_arrays(const EdgeArrays& edges, Aim aim, const Resources& resources);

}  // namespace matchstream
