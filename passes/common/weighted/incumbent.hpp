// The best matching of a weighted run and its tightest bounds, which are the run's answer whenever it ends.
#pragma once

#include <cstdint>

#include "core/spool.hpp"
#include "core/weight_sum.hpp"
#include "run.hpp"
#include "solve/adjacency.hpp"

namespace matchstream {

class Incumbent {
 public:
  /// The pairs of a plain problem stay in memory. Others wait on scratch. The dual comes on top.
  static constexpr std::uint64_t kPlainBytesPerVertex = sizeof(WeightedEdge) / 2;
  using ListEdges = std::function<void(const EdgeCallback&)>;

  /// Starts from the run's initial pairs.
  explicit Incumbent(MatchRun& run);

  /// Each is taken unless it is worse. The first matching is listed only once.
  void offer(const PairList& pairs);
  void offer(Dual dual);
  void offer_count_bound(std::uint64_t bound, Certificate proof);
  /// Offers the dual in which no edge is better than this.
  void offer_best_weight(double weight);
  /// For a run that was stopped before it had any pairs: matches these edges, as far as it gets in a moment.
  void offer_greedily(const ListOf<WeightedEdge>& edges);

  /// After each pass or solve: adds to the history; and that, with a checkpoint that also holds the `kept` edges.
  void record() const;
  void save(const ListEdges& kept = {}) const;
  /// Moves the proofs of a problem that is not plain to scratch, so that the next stage has all the memory.
  void park();

  [[nodiscard]] const EdgeSpool& pairs() const { return pairs_; }
  [[nodiscard]] std::uint64_t size() const { return pairs_.size(); }
  [[nodiscard]] std::uint64_t count() const { return value_.filled + (problem_.seeks_size() ? size() : 0); }
  /// The weight, or the negated cost, and its bound among the matchings of this count.
  [[nodiscard]] long double profit() const { return value_.profit.precise(); }
  [[nodiscard]] double profit_bound() const { return dual_.bound(size(), value_.filled); }

  /// Whether the bounds leave no more room than `epsilon` allows. For weights that are not integers, `tolerance` is
  /// allowed too, as a fraction of the pairs' magnitudes.
  [[nodiscard]] bool count_is_close_enough() const;
  [[nodiscard]] bool weight_is_close_enough(long double tolerance = kRoundingTolerance) const;
  [[nodiscard]] bool is_close_enough() const { return count_is_close_enough() && weight_is_close_enough(); }

  /// Emits the pairs and hands over the proofs.
  void conclude(StopReason stop_reason, bool guarantee_holds);

 private:
  struct Value {
    std::uint64_t filled = 0;
    std::uint64_t size = 0;
    WeightSum profit;
    long double magnitude = 0;
  };

  [[nodiscard]] Value value_of(const PairList& pairs, const EdgeCallback& also) const;
  [[nodiscard]] bool is_worse(const Value& offered) const;
  [[nodiscard]] long double precise_bound(const Dual& dual) const;
  [[nodiscard]] bool weight_is_optimal(long double tolerance) const;
  [[nodiscard]] double reported_bound() const;
  void note_coarse_rounding();

  MatchRun& run_;
  const Problem& problem_;
  Charge pairs_memory_;
  EdgeSpool pairs_;
  Value value_;
  std::uint64_t count_bound_ = UINT64_MAX;
  Certificate count_proof_;
  Dual dual_;
};

/// Gains under which a matching gains its count.
Gains counting_gains(const GraphInfo& graph, const Problem& problem);

}  // namespace matchstream
