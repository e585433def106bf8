// From a sampled count to an interval for the maximum matching size, and from there to an estimator's result.
#pragma once

#include <algorithm>
#include <limits>

#include "run.hpp"

namespace matchstream {

/// The chance that a reported interval misses.
inline constexpr double kRisk = 0.01;

struct Interval {
  double low = 0;
  double high = std::numeric_limits<double>::infinity();

  friend Interval operator&(Interval a, Interval b) { return {std::max(a.low, b.low), std::min(a.high, b.high)}; }
};

/// The Chernoff bound P(deviation > t) <= exp(-t² / (2 mean + t)), shared out so that
/// `events` one-sided claims all hold with probability 1 - kRisk.
class TailBound {
 public:
  explicit TailBound(double events);

  /// The expected count from which on a count is within 1 ± epsilon of it.
  [[nodiscard]] double count_needed(double epsilon) const { return exponent_ * (2 + epsilon) / (epsilon * epsilon); }
  /// The total of a population, of which a sample at this rate counted `count`.
  [[nodiscard]] Interval population(double count, double rate) const;

 private:
  double exponent_;
};

struct Finding {
  double estimate = 0;   ///< The paper's statistic.
  Interval matching;     ///< Holds the maximum matching size.
  double rate = 1;       ///< Of the sample behind the statistic.
  bool certain = false;  ///< The interval owes nothing to chance.
  bool precise = false;  ///< The sample was large enough for 1 ± epsilon.
  bool capped = false;   ///< The memory budget made the sample smaller than planned.
  std::uint64_t stored_items = 0;
};

/// Fills in the run's result. The interval is narrowed by what the counts of vertices and edges prove.
void report(EstimateRun& run, const Finding& finding);

}  // namespace matchstream
