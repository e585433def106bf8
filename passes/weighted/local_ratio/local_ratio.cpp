// local-ratio: Paz and Schwartzman's one-pass algorithm, with Ghaffari and Wajc's bound on its stack.
//
// An edge that outweighs its ends' potentials by a factor of 1 + slack goes on a stack, and both potentials rise by
// the difference. Unwinding the stack greedily gives a matching that weighs half the potentials' sum, and the
// potentials times 1 + slack are prices that cover every edge.
//
// Guarantee: 1 / (2 + epsilon) of the heaviest matching, in any edge order; slack is epsilon / 4.
// Departures:
// - A vertex's oldest edges leave the stack in batches, when it is full. If the budget holds fewer than the paper's
//   number per vertex, the guarantee is claimed only if the prices prove it.
// - Unless the paper's constants are asked for, each vertex also keeps its heaviest edges and some random ones.
//   The exact optimum of those and the stack can only be heavier, and its prices often prove more as well.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "common/weighted/best_edges.hpp"
#include "common/weighted/best_so_far.hpp"
#include "core/bit_set.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "solve/weighted/solver.hpp"
#include "weighted/local_ratio/edge_stack.hpp"

namespace matchstream::local_ratio {
namespace {

// All per vertex.
constexpr double kDefaultExtraEdges = 8;
constexpr double kMostExtraEdges = 64;
constexpr std::uint64_t kLeastStackEdges = 4;

/// The potentials are turned into the proof in place.
constexpr std::uint64_t kPlainBytesPerVertex = BestSoFar::kPairBytesPerVertex + sizeof(Units);

std::uint64_t local_ratio_memory(const GraphInfo& graph, const Parameters& parameters) {
  if (const auto epsilon = parameters.epsilon; epsilon && !(*epsilon > 0 && std::isfinite(*epsilon))) {
    throw UsageError(fmt::format("local-ratio needs an --epsilon above 0, not {}", *epsilon));
  }
  const std::uint64_t stack = std::clamp(graph.edges, graph.vertices, kLeastStackEdges * graph.vertices);
  return graph.vertices * kPlainBytesPerVertex + EdgeStack::bytes_for(graph.vertices, stack) + 64;
}

/// How many edges the final solve can take.
std::uint64_t solvable_edges(std::uint64_t vertices, std::uint64_t bytes) {
  constexpr std::uint64_t kAlways =
      kPlainBytesPerVertex + WeightedAdjacency::kBytesPerVertex + 2 * sizeof(Ranking::Rank) + 1;
  const auto edges_beside = [&](std::uint64_t per_vertex, std::uint64_t per_edge) {
    return (bytes - std::min(bytes, (kAlways + per_vertex) * vertices + 1024)) / per_edge;
  };
  if (vertices > WeightedSolver::kMaxVertices) return 0;
  return std::min({edges_beside(WeightedSolver::kSolvingBytesPerVertex, WeightedAdjacency::kBytesPerEdge),
                   edges_beside(0, WeightedAdjacency::kBytesPerEdge + sizeof(WeightedEdge)),
                   WeightedAdjacency::kMaxEdges});
}

class LocalRatio {
 public:
  explicit LocalRatio(MatchRun& run)
      : run_(run),
        memory_(run.memory()),
        vertices_(static_cast<Vertex>(run.graph().vertices)),
        slack_(std::min(*run.parameters.epsilon, 1.0) / 4),
        solvable_(solvable_edges(vertices_, memory_.available())),
        extras_(choose_extras()),
        best_(run),
        potentials_(memory_, vertices_),
        heavy_(memory_, vertices_, extras_ - random_extras()),
        random_(memory_, vertices_, random_extras()),
        stack_(std::in_place, memory_, vertices_, EdgeStack::limit_within(vertices_, memory_.available()),
               paper_edges_per_vertex()) {}

  Task find() {
    // The stack may yet need all that is left of the account, unless it holds the whole graph with room to spare.
    const std::uint64_t stack_bytes =
        EdgeStack::bytes_for(vertices_, std::max<std::uint64_t>(run_.graph().edges, vertices_));
    const std::uint64_t room = (memory_.available() - std::min(memory_.available(), stack_bytes)) / 2;
    bool complete = false;
    std::vector<Task> scans;
    scans.push_back(fill_stack(complete));
    if (extras_ != 0) scans.push_back(heavy_.scan(run_, ranking_, scale_, nullptr, room, complete));
    if (random_extras() != 0) scans.push_back(random_.scan_at_random(run_, ranking_, room, complete));
    co_await together(scans);
    run_.result.details["stack_edges"] = static_cast<double>(stack_->size());
    run_.result.details["extra_edges_per_vertex"] = extras_;
    unwind();
    if (complete) {
      for (Units& potential : potentials_) potential = WeightScale::times(potential, 1 + slack_);
      best_.offer_proof(Dual(std::move(potentials_)), fine_);
      if (extras_ != 0 && !run_.stopping()) improve();
    }
    best_.conclude("finished", best_.weight() * (2 + *run_.parameters.epsilon) >= best_.upper_bound());
  }

 private:
  // As many as asked for, if that leaves the solve room for the unwound matching and a stack edge per two vertices.
  [[nodiscard]] unsigned choose_extras() {
    if (run_.parameters.paper_constants || vertices_ == 0) return 0;
    const double wanted =
        std::clamp(run_.parameters.edges_per_vertex.value_or(kDefaultExtraEdges), 0.0, kMostExtraEdges);
    const auto asked = static_cast<unsigned>(std::ceil(wanted));
    const auto affordable = std::max<std::uint64_t>(solvable_ / vertices_, 1) - 1;
    if (affordable >= asked) return asked;
    run_.result.notes.push_back(
        fmt::format("Memory allows {} extra edges per vertex, not {}; a larger --memory gives a heavier matching.",
                    affordable, asked));
    return static_cast<unsigned>(affordable);
  }

  [[nodiscard]] unsigned random_extras() const { return (extras_ + 1) * 3 / 8; }

  // After so many later pushes at one end, an edge's gain is at most slack^2 of the newest one's.
  [[nodiscard]] std::uint32_t paper_edges_per_vertex() const {
    return static_cast<std::uint32_t>(std::min(2 - 3 * std::log(slack_) / std::log1p(slack_), 0x1p31));
  }

  Task fill_stack(bool& complete) {
    const auto visit = [this](const EdgeBlock& block) { push_gainful(block); };
    complete = co_await run_.scan(visit, {.weights = true});
  }

  void push_gainful(const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      const WeightedEdge edge{block.u[i], block.v[i], block.weight[i]};
      if (edge.weight <= 0) continue;
      const Units weight = fine_.units(edge.weight);
      const Units paid = potentials_[edge.u] + potentials_[edge.v];
      if (static_cast<double>(weight) <= (1 + slack_) * static_cast<double>(paid)) continue;
      potentials_[edge.u] += weight - paid;
      potentials_[edge.v] += weight - paid;
      stack_->push(edge);
    }
  }

  void unwind() {
    BitSet matched(memory_, vertices_);
    stack_->for_each_newest_first([&](const WeightedEdge& edge) {
      if (matched[edge.u] || matched[edge.v]) return;
      matched.set(edge.u);
      matched.set(edge.v);
      best_.add(edge);
    });
  }

  void improve() {
    stack_->trim_to(solvable_ - std::uint64_t{extras_} * vertices_ - best_.pairs().size());
    const WeightedAdjacency graph(memory_, vertices_, [&](const auto& add) {
      std::ranges::for_each(best_.pairs(), add);
      stack_->for_each_newest_first(add);
      heavy_.for_each(add);
      random_.for_each(add);
    });
    stack_.reset();
    random_ = {};
    const Array<Ranking::Rank> bars = std::move(heavy_).bars();

    WeightedSolver solver(memory_, vertices_, scale_);
    solver.solve(graph, [&] { return run_.stopping(); });
    best_.offer(graph, solver.mates());

    // An edge that was left out is no heavier than the lightest that either end kept.
    Dual dual = solver.dual();
    for (Vertex v = 0; v < vertices_; ++v) {
      dual.raise(v, std::max<Units>((Ranking::gain_at_most(bars[v]) + 1) / 2 - dual.prices()[v], 0));
    }
    best_.offer_proof(std::move(dual), scale_);
  }

  MatchRun& run_;
  Account& memory_;
  Vertex vertices_;
  WeightScale scale_ = WeightScale::of(run_.graph());
  WeightScale fine_ = WeightScale::fine(run_.graph());  // For the potentials, which are multiplied by fractions.
  Ranking ranking_{hash(run_.seed, 0)};
  double slack_;
  std::uint64_t solvable_;
  unsigned extras_;  // Per vertex.
  BestSoFar best_;
  Array<Units> potentials_;
  BestEdges heavy_;
  BestEdges random_;
  std::optional<EdgeStack> stack_;
};

Task match(MatchRun& run) {
  LocalRatio algorithm(run);
  co_await algorithm.find();
}

}  // namespace
}  // namespace matchstream::local_ratio

namespace matchstream {

extern const Algorithm kLocalRatio{
    .name = "local-ratio",
    .summary = "one pass; at least 1/(2+epsilon) of the best weight, and usually far more",
    .goal = Goal::weight,
    .epsilon = 0.1,
    .randomised = true,
    .elastic = true,
    .least_memory = local_ratio::local_ratio_memory,
    .match = local_ratio::match,
};

}  // namespace matchstream
