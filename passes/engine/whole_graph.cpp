#include "engine/whole_graph.hpp"

#include "common/seek/near_order.hpp"
#include "matchstream/error.hpp"
#include "solve/weighted/local_order.hpp"

namespace matchstream::engine {
namespace {

WeightedEdge renumbered(const WeightedEdge& edge, const Array<Vertex>& places) {
  return {std::min(places[edge.u], places[edge.v]), std::max(places[edge.u], places[edge.v]), edge.weight};
}

}  // namespace

Task WholeGraph::solve_in_memory(std::uint64_t most_edges, bool may_renumber) {
  Array<WeightedEdge> buffer(run_.memory(), most_edges);
  std::span edges = buffer.span();
  bool complete = false;
  Task pass = pricer_.read_all(gains_, edges, complete);
  co_await pass;
  WeightedAdjacency graph(run_.memory(), run_.graph().vertices, edges.size());
  SolveContext context(run_.memory(), run_.team(), [this] { return run_.stopping(); });
  Array<Vertex> order;
  try {
    if (!complete) throw SolveContext::Stopped();
    graph.add(list_of(edges), context);
    if (may_renumber) order = local_order(graph, run_.graph().left_vertices, context);
  } catch (const SolveContext::Stopped&) {
    co_return best_.offer_greedily(list_of(edges));
  }
  if (!order.empty()) {
    const Array<Vertex> places = places_in(order.span(), run_.memory());
    SolveContext brief = context.unstoppable();
    brief.for_vertices(edges.size(), [&](std::size_t i) { edges[i] = renumbered(edges[i], places); });
    graph.clear();
    graph.add(list_of(edges), brief);
  }
  buffer = {};
  solve(graph, run_.team(), std::move(order));
}

Task WholeGraph::solve_on_scratch(std::uint64_t cache_bytes, Pace& pace) {
  ListsOnScratch all;
  bool complete = false;
  try {
    Task passes = pricer_.write_all(all, complete);
    co_await passes;
  } catch (const ResourceError& error) {
    pace.stay_with_passes(error.what());
  }
  if (!complete) co_return;
  all.lists->open_cache(cache_bytes);
  Team alone(1);  // The page cache serves one thread.
  solve(WeightedAdjacency(*all.lists), alone, std::move(all.order));
}

void WholeGraph::solve(const WeightedAdjacency& graph, Team& team, Array<Vertex> order) {
  const auto owned = std::make_shared<Array<Vertex>>(std::move(order));
  const auto original = [owned](Vertex v) { return owned->empty() ? v : (*owned)[v]; };
  SolveContext context(run_.memory(), team, [this] { return run_.stopping(); });
  const std::unique_ptr<Master> master = make_master(run_, gains_, original);
  Effort effort;
  if (run_.problem.seeks_size() && !graph.is_paged())
    effort.largest = [&](const EdgeCallback& visit) {
      const Array<Vertex> places = places_in(owned->span(), run_.memory());
      best_.pairs().for_each(
          [&](const WeightedEdge& pair) { visit(places.empty() ? pair : renumbered(pair, places)); });
    };
  const bool solved = master->solve(graph, context, effort, [&](const PairList& pairs) {
    best_.offer([&](const EdgeCallback& visit) {
      pairs([&](const WeightedEdge& pair) { visit({original(pair.u), original(pair.v), pair.weight}); });
    });
  });
  if (solved) count = master->count();
  Dual dual = master->dual(nullptr);
  dual.for_each = [original, entries = std::move(dual.for_each)](const Dual::Visit& visit) {
    entries([&](Dual::Entry entry) {
      if (!entry.is_set) entry.id = original(entry.id);
      visit(entry);
    });
  };
  best_.offer(std::move(dual));
}

}  // namespace matchstream::engine
