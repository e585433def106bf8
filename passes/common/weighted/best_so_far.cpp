// Comparing matchings and proofs, and turning the best of each into a run's answer.
#include "common/weighted/best_so_far.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <chrono>
#include <cmath>
#include <numeric>

#include "core/bit_set.hpp"

namespace matchstream {
namespace {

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

void BestSoFar::start_greedily(const WeightedEdgeList& edges) {
  if (size_ != 0) return;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(300);
  BitSet matched(run_.memory(), run_.graph().vertices);
  for_each_listed(
      edges, [&] { return std::chrono::steady_clock::now() < deadline; },
      [&](const WeightedEdge& edge) {
        if (matched[edge.u] || matched[edge.v]) return;
        matched.set(edge.u);
        matched.set(edge.v);
        add(edge);
      });
}

void BestSoFar::offer(const WeightedAdjacency& graph, std::span<const Vertex> mates, std::span<const Vertex> order) {
  offer([&](const auto& visit) {
    for_each_completed_pair(run_.memory(), graph, mates, [&](const WeightedEdge& pair) {
      visit(order.empty() ? pair : WeightedEdge{order[pair.u], order[pair.v], pair.weight});
    });
  });
}

template <class Make>
void BestSoFar::offer_proof(Int128 total, WeightScale scale, const Make& make) {
  total = scale_.from(scale, total);
  if (!proof_ || total <= proof_->total) proof_ = {run_.wants_certificate() ? make() : Certificate(), total};
}

void BestSoFar::offer_proof(Dual dual, WeightScale scale) {
  offer_proof(dual.total(), scale, [&] { return dual_certificate(std::move(dual), scale.exponent()); });
}

void BestSoFar::offer_proof(SharedPrices prices, WeightScale scale) {
  const std::uint64_t total = 2 * std::accumulate(prices->begin(), prices->end(), std::uint64_t{0});
  offer_proof(total, scale, [&] { return dual_certificate(std::move(prices), scale); });
}

bool BestSoFar::is_exact() const {
  return (proof_ && gap() == 0) || (weight() >= upper_bound() && upper_bound() < 0x1p53);
}

bool BestSoFar::is_close_enough() const {
  const double epsilon = *run_.parameters.epsilon;
  return is_exact() || (epsilon > 0 && weight() * (1 + epsilon) >= upper_bound());
}

double BestSoFar::upper_bound() const {
  return proof_ ? std::min(scale_.bound(proof_->total), run_.trivial_bound()) : run_.trivial_bound();
}

/// Weights are rounded up, so if those of the pairs lose little, no other matching can have been misjudged by more.
void BestSoFar::note_coarse_rounding() {
  const double step = std::ldexp(2.0, scale_.exponent());
  const auto is_blurred = [&](const WeightedEdge& pair) {
    return pair.weight * kRoundingTolerance < step && std::fmod(pair.weight, step) != 0;
  };
  if (scale_.is_exact() || std::ranges::none_of(pairs(), is_blurred)) return;
  run_.result.notes.push_back(
      fmt::format("Beside the heaviest weight, {:g}, all are rounded up to steps of {:g}, which merges light weights "
                  "that differ. To put the number of pairs first, give `largest=true` in place of huge weights.",
                  run_.graph().max_weight, step));
}

void BestSoFar::conclude(StopReason stop_reason, bool guarantee_holds) {
  for (const WeightedEdge& pair : pairs()) run_.emit(pair);
  if (proof_ && run_.aim == Aim::weight) note_coarse_rounding();
  MatchRun::Conclusion conclusion{.stop_reason = stop_reason, .guarantee_holds = guarantee_holds};
  if (proof_) {
    const long double bound = std::ldexp(static_cast<long double>(proof_->total), scale_.exponent());
    conclusion.optimal =
        run_.graph().integer_weights ? gap() == 0 : weight_.precise() >= bound * (1 - kRoundingTolerance);
    conclusion.upper_bound = scale_.bound(proof_->total);
    conclusion.certificate = std::move(proof_->certificate);
  }
  run_.conclude(std::move(conclusion));
}

}  // namespace matchstream
