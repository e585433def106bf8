// The heaviest matching and the lowest proven bound of a run, which are its answer whenever it ends.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "common/weighted/dual_certificate.hpp"
#include "core/weight_sum.hpp"
#include "run.hpp"
#include "solve/weighted/adjacency.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

class BestSoFar {
 public:
  /// The proof's dual comes on top.
  static constexpr std::uint64_t kPairBytesPerVertex = sizeof(WeightedEdge) / 2;

  explicit BestSoFar(MatchRun& run);

  /// Adds a pair of free vertices, unless its weight is not positive.
  void add(const WeightedEdge& pair);
  /// For a run that was stopped before it had any pairs: matches these edges, as far as it gets in a moment.
  void start_greedily(const WeightedEdgeList& edges);
  /// Takes the matching that `list(visit)` shows, unless it is lighter.
  template <class List>
  void offer(const List& list) {
    if (size_ != 0) {
      Int128 offered = 0;
      list([&](const WeightedEdge& pair) { offered += scale_.units(pair.weight); });
      if (offered < units_) return;
    }
    size_ = 0;
    units_ = 0;
    weight_ = WeightSum(run_.graph().integer_weights);
    list([&](const WeightedEdge& pair) { add(pair); });
  }
  /// The same for a solver's `mates`, with their free vertices paired greedily. `order`, if given, has each vertex's
  /// number in the stream.
  void offer(const WeightedAdjacency& graph, std::span<const Vertex> mates, std::span<const Vertex> order = {});
  /// Each takes prices that cover every edge, unless they prove less.
  void offer_proof(Dual dual, WeightScale scale);
  void offer_proof(SharedPrices prices, WeightScale scale);

  [[nodiscard]] std::span<const WeightedEdge> pairs() const { return pairs_.span().first(size_); }
  [[nodiscard]] double weight() const { return weight_.value(); }
  [[nodiscard]] double upper_bound() const;
  /// How much heavier the proof allows a matching to be, in steps of the graph's scale. Needs a proof.
  [[nodiscard]] Int128 gap() const { return (proof_->total - units_) / 2; }

  /// Whether the proof allows no heavier matching; and whether it is as near to that as `--epsilon` asks.
  [[nodiscard]] bool is_exact() const;
  [[nodiscard]] bool is_close_enough() const;

  void record() const { run_.record(weight(), upper_bound()); }
  /// Emits the pairs and hands over the proof.
  void conclude(StopReason stop_reason, bool guarantee_holds);

 private:
  void note_coarse_rounding();
  struct Proof {
    Certificate certificate;
    Int128 total;  // On the graph's own scale.
  };

  /// `make()` gives the certificate.
  template <class Make>
  void offer_proof(Int128 total, WeightScale scale, const Make& make);

  MatchRun& run_;
  WeightScale scale_;
  Array<WeightedEdge> pairs_;
  std::size_t size_ = 0;
  Int128 units_ = 0;
  WeightSum weight_;
  std::optional<Proof> proof_;
};

}  // namespace matchstream
