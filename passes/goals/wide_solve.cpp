#include "goals/wide_solve.hpp"

#include <fmt/core.h>

#include "common/kept/every_edge.hpp"
#include "common/seek/pace.hpp"
#include "common/weighted/dual_certificate.hpp"
#include "solve/maximum_matching.hpp"
#include "solve/weighted/solver.hpp"

namespace matchstream::goals {
namespace {

using WideSolver = BlossomSolver<WideScale>;

constexpr std::uint64_t kSolverSpareBytes = 1024;

std::uint64_t solver_bytes(const GraphInfo& graph) {
  return graph.vertices * WideSolver::kSolvingBytesPerVertex + kSolverSpareBytes;
}

/// `order`, if given, has each vertex's number in the stream.
bool solve_lists(MatchRun& run, const WeightedAdjacency& graph, std::span<const Vertex> order, Team& team,
                 const Gains& gains, Answer& answer) {
  SolveContext context(run.memory(), team, [&run] { return run.stopping(); });
  WideSolver solver(run.memory(), graph.vertices(), {gains}, run.graph().left_vertices);
  const bool solved =
      solver.solve(graph, context, {.largest_size = order.empty() ? std::optional(answer.size()) : std::nullopt});
  answer.offer([&](const EdgeCallback& visit) {
    list_pairs(solver.mates(), [&](Vertex u, Vertex v) {
      const double weight = graph.find(u, v)->weight;
      visit(order.empty() ? WeightedEdge{u, v, weight} : WeightedEdge{order[u], order[v], weight});
    });
  });
  WideSolver::Dual prices = solver.dual();
  if (!order.empty()) prices.renumber(order, run.memory());
  const Int128 total = prices.total() / 2;
  answer.bound_weight(gains, {total, dual_certificate(std::move(prices), -1)});
  return solved;
}

Task solve_in_memory(MatchRun& run, const Gains& gains, Answer& answer, bool& solved) {
  EdgesInMemory all;
  Task pass =
      all.read(run, run.graph().edges, [&](const WeightedEdge& edge) { return gains.of<Int128>(edge.weight) > 0; });
  co_await pass;
  if (!all.complete()) co_return;
  WeightedAdjacency graph(run.memory(), run.graph().vertices, all.edges().size());
  SolveContext context(run.memory(), run.team(), [&run] { return run.stopping(); });
  graph.add(list_of(all.edges()), context);
  all = {};
  solved = solve_lists(run, graph, {}, run.team(), gains, answer);
}

Task solve_on_scratch(MatchRun& run, const Gains& gains, Answer& answer, bool& solved) {
  const std::uint64_t least = solver_bytes(run.graph()) + EdgesOnScratch::least_memory(run.graph().vertices);
  const std::uint64_t budget = run.memory().available();
  Pace pace(run);
  if (least > budget) {
    run.result.notes.push_back(
        fmt::format("These weights take 128 bits, for which the exact answer needs `memory={}M`.",
                    run.mebibytes_for(least - budget)));
    co_return;
  }
  if (run.graph().vertices > WideSolver::kMaxVertices || !pace.may_seek(true)) co_return;
  EdgesOnScratch all;
  bool complete = false;
  try {
    Task passes = all.write(run, true, complete);
    co_await passes;
  } catch (const ResourceError& error) {
    pace.stay_with_passes(error.what());
  }
  if (!complete) co_return;
  all.lists->open_cache(budget - least);
  Team alone(1);  // The page cache serves one thread.
  solved = solve_lists(run, WeightedAdjacency(*all.lists), all.order.span(), alone, gains, answer);
}

}  // namespace

bool wide_solve_fits(MatchRun& run) {
  const GraphInfo& graph = run.graph();
  const std::uint64_t building = graph.edges * sizeof(WeightedEdge) + graph.vertices * sizeof(std::uint32_t);
  return graph.edges <= WeightedAdjacency::kMaxEdges && graph.vertices <= WideSolver::kMaxVertices &&
         (graph.vertices + 1) * WeightedAdjacency::kBytesPerVertex + graph.edges * WeightedAdjacency::kBytesPerEdge +
                 std::max(building, solver_bytes(graph)) <=
             run.memory().available();
}

Task wide_solve(MatchRun& run, const Gains& gains, Answer& answer, bool& solved) {
  return (wide_solve_fits(run) ? solve_in_memory : solve_on_scratch)(run, gains, answer, solved);
}

}  // namespace matchstream::goals
