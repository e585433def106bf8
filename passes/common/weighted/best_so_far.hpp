// The heaviest matching and the lowest proven bound of a run, which are its answer whenever it ends.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "core/weight_sum.hpp"
#include "run.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

class BestSoFar {
 public:
  /// The proof's dual comes on top.
  static constexpr std::uint64_t kPairBytesPerVertex = sizeof(WeightedEdge) / 2 + 1;

  explicit BestSoFar(MatchRun& run);

  /// Adds a pair of free vertices, unless its weight is not positive.
  void add(const WeightedEdge& pair);
  /// Takes this matching, with its free vertices paired greedily, unless it is lighter.
  void offer(const WeightedAdjacency& graph, std::span<const Vertex> mates);
  /// Takes a dual that covers every edge, unless it proves less.
  void offer_proof(Dual dual, WeightScale scale);

  [[nodiscard]] std::span<const WeightedEdge> pairs() const { return pairs_.span().first(size_); }
  [[nodiscard]] double weight() const { return weight_.value(); }
  [[nodiscard]] double upper_bound() const;
  /// How much heavier the proof allows a matching to be, in steps of the graph's scale. Needs a proof.
  [[nodiscard]] Int128 gap() const { return (proof_->total - units_) / 2; }

  void record() const { run_.record(weight(), upper_bound()); }
  /// Emits the pairs and hands over the proof.
  void conclude(std::string_view stop_reason, bool guarantee_holds);

 private:
  struct Proof {
    Dual dual;
    WeightScale scale;
    Int128 total;  // On the graph's own scale.
  };

  MatchRun& run_;
  WeightScale scale_;
  Array<WeightedEdge> pairs_;
  std::size_t size_ = 0;
  Int128 units_ = 0;
  WeightSum weight_;
  std::optional<Proof> proof_;
};

}  // namespace matchstream
