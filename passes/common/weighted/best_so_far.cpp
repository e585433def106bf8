// Comparing matchings and proofs, and turning the best of each into a run's answer.
#include "common/weighted/best_so_far.hpp"

#include <algorithm>
#include <cmath>

#include "common/weighted/dual_certificate.hpp"
#include "core/bit_set.hpp"

namespace matchstream {
namespace {

/// Real weights are rounded, so a matching of them is optimal if it is within this share of its bound.
constexpr long double kTolerance = 1e-9L;

// Only a solve that was cut short leaves edges between free vertices.
template <class Visit>
void for_each_completed_pair(Account& memory, const WeightedAdjacency& graph, std::span<const Vertex> mates,
                             const Visit& visit) {
  BitSet taken(memory, mates.size());
  for (Vertex u = 0; u < mates.size(); ++u) {
    if (mates[u] != kNoVertex) {
      if (u < mates[u]) visit(WeightedEdge{u, mates[u], graph.find(u, mates[u])->weight});
    } else if (!taken[u]) {
      WeightedEdge best{u, kNoVertex, 0};
      for (const auto& arc : graph.arcs(u)) {
        if (arc.weight > best.weight && mates[arc.to] == kNoVertex && !taken[arc.to]) best = {u, arc.to, arc.weight};
      }
      if (best.v == kNoVertex) continue;
      taken.set(u);
      taken.set(best.v);
      visit(best);
    }
  }
}

}  // namespace

BestSoFar::BestSoFar(MatchRun& run)
    : run_(run),
      scale_(WeightScale::of(run.graph())),
      pairs_(run.memory(), run.graph().vertices / 2),
      weight_(run.graph().integer_weights) {}

void BestSoFar::add(const WeightedEdge& pair) {
  if (pair.weight <= 0) return;
  pairs_[size_++] = {std::min(pair.u, pair.v), std::max(pair.u, pair.v), pair.weight};
  units_ += scale_.units(pair.weight);
  weight_.add(pair.weight);
}

void BestSoFar::offer(const WeightedAdjacency& graph, std::span<const Vertex> mates) {
  const auto for_each_pair = [&](const auto& visit) { for_each_completed_pair(run_.memory(), graph, mates, visit); };
  if (size_ != 0) {
    Int128 offered = 0;
    for_each_pair([&](const WeightedEdge& pair) { offered += scale_.units(pair.weight); });
    if (offered < units_) return;
  }
  size_ = 0;
  units_ = 0;
  weight_ = WeightSum(run_.graph().integer_weights);
  for_each_pair([&](const WeightedEdge& pair) { add(pair); });
}

void BestSoFar::offer_proof(Dual dual, WeightScale scale) {
  const Int128 total = dual.total() >> (scale_.exponent() - scale.exponent());
  if (!proof_ || total < proof_->total) proof_ = {std::move(dual), scale, total};
}

double BestSoFar::upper_bound() const {
  return proof_ ? std::min(scale_.bound(proof_->total), run_.trivial_bound()) : run_.trivial_bound();
}

void BestSoFar::conclude(std::string_view stop_reason, bool guarantee_holds) {
  for (const WeightedEdge& pair : pairs()) run_.emit(pair);
  MatchRun::Conclusion conclusion{.stop_reason = stop_reason, .guarantee_holds = guarantee_holds};
  if (proof_) {
    const long double bound = std::ldexp(static_cast<long double>(proof_->total), scale_.exponent());
    conclusion.optimal = run_.graph().integer_weights ? gap() == 0 : weight_.precise() >= bound * (1 - kTolerance);
    conclusion.upper_bound = scale_.bound(proof_->total);
    conclusion.certificate = dual_certificate(std::move(proof_->dual), proof_->scale);
  }
  run_.conclude(std::move(conclusion));
}

}  // namespace matchstream
