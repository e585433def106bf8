#include "engine/whole_graph.hpp"

#include "matchstream/error.hpp"

namespace matchstream::engine {

Task WholeGraph::solve_in_memory(std::uint64_t most_edges) {
  Array<WeightedEdge> buffer(run_.memory(), most_edges);
  std::span edges = buffer.span();
  bool complete = false;
  Task pass = pricer_.read_all(edges, complete);
  co_await pass;
  WeightedAdjacency graph(run_.memory(), run_.graph().vertices, edges.size());
  try {
    if (!complete) throw SolveContext::Stopped();
    SolveContext context(run_.memory(), run_.team(), [this] { return run_.stopping(); });
    graph.add(list_of(edges), context);
  } catch (const SolveContext::Stopped&) {
    co_return best_.offer_greedily(list_of(edges));
  }
  buffer = {};
  solve(graph, run_.team(), {});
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
  const auto original = [owned = std::make_shared<Array<Vertex>>(std::move(order))](Vertex v) {
    return owned->empty() ? v : (*owned)[v];
  };
  SolveContext context(run_.memory(), team, [this] { return run_.stopping(); });
  const std::unique_ptr<Master> master = make_master(run_, gains_, original);
  const Effort effort{.largest_size =
                          run_.problem.seeks_size() && !graph.is_paged() ? std::optional(best_.size()) : std::nullopt};
  const bool solved = master->solve(graph, context, effort, [&](const PairList& pairs) {
    best_.offer([&](const EdgeCallback& visit) {
      pairs([&](const WeightedEdge& pair) { visit({original(pair.u), original(pair.v), pair.weight}); });
    });
  });
  if (solved) count = master->count();
  Dual dual = master->dual(nullptr);
  dual.for_each = [original, renumbered = std::move(dual.for_each)](const Dual::Visit& visit) {
    renumbered([&](Dual::Entry entry) {
      if (!entry.is_set) entry.id = original(entry.id);
      visit(entry);
    });
  };
  best_.offer(std::move(dual));
}

}  // namespace matchstream::engine
