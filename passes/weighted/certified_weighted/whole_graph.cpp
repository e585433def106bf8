#include "weighted/certified_weighted/whole_graph.hpp"

#include <algorithm>
#include <atomic>
#include <functional>
#include <numeric>
#include <vector>

#include "common/seek/near_order.hpp"
#include "matchstream/error.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::certified_weighted {
namespace {

constexpr std::uint64_t kBestBytesPerVertex = BestSoFar::kPairBytesPerVertex + Dual::kBytesPerVertex;
constexpr std::uint64_t kSpareBytes = 256;

/// Given this rank's `own` edges at the front of `edges`, fills it with those of all ranks, and returns them.
std::span<const WeightedEdge> gather_edges(Peers& peers, std::span<WeightedEdge> edges, std::size_t own) {
  std::vector<std::size_t> starts(peers.size() + 1);
  starts[peers.rank() + 1] = own;
  peers.merge(std::span(starts), std::plus<>());
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (starts.back() > edges.size()) throw InputError("the shards hold more edges than their headers say; split again");
  std::shift_right(edges.begin(), edges.begin() + starts[peers.rank() + 1], starts[peers.rank()]);
  for (unsigned rank = 0; rank < peers.size(); ++rank) {
    peers.broadcast(std::as_writable_bytes(edges.subspan(starts[rank], starts[rank + 1] - starts[rank])), rank);
  }
  return edges.first(starts.back());
}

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
  Array<WeightedEdge> edges(run.memory(), usable_edges(whole));
  std::atomic<std::size_t> size = 0;
  const auto visit = [&](const EdgeBlock& block) {
    const auto usable = std::ranges::count_if(block.weight, [](double weight) { return weight > 0; });
    std::size_t next = size.fetch_add(usable);
    if (next + usable > edges.size())
      throw InputError("the stream has more edges than its header says; convert it again");
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (block.weight[i] > 0) edges[next++] = {block.u[i], block.v[i], block.weight[i]};
    }
  };
  const bool complete = co_await run.scan(visit, {.weights = true, .parallel = true});
  if (!complete && !best.pairs().empty()) co_return;
  const std::span<const WeightedEdge> read = gather_edges(run.peers(), edges.span(), size);
  WeightedAdjacency graph(run.memory(), whole.vertices, read.size());
  try {
    if (!complete) throw SolveContext::Stopped();
    graph.add(list_of(read), context);
  } catch (const SolveContext::Stopped&) {
    co_return best.start_greedily(list_of(read));
  }
  edges = {};
  const WeightScale scale = WeightScale::of(whole);
  WeightedSolver solver(run.memory(), whole.vertices, scale, whole.left_vertices);
  solver.solve(graph, context);
  best.offer(graph, solver.mates());
  best.offer_proof(solver.dual(), scale);
  best.record();
}

std::uint64_t EndGame::least_memory(std::uint64_t vertices) {
  if (vertices > WeightedSolver::kMaxVertices) return UINT64_MAX;
  using Lists = PagedLists<WeightedArc>;
  return vertices * (kBestBytesPerVertex + sizeof(Vertex) + WeightedSolver::kSolvingBytesPerVertex) +
         Lists::bytes_for(vertices) + Lists::least_writing_bytes(0) + kSpareBytes;
}

Task EndGame::write_lists(bool& complete) {
  const Subgraph whole{.vertices = run_.graph().vertices,
                       .left_vertices = run_.graph().left_vertices,
                       .weighted = true,
                       .edges_of = [](const EdgeBlock& slice, Sieve&) { return slice; }};
  NearOrder order;
  Task ordering = order.find(run_, whole);
  co_await ordering;
  if (order.vertices.empty()) co_return;
  Task writing = lists_.emplace(run_).write(whole, order.edges, order.places(run_.memory()), complete);
  co_await writing;
  order_ = std::move(order.vertices);
}

Task EndGame::solve() {
  Account& memory = run_.memory();
  const WeightScale scale = WeightScale::of(run_.graph());
  Dual prices;
  {
    Team alone(1);  // The page cache serves one thread.
    SolveContext context(memory, alone, [this] { return run_.stopping(); });
    lists_->open_cache(budget_ - least_memory(order_.size()));
    const WeightedAdjacency graph(*lists_);
    WeightedSolver solver(memory, graph.vertices(), scale, run_.graph().left_vertices);
    solver.solve(graph, context);
    best_.offer(graph, solver.mates(), order_.span());
    prices = solver.dual();
  }
  lists_.reset();
  prices.renumber(order_.span(), memory);
  best_.record();
  if (best_.is_exact()) co_return;
  // Every edge was solved, so these prices are a proof already. The pass makes it one that does not rest on scratch.
  if (run_.out_of_passes() || !run_.cut_short_by().empty()) co_return best_.offer_proof(std::move(prices), scale);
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
