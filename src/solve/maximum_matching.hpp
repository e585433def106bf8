// Exact maximum matching of a general graph in memory.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// What `maximise_matching` charges, on top of the caller's `edges` and `mate`.
std::uint64_t matching_solver_bytes(std::uint64_t vertices, std::uint64_t edges);

/// Grows `mate` (one entry per vertex, kNoVertex if free) to a maximum matching of `edges` plus its own pairs.
/// Edges may repeat. Returns false if `stop` cut it short; `mate` is then still a matching, and no smaller.
bool maximise_matching(std::span<const Edge> edges, std::span<Vertex> mate, Account& memory,
                       const std::function<bool()>& stop = {});

}  // namespace matchstream
