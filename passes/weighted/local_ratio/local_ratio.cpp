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
// - Unless the paper's constants are asked for, each vertex also keeps a few edges that came close to the stack. An
//   auction on those and the unwound matching usually finds a heavier one, and its prices prove more as well.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "core/bit_set.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "weighted/local_ratio/edge_stack.hpp"
#include "weighted/local_ratio/runners_up.hpp"

namespace matchstream::local_ratio {
namespace {

// All per vertex.
constexpr double kDefaultExtraEdges = 5;
constexpr double kMostExtraEdges = 64;
constexpr std::uint64_t kLeastStackEdges = 4;

/// The potentials are turned into the proof in place.
constexpr std::uint64_t kPlainBytesPerVertex = Incumbent::kPlainBytesPerVertex + sizeof(Units) + 1;

std::uint64_t local_ratio_memory(const GraphInfo& graph, const Parameters& parameters) {
  if (const auto epsilon = parameters.epsilon; epsilon && !(*epsilon > 0 && std::isfinite(*epsilon))) {
    throw UsageError(fmt::format("local-ratio needs an `epsilon` above 0, not {}", *epsilon));
  }
  const std::uint64_t stack = std::clamp(graph.edges, graph.vertices, kLeastStackEdges * graph.vertices);
  return graph.vertices * kPlainBytesPerVertex + EdgeStack::bytes_for(graph.vertices, stack) + 64;
}

class LocalRatio {
 public:
  explicit LocalRatio(MatchRun& run)
      : run_(run),
        memory_(run.memory()),
        vertices_(static_cast<Vertex>(run.graph().vertices)),
        slack_(std::min(*run.parameters.epsilon, 1.0) / 4),
        extras_(choose_extras()),
        best_(run),
        potentials_(memory_, vertices_) {
    if (extras_ != 0) runners_up_.emplace(run, extras_);
    stack_.emplace(memory_, vertices_,
                   EdgeStack::limit_within(vertices_, memory_.available() - BitSet::bytes_for(vertices_)),
                   paper_edges_per_vertex());
  }

  Task find() {
    bool complete = false;
    std::vector<Task> scans;
    scans.push_back(fill_stack(complete));
    if (runners_up_) scans.push_back(file_runners_up());
    co_await together(scans);
    run_.result.details["stack_edges"] = static_cast<double>(stack_->size());
    run_.result.details["extra_edges_per_vertex"] = extras_;
    unwind();
    stack_.reset();
    if (runners_up_) run_.result.details["paper_weight"] = static_cast<double>(best_.profit());
    if (complete) {
      if (runners_up_) runners_up_->set_floors(potentials_.span());
      for (Units& potential : potentials_) potential = FixedPoint::times(potential, 1 + slack_);
      best_.offer(vertex_dual(fine_.gains, fine_.unit(), std::make_shared<Array<Units>>(std::move(potentials_))));
      if (runners_up_) runners_up_->improve(best_);
    }
    best_.conclude(StopReason::finished, best_.profit() * (2 + *run_.parameters.epsilon) >= best_.profit_bound());
  }

 private:
  // As many as asked for, if that leaves room for the least stack.
  [[nodiscard]] unsigned choose_extras() {
    if (run_.parameters.paper_constants || vertices_ == 0) return 0;
    const double wanted =
        std::clamp(run_.parameters.edges_per_vertex.value_or(kDefaultExtraEdges), 0.0, kMostExtraEdges);
    const auto asked = static_cast<unsigned>(std::ceil(wanted));
    const std::uint64_t spare = memory_.available() - local_ratio_memory(run_.graph(), run_.parameters);
    unsigned affordable = asked;
    while (affordable != 0 && RunnersUp::bytes_for(run_.graph(), affordable) > spare) --affordable;
    if (affordable == asked) return asked;
    run_.result.notes.push_back(
        fmt::format("Memory allows {} extra edges per vertex, not {}; a larger `memory` gives a heavier matching.",
                    affordable, asked));
    return affordable;
  }

  // After so many later pushes at one end, an edge's gain is at most slack^2 of the newest one's.
  [[nodiscard]] std::uint32_t paper_edges_per_vertex() const {
    return static_cast<std::uint32_t>(std::min(2 - 3 * std::log(slack_) / std::log1p(slack_), 0x1p31));
  }

  Task fill_stack(bool& complete) {
    const auto visit = [this](const EdgeBlock& block) { push_gainful(block); };
    complete = co_await run_.scan(visit, {.weights = true});
  }

  /// On the same scan, and for each block after `fill_stack`, but beside it.
  Task file_runners_up() {
    const auto visit = [this](const EdgeBlock& block) { runners_up_->file_later(block); };
    (void)co_await run_.scan(visit, {.weights = true, .parallel = true});
  }

  void push_gainful(const EdgeBlock& block) {
    const double close = runners_up_ ? RunnersUp::kCloseFraction : 1 + slack_;
    for (std::size_t i = 0; i < block.size(); ++i) {
      const WeightedEdge edge{block.u[i], block.v[i], block.weight[i]};
      if (edge.weight <= 0) continue;
      const Units weight = fine_.units(edge.weight);
      const Units paid = potentials_[edge.u] + potentials_[edge.v];
      if (static_cast<double>(weight) <= close * static_cast<double>(paid)) continue;
      if (runners_up_) runners_up_->note(block, i, weight, potentials_[edge.u], potentials_[edge.v]);
      if (static_cast<double>(weight) <= (1 + slack_) * static_cast<double>(paid)) continue;
      potentials_[edge.u] += weight - paid;
      potentials_[edge.v] += weight - paid;
      stack_->push(edge);
    }
    if (runners_up_) runners_up_->end_block(block);
  }

  void unwind() {
    BitSet matched(memory_, vertices_);
    best_.offer([&](const EdgeCallback& visit) {
      stack_->for_each_newest_first([&](const WeightedEdge& edge) {
        if (matched[edge.u] || matched[edge.v]) return;
        matched.set(edge.u);
        matched.set(edge.v);
        visit(edge);
      });
    });
  }

  MatchRun& run_;
  Account& memory_;
  Vertex vertices_;
  FixedPoint fine_{Gains::of_weights(run_.graph()),
                   FixedPoint::kFineBits};  // For the potentials, which are multiplied by fractions.
  double slack_;
  unsigned extras_;  // Per vertex.
  Incumbent best_;
  Array<Units> potentials_;
  std::optional<RunnersUp> runners_up_;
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
    .tuning = "edges_per_vertex",
    .least_memory = local_ratio::local_ratio_memory,
    .match = local_ratio::match,
};

}  // namespace matchstream
