#include "weighted/certified_weighted/whole_graph.hpp"

#include <algorithm>

#include "matchstream/error.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::certified_weighted {
namespace {

constexpr std::uint64_t kBestBytesPerVertex = BestSoFar::kPairBytesPerVertex + Dual::kBytesPerVertex;
constexpr std::uint64_t kSpareBytes = 256;

}  // namespace

std::uint64_t whole_graph_memory(const GraphInfo& graph) {
  const std::uint64_t edges = usable_edges(graph);
  if (edges > WeightedAdjacency::kMaxEdges || graph.vertices > WeightedSolver::kMaxVertices) return UINT64_MAX;
  const std::uint64_t building = edges * sizeof(WeightedEdge) + graph.vertices * sizeof(std::uint32_t);
  return graph.vertices * (kBestBytesPerVertex + WeightedAdjacency::kBytesPerVertex) +
         edges * WeightedAdjacency::kBytesPerEdge +
         std::max(building, graph.vertices * WeightedSolver::kSolvingBytesPerVertex) + kSpareBytes;
}

Task solve_whole_graph(MatchRun& run, BestSoFar& best, SolveContext& context) {
  const GraphInfo& whole = run.graph();
  EdgesInMemory all;
  Task pass = all.read(run, usable_edges(whole), [](const WeightedEdge& edge) { return edge.weight > 0; });
  co_await pass;
  WeightedAdjacency graph(run.memory(), whole.vertices, all.edges().size());
  try {
    if (!all.complete()) throw SolveContext::Stopped();
    graph.add(list_of(all.edges()), context);
  } catch (const SolveContext::Stopped&) {
    co_return best.start_greedily(list_of(all.edges()));
  }
  all = {};
  const WeightScale scale = WeightScale::of(whole);
  WeightedSolver solver(run.memory(), whole.vertices, scale, whole.left_vertices);
  solver.solve(graph, context, {.largest_size = run.largest_size});
  best.offer(graph, solver.mates());
  best.offer_proof(solver.dual(), scale);
  best.record();
}

std::uint64_t EndGame::least_memory(std::uint64_t vertices) {
  if (vertices > WeightedSolver::kMaxVertices) return UINT64_MAX;
  return vertices * (kBestBytesPerVertex + WeightedSolver::kSolvingBytesPerVertex) +
         EdgesOnScratch::least_memory(vertices) + kSpareBytes;
}

Task EndGame::solve() {
  Account& memory = run_.memory();
  const WeightScale scale = WeightScale::of(run_.graph());
  Dual prices;
  {
    Team alone(1);  // The page cache serves one thread.
    SolveContext context(memory, alone, [this] { return run_.stopping(); });
    edges_.lists->open_cache(budget_ - least_memory(edges_.order.size()));
    const WeightedAdjacency graph(*edges_.lists);
    WeightedSolver solver(memory, graph.vertices(), scale, run_.graph().left_vertices);
    solver.solve(graph, context);
    best_.offer(graph, solver.mates(), edges_.order.span());
    prices = solver.dual();
  }
  edges_.lists.reset();
  prices.renumber(edges_.order.span(), memory);
  best_.record();
  if (best_.is_exact()) co_return;
  // Every edge was solved, so these prices are a proof already. The pass makes it one that does not rest on scratch.
  if (run_.out_of_passes() || run_.cut_short_by()) co_return best_.offer_proof(std::move(prices), scale);
  Task proof = prove(std::move(prices));
  co_await proof;
}

Task EndGame::prove(Dual prices) {
  const WeightScale scale = WeightScale::of(run_.graph());
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (block.weight[i] > 0 && prices.excess_above(0, block.u[i], block.v[i], scale.units(block.weight[i])) > 0) {
        throw InputError("the stream does not match its copy on scratch; did it change during the run?");
      }
    }
  };
  if (co_await run_.scan(visit, {.weights = true, .parallel = true})) best_.offer_proof(std::move(prices), scale);
  best_.record();
}

}  // namespace matchstream::certified_weighted
