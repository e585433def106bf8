// What every estimator settles before its pass: its parameters, the arboricity, and the size to plan for.
#pragma once

#include <cstdint>

#include "run.hpp"

namespace matchstream {

inline constexpr double kEstimatorEpsilon = 0.1;

/// Every estimator's `least_memory`. Refuses an arboricity that the counts disprove.
std::uint64_t least_estimator_memory(const GraphInfo& graph, const Parameters& parameters);

/// Sets `run.result.arboricity`: the given one, or else a bound proven in set-up passes.
Task settle_arboricity(EstimateRun& run);

struct PlannedSize {
  double vertices;
  double insertions;
};

/// The stream's size, at least 2 of each. A pipe's is unknown, so `guess` stands in for both.
PlannedSize planned_size(const EstimateRun& run, double guess);

/// The guess for sizes that only enter logarithms.
inline constexpr double kLongestPipe = 0x1p40;

}  // namespace matchstream
