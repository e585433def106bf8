// certified-weighted: the heaviest matching of a general graph, with a proof. docs/weighted.md explains the method.
//
// A lean stage brings the prices close, and an exact stage finishes on the edges of small slack. Where passes gain
// slowly, every edge is solved at once: in memory if that fits, else on scratch. A sparse graph is simply read whole.
// This file chooses between those. No pass depends on the order of the edges, so threads and ranks share it and merge.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "common/seek/pace.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "weighted/certified_weighted/exact_stage.hpp"
#include "weighted/certified_weighted/external/external.hpp"
#include "weighted/certified_weighted/whole_graph.hpp"

namespace matchstream::certified_weighted {
namespace {

constexpr double kLeastEdgesPerVertex = 2.5;
constexpr double kUsualEdgesPerVertex = 4.5;
/// A graph with more is dense. A small graph may keep as many.
constexpr double kDenseEdgesPerVertex = 24;
constexpr double kFewEdges = 1 << 20;
/// The lean stage gives up after so many rounds that do not close a tenth of the gap; or if there is an exact stage,
/// after one that does not close a third.
constexpr unsigned kIdleLeanRounds = 3;
constexpr unsigned kMostLeanRounds = 24;
/// Where its prices are far off or slow to settle, exact solves move them in fewer passes.
constexpr double kFarOff = 0.9;
constexpr unsigned kLeanRoundsBeforeExact = 3;
/// So many slow rounds of the exact stage in a row count. In a dense graph they are cheap beside the whole.
constexpr std::uint64_t kPatience = 2;
constexpr std::uint64_t kPatienceIfDense = 4;

std::uint64_t edges_for(const GraphInfo& graph, double per_vertex) {
  const double wanted = std::ceil(std::max(per_vertex, kLeastEdgesPerVertex) * static_cast<double>(graph.vertices));
  return static_cast<std::uint64_t>(std::min(wanted, static_cast<double>(usable_edges(graph))));
}

/// For a subgraph of so many edges. UINT64_MAX if no memory will do.
std::uint64_t exact_memory(const GraphInfo& graph, std::uint64_t edges) {
  if (edges == usable_edges(graph)) return whole_graph_memory(graph);
  if (edges > WeightedAdjacency::kMaxEdges) return UINT64_MAX;
  return ExactStage::memory_for(graph.vertices, edges);
}

std::uint64_t least_memory(const GraphInfo& graph, const Parameters& parameters) {
  const std::uint64_t lean = LeanStage::least_memory(graph);
  if (!parameters.edges_per_vertex) return lean;
  const std::uint64_t exact = exact_memory(graph, edges_for(graph, *parameters.edges_per_vertex));
  if (exact == UINT64_MAX) throw UsageError("certified-weighted cannot keep so many edges; lower `edges_per_vertex`");
  return std::max(lean, exact);
}

std::uint64_t least_external_memory(const GraphInfo& graph, const Parameters& parameters) {
  return parameters.edges_per_vertex ? UINT64_MAX : external::least_memory(graph);
}

void name_budget_for_optimum(MatchRun& run, std::uint64_t budget) {
  const std::uint64_t needed = exact_memory(run.graph(), edges_for(run.graph(), 0));
  if (needed == UINT64_MAX) return;
  run.result.notes.push_back(
      fmt::format("The exact answer does not fit; it needs `memory={}M` or more.", run.mebibytes_for(needed - budget)));
}

class CertifiedWeighted {
 public:
  explicit CertifiedWeighted(MatchRun& run)
      : run_(run),
        graph_(run.graph()),
        budget_(run.memory().available()),
        context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
        best_(run),
        pace_(run) {
    run.for_each_initial_pair([&](const WeightedEdge& pair) { best_.add(pair); });
    run.for_each_saved_edge([&](const WeightedEdge&) { resumed_ = true; });
  }

  Task find() {
    try {
      Task stages = run_stages();
      co_await stages;
    } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the best so far is the answer.
    }
    if (!run_.cut_short_by()) {
      save();
    } else if (lean_) {
      lean_->use_what_was_read();
    }
    lean_.reset();
    exact_.reset();
    const bool done = best_.is_close_enough();
    best_.conclude(done ? (best_.is_exact() ? StopReason::finished : StopReason::epsilon) : why_not_, done);
  }

 private:
  [[nodiscard]] bool is_over() const { return best_.is_close_enough() || run_.cut_short_by(); }
  [[nodiscard]] bool is_dense() const { return usable_edges(graph_) > edges_for(graph_, kDenseEdgesPerVertex); }
  [[nodiscard]] bool is_fixed() const { return run_.parameters.edges_per_vertex.has_value(); }
  [[nodiscard]] bool wants_optimum() const { return *run_.parameters.epsilon == 0; }

  /// The most edges up to `wanted` that the exact stage can keep, or 0 if it does not fit at all.
  [[nodiscard]] std::uint64_t affordable(std::uint64_t wanted, std::uint64_t beside = 0) const {
    const std::uint64_t least = edges_for(graph_, 0);
    for (std::uint64_t edges = wanted;; edges = std::max(least, edges - edges / 32 - 1)) {
      if (exact_memory(graph_, edges) <= budget_ - std::min(budget_, beside)) return edges;
      if (edges <= least) return 0;
    }
  }

  [[nodiscard]] bool whole_graph_fits() const { return whole_graph_memory(graph_) <= budget_; }
  [[nodiscard]] bool end_game_fits() const { return EndGame::least_memory(graph_.vertices) <= budget_; }

  Task run_stages() {
    const double roomy =
        std::clamp(kFewEdges / static_cast<double>(graph_.vertices), kUsualEdgesPerVertex, kDenseEdgesPerVertex);
    capacity_ = affordable(edges_for(graph_, run_.parameters.edges_per_vertex.value_or(roomy)));
    const bool is_sparse = capacity_ == usable_edges(graph_);
    const bool starts_lean = wants_optimum() || is_fixed() ? !is_sparse && !(resumed_ && capacity_ != 0)
                                                           : !is_sparse || capacity_ > kFewEdges;
    if (starts_lean) {
      Task lean = run_lean_stage();
      co_await lean;
    }
    for (slow_ = is_sparse || capacity_ == 0; !is_over();) {
      const bool in_memory = slow_ && (is_sparse || !is_fixed()) && whole_graph_fits();
      const bool on_scratch =
          slow_ && !in_memory && (end_game_fits() || capacity_ != 0) && pace_.may_seek(end_game_fits());
      if (!in_memory && !on_scratch && (capacity_ == 0 || pace_.has_stalled())) co_return give_up();
      if (in_memory || on_scratch) {
        lean_.reset();
        exact_.reset();
      }
      Task step = in_memory ? solve_whole_graph(run_, best_, context_) : on_scratch ? play_end_game() : exact_round();
      co_await step;
    }
  }

  Task run_lean_stage() {
    const bool may_seek = end_game_fits() && !run_.parameters.passes_only && run_.peers().size() == 1;
    const bool hands_over = wants_optimum() && (capacity_ != 0 || may_seek);
    lean_.emplace(run_, best_, context_, budget_, capacity_ != 0 && capacity_ != usable_edges(graph_));
    if (resumed_) lean_->resume();
    double to_beat = HUGE_VAL;
    for (unsigned idle = 0, rounds = 1; idle < (capacity_ != 0 ? 1 : kIdleLeanRounds) && rounds <= kMostLeanRounds;
         ++rounds) {
      Task round = lean_->round();
      co_await round;
      if (is_over()) co_return;
      save();
      const bool far_off = best_.weight() < kFarOff * best_.upper_bound();
      if (hands_over && (far_off || lean_->has_settled() || rounds == kLeanRoundsBeforeExact || run_.out_of_passes()))
        co_return;
      const double gap = best_.upper_bound() - best_.weight();
      idle = gap <= to_beat ? 0 : idle + 1;
      if (idle == 0) to_beat = gap * (capacity_ != 0 ? 0.67 : 0.9);
    }
  }

  Task exact_round() {
    if (!exact_) {
      exact_.emplace(run_, best_, context_, capacity_);
      const bool impatient = !is_dense() && !is_fixed() && whole_graph_fits() && !run_.out_of_passes();
      if (lean_) slow_ = !exact_->take_over(*lean_, impatient);
      if (!lean_) exact_->resume();
      lean_.reset();
    } else {
      if (slow_) grow();
      Task round = exact_->round();
      co_await round;
      pace_.note(exact_->shortfall());
      slow_ = pace_.is_slow(is_dense() ? kPatienceIfDense : kPatience);
    }
    if (!is_over()) save();
  }

  /// Doubles the subgraph if it is full, as far as the budget allows.
  void grow() {
    if (is_fixed() || !exact_->is_full()) return;
    const std::uint64_t wanted = std::min(2 * capacity_, usable_edges(graph_) - 1);
    const std::uint64_t more = affordable(wanted, capacity_ * WeightedAdjacency::kBytesPerEdge);
    if (more > capacity_) exact_->grow(capacity_ = more);
  }

  Task play_end_game() {
    EndGame end_game(run_, best_, budget_);
    bool complete = false;
    try {
      Task passes = end_game.write_lists(complete);
      co_await passes;
    } catch (const ResourceError& error) {
      pace_.stay_with_passes(error.what());
    }
    if (!complete) co_return;
    Task solving = end_game.solve();
    co_await solving;
  }

  void give_up() {
    if (capacity_ != 0) {
      run_.result.notes.push_back(fmt::format("The gap stopped closing; a larger {} can close it.",
                                              is_fixed() ? "`edges_per_vertex`" : "`memory`"));
      return;
    }
    why_not_ = StopReason::memory;
    name_budget_for_optimum(run_, budget_);
  }

  void save() {
    run_.checkpoint([&](const EdgeCallback& pair, const EdgeCallback& kept) {
      std::ranges::for_each(best_.pairs(), pair);
      if (exact_) {
        exact_->graph().for_each_edge([&](Vertex u, const WeightedArc& arc) { kept({u, arc.to, arc.weight}); });
      } else if (lean_) {
        for_each_listed(lean_->candidates->edges(), [] { return true; }, kept);
      }
    });
  }

  MatchRun& run_;
  const GraphInfo& graph_;
  std::uint64_t budget_;
  SolveContext context_;
  BestSoFar best_;
  Pace pace_;
  bool resumed_ = false;
  std::uint64_t capacity_ = 0;  // Of the exact stage, in edges.
  bool slow_ = false;           // Passes are not likely to finish soon.
  std::optional<LeanStage> lean_;
  std::optional<ExactStage> exact_;
  StopReason why_not_ = StopReason::stalled;
};

Task match(MatchRun& run) {
  const std::uint64_t budget = run.memory().available();
  if (run.aim != Aim::weight || least_memory(run.graph(), run.parameters) <= budget) {
    CertifiedWeighted algorithm(run);
    co_await algorithm.find();
    co_return;
  }
  bool needs_memory = false;
  Task on_scratch = external::match(run, needs_memory);
  co_await on_scratch;
  if (needs_memory) name_budget_for_optimum(run, budget);
}

}  // namespace
}  // namespace matchstream::certified_weighted

namespace matchstream {

extern const Algorithm kCertifiedWeighted{
    .name = "certified-weighted",
    .summary = "the heaviest matching (not always the largest) with a proof, in a few passes",
    .goal = Goal::weight,
    .epsilon = 0.0,
    .randomised = true,
    .resumable = true,
    .distributed = true,
    .tuning = "edges_per_vertex",
    .every_goal = true,
    .least_memory = certified_weighted::least_memory,
    .least_external_memory = certified_weighted::least_external_memory,
    .match = certified_weighted::match,
};

}  // namespace matchstream
