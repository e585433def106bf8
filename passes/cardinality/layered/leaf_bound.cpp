// Peels leaves, one generation a scan, and bounds the matching by what is left.
#include "cardinality/layered/leaf_bound.hpp"

namespace matchstream::layered {
namespace {

constexpr unsigned kPatience = 4;  // A leaf is found in one scan, peeled in the next, and counts in the third.
constexpr std::uint64_t kWorthwhileShare = 2000;

Task join_components(Scanner& scanner, TutteBerge& components) {
  const auto visit = [&](const EdgeBlock& block) { components.visit(block); };
  [[maybe_unused]] const bool complete = co_await scanner.scan(visit, {.parallel = true});
}

}  // namespace

LeafBound::LeafBound(MatchRun& run)
    : run_(&run), state_(run.memory(), run.graph().vertices), value_(run.trivial_bound()) {}

void LeafBound::peel(const EdgeBlock& block) {
  State* const state = state_.data();
  constexpr std::size_t kAhead = 32;
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (i + kAhead < block.size()) __builtin_prefetch(&state[block.v[i + kAhead]]);
    State& u = state[block.u[i]];
    State& v = state[block.v[i]];
    if (u == kBarrier || v == kBarrier) continue;
    if (u == kLeaf || v == kLeaf) {
      (u == kLeaf ? v : u) = kBarrier;
    } else if (u != kMoreEdges || v != kMoreEdges) {  // A needless store would take the line from every other core.
      u = u == kNoEdge ? kOneEdge : kMoreEdges;
      v = v == kNoEdge ? kOneEdge : kMoreEdges;
    }
  }
}

Task LeafBound::improve(bool& complete) {
  if (idle_scans_ >= kPatience) {
    const auto ignore = [](const EdgeBlock&) {};
    complete = co_await run_->scan(ignore, {.parallel = true});
    co_return;
  }
  TutteBerge components(run_->graph(), run_->memory());
  components.reset([&](Vertex v) { return state_[v] == kBarrier; });
  Task joining = join_components(*run_, components);
  joining.start();
  const auto visit = [&](const EdgeBlock& block) { peel(block); };
  complete = co_await run_->scan(visit);
  co_await joining;
  if (!complete) co_return;

  for (State& state : state_) state = state == kBarrier ? kBarrier : state == kOneEdge ? kLeaf : kNoEdge;
  const std::uint64_t bound = components.conclude(run_->peers());
  idle_scans_ = bound + bound / kWorthwhileShare < last_bound_ ? 0 : idle_scans_ + 1;
  last_bound_ = bound;
  offer(bound, std::move(components).certificate());
}

void LeafBound::offer(std::uint64_t bound, Certificate certificate) {
  if (static_cast<double>(bound) >= value_) return;
  value_ = static_cast<double>(bound);
  certificate_ = std::move(certificate);
}

}  // namespace matchstream::layered
