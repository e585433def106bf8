#include "cardinality/certified/end_game.hpp"

#include "common/cardinality/dual_groups.hpp"
#include "common/cardinality/mates.hpp"
#include "common/seek/near_order.hpp"
#include "matchstream/error.hpp"

namespace matchstream::certified {
namespace {

/// The settled vertices, and the forest.
std::uint64_t solver_bytes(std::uint64_t vertices) {
  return BitSet::bytes_for(vertices) + AlternatingForest::bytes_for(vertices);
}

/// Turns an array that is indexed by places and holds places into one of vertices.
Array<Vertex> by_vertex(const Array<Vertex>& by_place, const Array<Vertex>& order, SolveContext& context) {
  Array<Vertex> renamed(context.memory, by_place.size());
  context.for_vertices(by_place.size(), [&](Vertex place) {
    renamed[order[place]] = by_place[place] == kNoVertex ? kNoVertex : order[by_place[place]];
  });
  return renamed;
}

}  // namespace

std::uint64_t EndGame::least_memory(std::uint64_t vertices) {
  using Lists = PagedLists<Vertex>;
  const std::uint64_t beside_lists =
      std::max(solver_bytes(vertices) + PageCache::kBytesPerPage, Lists::least_writing_bytes(vertices));
  return std::max(NearOrder::bytes_for(vertices),
                  vertices * sizeof(Vertex) + Lists::bytes_for(vertices) + beside_lists);
}

Task EndGame::write_lists(bool& complete) {
  old_mate_.emplace(*run_, best_->mate.span());
  best_->mate = {};
  std::exception_ptr failure;
  try {
    Task passes = write_in_near_order(complete);
    co_await passes;
  } catch (const ResourceError&) {
    failure = std::current_exception();
  }
  if (complete) co_return;
  lists_.reset();
  best_->mate = old_mate_->fetch(run_->memory());
  if (failure) std::rethrow_exception(failure);
}

Task EndGame::write_in_near_order(bool& complete) {
  const Residual& residual = best_->residual;
  const Subgraph part{
      .vertices = residual.graph().vertices,
      .left_vertices = residual.graph().left_vertices,
      .edges_of = [&residual](const EdgeBlock& slice, Sieve& sieve) { return residual.edges_of(slice, sieve); }};
  NearOrder order;
  Task ordering = order.find(*run_, part);
  co_await ordering;
  if (order.vertices.empty()) co_return;
  Array<Vertex> places = order.places(run_->memory());
  order_.emplace(*run_, order.vertices.span());
  order.vertices = {};
  Task writing = lists_.emplace(*run_).write(part, order.edges, std::move(places), complete);
  co_await writing;
}

Task EndGame::solve() {
  Account& memory = run_->memory();
  // It starts afresh, because the samples' matching would hide the leaves.
  Array<Vertex> mate = no_mates(lists_->vertices(), memory, run_->team());
  Array<Vertex> groups;
  try {
    groups = search(mate.span());
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the matching so far may be the best.
  }
  lists_.reset();

  SolveContext context(memory, run_->team());
  const Array<Vertex> order = order_->fetch(memory);
  const bool gained = best_->residual.settled_pairs() + pairs_in(mate.span()) > best_->size();
  best_->mate = gained ? by_vertex(mate, order, context) : old_mate_->fetch(memory);
  best_->count_pairs();
  if (groups.empty() || best_->close_enough()) co_return;
  groups = by_vertex(groups, order, context);
  best_->save();
  // Every edge was solved, so these groups are a proof already. The pass makes it one that does not rest on scratch.
  if (run_->out_of_passes()) co_return best_->tighten({best_->residual.graph(), std::move(groups)}, context);
  Task proof = best_->prove(std::move(groups));
  co_await proof;
}

/// Returns the dual's groups, or nothing if the matching meets the incumbent's bound.
Array<Vertex> EndGame::search(std::span<Vertex> mate) {
  Team alone(1);  // The page cache serves one thread.
  SolveContext context(run_->memory(), alone, [this] { return run_->stopping(); });
  lists_->open_cache(context.memory.available() - solver_bytes(mate.size()));
  BitSet settled(context.memory, mate.size());
  const SolveOptions options{
      .most_pairs = best_->most_pairs(), .left_vertices = best_->residual.graph().left_vertices, .settled = &settled};
  const std::optional<AlternatingForest> forest = solve_matching(Adjacency(*lists_), mate, context, options);
  lists_.reset();
  if (forest) return dual_groups(*forest, context);
  if (pairs_in(mate) == best_->most_pairs()) return {};
  Array<Vertex> groups(context.memory, mate.size());  // The leaves did it all.
  context.for_vertices(mate.size(), [&](Vertex v) { groups[v] = settled[v] ? kNoVertex : v; });
  return groups;
}

}  // namespace matchstream::certified
