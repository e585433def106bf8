#include "cardinality/certified/incumbent.hpp"

#include "common/cardinality/mates.hpp"

namespace matchstream::certified {

std::uint64_t pairs_in(std::span<const Vertex> mate) {
  std::uint32_t free = 0;
  for (const Vertex v : mate) free += v == kNoVertex;
  return (mate.size() - free) / 2;
}

Incumbent::Incumbent(MatchRun& run)
    : residual(run.graph(), run.memory()),
      mate(no_mates(run.graph().vertices, run.memory(), run.team())),
      run_(&run),
      bound_(static_cast<std::uint64_t>(run.trivial_bound())) {
  run.for_each_initial_pair([&](const WeightedEdge& pair) {
    mate[pair.u] = pair.v;
    mate[pair.v] = pair.u;
    ++size_;
  });
}

bool Incumbent::close_enough() const {
  return static_cast<double>(size_) * (1 + *run_->parameters.epsilon) >= static_cast<double>(bound_);
}

void Incumbent::tighten(std::uint64_t bound, Certificate proof) {
  if (residual.settled_pairs() + bound >= bound_) return;
  bound_ = residual.settled_pairs() + bound;
  if (run_->wants_certificate()) certificate_ = residual.lift(std::move(proof));
}

void Incumbent::tighten(TutteBerge components, SolveContext& context) {
  const std::uint64_t bound = components.conclude(context);
  tighten(bound, std::move(components).certificate());
}

Task Incumbent::prove(Array<Vertex> groups) {
  TutteBerge components(residual.graph(), std::move(groups));
  const auto visit = [&](const EdgeBlock& block) {
    residual.for_each_slice(block, [&](const EdgeBlock& edges) { components.visit(edges); });
  };
  if (!co_await run_->scan(visit, {.parallel = true})) co_return;
  SolveContext context(run_->memory(), run_->team(), [this] { return run_->stopping(); });
  tighten(std::move(components), context);
}

void Incumbent::save(std::span<const Edge> edges) {
  run_->record(static_cast<double>(size_), static_cast<double>(bound_));
  run_->checkpoint(
      [&](const EdgeCallback& pair, const EdgeCallback& kept) { residual.lift(mate.span(), edges, pair, kept); });
}

void Incumbent::conclude() {
  list_pairs(residual.lift(std::move(mate), run_->team()).span(), [&](Vertex u, Vertex v) { run_->emit({u, v}); });
  run_->conclude({.stop_reason = close_enough() ? StopReason::epsilon : StopReason::stalled,
                  .guarantee_holds = close_enough(),
                  .upper_bound = bound_,
                  .certificate = std::move(certificate_)});
}

}  // namespace matchstream::certified
