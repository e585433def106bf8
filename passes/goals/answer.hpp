// The best matching for a goal and the tightest bounds, which are the run's answer whenever it ends. They wait on
// scratch, so that each stage has all the memory.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string_view>

#include "core/spool.hpp"
#include "core/weight_sum.hpp"
#include "run.hpp"
#include "solve/weighted/gains.hpp"

namespace matchstream::goals {

struct WeightRange {
  double least = HUGE_VAL;
  double most = -HUGE_VAL;
  int finest_step = 1023;  ///< Every weight is a multiple of 2^finest_step.
};

/// A proof that no matching gains more than `total`.
struct Bound {
  Int128 total = 0;
  Certificate proof;
};

class Answer {
 public:
  /// Starts from the run's initial pairs.
  explicit Answer(MatchRun& run);

  void learn(const WeightRange& range);
  /// Each is taken unless it is no better.
  void offer(const PairList& pairs);
  void bound_size(Bound bound);
  void bound_weight(const Gains& gains, Bound bound);
  /// Between stages: frees the memory that the proofs hold, and saves a checkpoint.
  void put_away();
  void record();

  [[nodiscard]] const std::optional<WeightRange>& range() const { return range_; }
  /// No edge is better, for all that is known.
  [[nodiscard]] double best_weight() const { return best_weight_; }
  [[nodiscard]] const EdgeSpool& pairs() const { return pairs_; }
  [[nodiscard]] std::uint64_t size() const { return value_.size; }
  /// What its pairs lack of the best weight, in all.
  [[nodiscard]] long double shortfall() const;

  [[nodiscard]] bool is_largest() const { return value_.size == size_bound_.total; }
  [[nodiscard]] bool is_optimal() const;
  /// Whether no further stage could give what `--epsilon` asks. The first leaves the size aside.
  [[nodiscard]] bool weight_is_close_enough() const;
  [[nodiscard]] bool is_close_enough() const;

  void conclude(StopReason stop_reason);

 private:
  /// A profit is a weight, or a negated cost.
  struct Value {
    std::uint64_t size = 0;
    WeightSum profit;
    long double magnitude = 0;
  };

  [[nodiscard]] bool is_better(const Value& offered) const;
  /// The most profit, in steps, that a bound allows a matching of this size.
  [[nodiscard]] Int128 steps_allowed(const Gains& gains, Int128 total) const;
  [[nodiscard]] long double profit_bound() const;
  [[nodiscard]] bool weight_is_optimal() const;
  [[nodiscard]] double reported_bound() const;
  void bound_by_best_weight();
  [[nodiscard]] Bound full_prices(Int128 most) const;
  [[nodiscard]] Certificate certificate();

  MatchRun& run_;
  double sign_;
  std::optional<WeightRange> range_;
  double best_weight_;
  EdgeSpool pairs_;
  Value value_;
  Bound size_bound_;
  std::optional<Gains> gains_;
  Bound weight_bound_;
};

}  // namespace matchstream::goals
