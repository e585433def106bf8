// Samples vertices by their hash, so that no table is needed, and a lower rate keeps a subset.
#pragma once

#include "common/estimators/interval.hpp"
#include "common/samples/keyed_edges.hpp"
#include "core/random.hpp"

namespace matchstream {

class VertexCoins {
 public:
  VertexCoins(std::uint64_t seed, double rate) : seed_(seed), rate_(rate) {}

  [[nodiscard]] bool sampled(Key vertex) const { return to_unit(hash(seed_, vertex)) < rate_; }
  [[nodiscard]] double rate() const { return rate_; }

  /// For a sample that has run out of room.
  void halve() {
    rate_ /= 2;
    claims_ *= 2;
  }

  /// Each rate gets half the risk of the one before, so an interval holds wherever the halving ends.
  [[nodiscard]] TailBound tail_bound() const { return TailBound(claims_); }
  static TailBound planned_tail_bound() { return TailBound(kClaims); }

  /// The share of the risk that is left for the small-matching kernel.
  static constexpr double kKernelRisk = kRisk / 4;

 private:
  static constexpr double kClaims = 8;  // Three for the sample and one for the kernel, in half of the risk.

  std::uint64_t seed_;
  double rate_;
  double claims_ = kClaims;
};

}  // namespace matchstream
