// What a built-in algorithm is given, and where it leaves its answer.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "certificate.hpp"
#include "common/weighted/dual.hpp"
#include "core/edge.hpp"
#include "core/problem.hpp"
#include "matchstream/results.hpp"
#include "schedule/metered_scanner.hpp"

namespace matchstream {

/// What a matching algorithm concludes, beside its pairs.
struct Solution {
  StopReason stop_reason = StopReason::finished;  ///< Replaced if a limit cut the run short, or if it is optimal.
  bool guarantee_holds = false;
  std::optional<double> upper_bound;  ///< Rounded up; for a cost it is a lower one. The trivial bound may replace it.
  Certificate certificate;            ///< Proves the bound on the size; empty if a theorem does.
  std::optional<Dual> dual;           ///< Proves the bound on the weight.
  bool optimal = false;               ///< For weights, where the doubles cannot tell. For size it is derived.
  std::optional<std::uint64_t> size_bound;  ///< If the size comes first.
  std::uint64_t filled = 0;                 ///< Of the places that minimums ask for,
  std::uint64_t filled_bound = 0;           ///< and no matching fills more.
};

/// A matching algorithm ends by emitting its pairs and calling `conclude`, also when a scan was cut short.
class MatchRun : public MeteredScanner {
 public:
  using MeteredScanner::MeteredScanner;

  /// Sets `details` and `notes` here. The rest is filled in for the algorithm.
  MatchResult result;
  /// Only passes/goals/ gets one that is not plain.
  Problem problem{Aim::size, Capacities(graph())};

  /// The matching to start from, out of `--initial` or a checkpoint: valid, and empty by default.
  virtual void for_each_initial_pair(const EdgeCallback& visit) = 0;
  /// Other edges of the graph that a checkpoint held.
  virtual void for_each_saved_edge(const EdgeCallback& visit) = 0;
  /// Call between passes. If checkpoints are on, `list` is asked for the matching, and for edges worth keeping.
  virtual void checkpoint(const std::function<void(const EdgeCallback& pair, const EdgeCallback& kept)>& list) = 0;

  /// The bound that the header alone proves, from the vertex count and the heaviest weight.
  [[nodiscard]] virtual double trivial_bound() const = 0;
  /// Call after each pass, with the best value so far and a proven bound.
  virtual void record(double value, double upper_bound) = 0;

  /// One pair of the final matching. May be called from an in-order visit.
  virtual void emit(const WeightedEdge& pair) = 0;
  /// In place of that, the whole of a matching that is on scratch already, with u < v. `pairs` owns what it reads.
  virtual void emit_all(const PairList& pairs) {
    pairs([this](const WeightedEdge& pair) { emit(pair); });
  }

  virtual void conclude(Solution solution) = 0;
  [[nodiscard]] virtual bool wants_certificate() const = 0;
};

class EstimateRun : public MeteredScanner {
 public:
  using MeteredScanner::MeteredScanner;

  /// Everything but the names, counts and costs is the estimator's to fill in.
  EstimateResult result;
  /// The edges come straight from a pipe, as `PipedBlock`s, and the graph's counts are unknown before the pass.
  bool piped = false;
};

}  // namespace matchstream
