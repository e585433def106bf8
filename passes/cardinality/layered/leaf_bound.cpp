// Peels leaves, one generation a scan, and bounds the matching by what is left.
#include "cardinality/layered/leaf_bound.hpp"

#include "schedule/sieve.hpp"
#include "solve/adjacency.hpp"

namespace matchstream::layered {
namespace {

constexpr std::uint64_t kWorthwhileShare = 2000;

/// Reads a bit that another thread may be setting.
bool peek(BitSet& bits, Vertex v) {
  return ((std::atomic_ref(bits.words()[v / 64]).load(std::memory_order_relaxed) >> (v % 64)) & 1) != 0;
}

/// Sets a bit whose word another thread may be changing.
void mark(BitSet& bits, Vertex v) {
  if (peek(bits, v)) return;
  std::atomic_ref(bits.words()[v / 64]).fetch_or(std::uint64_t{1} << (v % 64), std::memory_order_relaxed);
}

}  // namespace

LeafBound::LeafBound(MatchRun& run)
    : run_(&run),
      context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
      barrier_(run.memory(), run.graph().vertices),
      value_(run.trivial_bound()) {}

Task LeafBound::improve(bool& complete) {
  if (stage_ == Stage::done) {
    const auto ignore = [](const EdgeBlock&) {};
    complete = co_await run_->scan(ignore, {.parallel = true});
    co_return;
  }
  Task pass = stage_ == Stage::peeling ? peel(complete) : join_components(complete);
  try {
    co_await pass;
  } catch (const SolveContext::Stopped&) {
    complete = false;
  }
}

Task LeafBound::peel(bool& complete) {
  const std::uint64_t vertices = run_->graph().vertices;
  // Outside the barrier, each vertex has no neighbour, one, or several.
  Array<Vertex> neighbour(run_->memory(), vertices);
  {
    BitSet several(run_->memory(), vertices);
    const auto count = [&](std::span<const Arc> arcs) {
      for (const Arc& arc : arcs) {
        if (std::exchange(neighbour[arc.to], arc.neighbour + 1) != 0) mark(several, arc.to);
      }
    };
    Dealer<Arc> dealer(run_->memory(), run_->shape(vertices * sizeof(Vertex)), count);
    const auto post = [&](const EdgeBlock& edges, Mail<Arc>& mail) {
      Sieve sieve;
      const EdgeBlock outside = sieve.both_ends(edges, barrier_, false);
      for (std::size_t i = 0; i < outside.size(); ++i) {
        mail.to_first({outside.u[i], outside.v[i]}, !peek(several, outside.u[i]));
        mail.to_second({outside.v[i], outside.u[i]}, !peek(several, outside.v[i]));
      }
    };
    Task pass = run_->deal(dealer, post, complete);
    co_await pass;
    if (!complete) co_return;

    std::uint64_t peeled = 0;
    Vertex rest = kNoVertex;
    for (Vertex v = 0; v < vertices; ++v) {
      if (several[v] || neighbour[v] == 0 || barrier_[v]) continue;
      context_.poll();
      peeled += !barrier_[neighbour[v] - 1];
      barrier_.set(neighbour[v] - 1);
    }
    if (static_cast<double>(peeled * kWorthwhileShare) <= value_) stage_ = Stage::joining;
    for (Vertex v = 0; v < vertices && rest == kNoVertex; ++v) rest = several[v] && !barrier_[v] ? v : rest;
    context_.for_vertices(vertices, [&](Vertex v) { neighbour[v] = barrier_[v] ? kNoVertex : several[v] ? rest : v; });
  }
  conclude({run_->graph(), std::move(neighbour)});
}

Task LeafBound::join_components(bool& complete) {
  const std::uint64_t vertices = run_->graph().vertices;
  Array<Vertex> alone(run_->memory(), vertices);
  context_.for_vertices(vertices, [&](Vertex v) { alone[v] = barrier_[v] ? kNoVertex : v; });
  TutteBerge components(run_->graph(), std::move(alone));
  {
    const auto join = [&](std::span<const Arc> arcs) {
      for (const Arc& arc : arcs) components.join(arc.neighbour, arc.to);
    };
    Dealer<Arc> dealer(run_->memory(), run_->shape(vertices * sizeof(Vertex)), join);
    const auto post = [&](const EdgeBlock& edges, Mail<Arc>& mail) {
      Sieve sieve;
      const EdgeBlock outside = sieve.both_ends(edges, barrier_, false);
      for (std::size_t i = 0; i < outside.size(); ++i) mail.to_second({outside.v[i], outside.u[i]});
    };
    Task pass = run_->deal(dealer, post, complete);
    co_await pass;
  }
  if (!complete) co_return;
  stage_ = Stage::done;
  conclude(std::move(components));
}

void LeafBound::conclude(TutteBerge components) {
  const std::uint64_t bound = components.conclude(context_);
  offer(bound, std::move(components).certificate());
}

void LeafBound::offer(std::uint64_t bound, Certificate certificate) {
  if (static_cast<double>(bound) >= value_) return;
  value_ = static_cast<double>(bound);
  certificate_ = std::move(certificate);
}

}  // namespace matchstream::layered
