// McGregor's replacement rule, and the prices that bound what it missed.
#include "common/weighted/replacement.hpp"

#include <algorithm>

#include "core/weight_sum.hpp"

namespace matchstream {

ReplacementMatching::ReplacementMatching(MatchRun& run)
    : run_(run),
      scale_(Gains::of_weights(run.graph()), FixedPoint::kFineBits),
      mates_(run.memory(), run.graph().vertices, kNoVertex),
      held_(run.memory(), run.graph().vertices),
      heaviest_(run.memory(), run.graph().vertices),
      upper_bound_(run.trivial_bound()) {}

void ReplacementMatching::add(const WeightedEdge& pair) {
  if (pair.weight > 0) replace(pair);
}

void ReplacementMatching::replace(const WeightedEdge& edge) {
  for (const Vertex end : {edge.u, edge.v}) {
    if (const Vertex old = mates_[end]; old != kNoVertex) {
      mates_[old] = kNoVertex;
      held_[old] = 0;
    }
    held_[end] = edge.weight;
    heaviest_[end] = std::max(heaviest_[end], edge.weight);
  }
  mates_[edge.u] = edge.v;
  mates_[edge.v] = edge.u;
}

Task ReplacementMatching::pass(double gamma, bool& complete) {
  std::ranges::copy(held_, heaviest_.begin());
  const auto visit = [this, factor = 1 + gamma](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      // A matched edge meets itself here, and stays where it is.
      if (block.weight[i] > factor * (held_[block.u[i]] + held_[block.v[i]])) {
        replace({block.u[i], block.v[i], block.weight[i]});
      }
    }
  };
  complete = co_await run_.scan(visit, {.weights = true});
  if (!complete) co_return;
  prove(gamma);
  run_.record(static_cast<double>(weight()), upper_bound_);
}

void ReplacementMatching::prove(double gamma) {
  const auto price = [&](Vertex v) {
    return heaviest_[v] == 0 ? 0 : FixedPoint::times(scale_.units(heaviest_[v]), 1 + gamma);
  };
  const double bound = vertex_dual(scale_.gains, scale_.unit(), mates_.size(), price).bound();
  if (bound >= upper_bound_) return;
  upper_bound_ = bound;
  if (proof_.empty()) proof_ = Array<std::int64_t>(run_.memory(), mates_.size());
  for (Vertex v = 0; v < mates_.size(); ++v) proof_[v] = price(v);
}

void ReplacementMatching::for_each_pair(const EdgeCallback& visit) const {
  for (Vertex v = 0; v < mates_.size(); ++v) {
    if (mates_[v] != kNoVertex && v < mates_[v]) visit({v, mates_[v], held_[v]});
  }
}

long double ReplacementMatching::weight() const {
  WeightSum sum(run_.graph().integer_weights);
  for_each_pair([&](const WeightedEdge& pair) { sum.add(pair.weight); });
  return sum.precise();
}

void ReplacementMatching::conclude(bool guarantee_holds) {
  for_each_pair([&](const WeightedEdge& pair) { run_.emit(pair); });
  Solution solution{.guarantee_holds = guarantee_holds};
  if (!proof_.empty()) {
    solution.upper_bound = upper_bound_;
    solution.dual = vertex_dual(scale_.gains, scale_.unit(), std::make_shared<Array<std::int64_t>>(std::move(proof_)));
  }
  run_.conclude(std::move(solution));
}

}  // namespace matchstream
