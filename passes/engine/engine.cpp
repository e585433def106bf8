// The master solves a few kept edges. The pricer then looks for edges that its prices do not cover; if there are none,
// the matching is optimal and the prices prove it. If there are, the worst of them are kept too, and the master goes
// on. Where such rounds gain slowly, every edge is solved at once: in memory if that fits, else from lists on scratch.
#include "engine/engine.hpp"

#include <fmt/core.h>

#include "common/seek/pace.hpp"
#include "core/random.hpp"
#include "engine/excess_rank.hpp"
#include "engine/lean_stage.hpp"
#include "engine/whole_graph.hpp"
#include "matchstream/error.hpp"

namespace matchstream::engine {
namespace {

class Engine {
 public:
  Engine(MatchRun& run, Incumbent& best, const Gains& gains, const Gains& for_whole, Outcome& outcome)
      : run_(run),
        best_(best),
        gains_(gains),
        for_whole_(for_whole),
        outcome_(outcome),
        budget_(run.memory().available() +
                (run.problem.is_plain() ? run.graph().vertices / 2 * sizeof(WeightedEdge) : 0)),
        footprint_(run, gains.are_narrow()),
        pricer_(make_stream_pricer(run)),
        context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
        pace_(run),
        room_(footprint_.affordable(wanted_room(), budget_)) {
    if (!gains.only_count()) run.for_each_saved_edge([&](const WeightedEdge&) { resumes_ = true; });
  }

  Task solve() {
    const bool is_nearly_sparse =
        may_prefer_whole() && footprint_.edges() <= room_ + room_ / tuning::kMoreForWholeOneIn;
    slow_ = room_ == 0 || is_sparse() || is_nearly_sparse;
    if (!is_nearly_sparse && starts_lean()) {
      Task opening = open_with_lean_stage();
      co_await opening;
    }
    while (!solved_ && !is_over()) {
      const bool in_memory = slow_ && (is_sparse() || !is_fixed() || room_ == 0) && fits(footprint_.in_memory());
      const bool seeks = slow_ && !in_memory && (fits(footprint_.on_scratch()) || room_ != 0) &&
                         pace_.may_seek(fits(footprint_.on_scratch()));
      if (!in_memory && !seeks && (room_ == 0 || pace_.has_stalled())) co_return give_up();
      Task step = in_memory || seeks ? solve_every_edge(in_memory) : round();
      co_await step;
    }
  }

 private:
  [[nodiscard]] bool fits(std::uint64_t bytes) const { return bytes <= budget_; }
  [[nodiscard]] bool is_fixed() const { return run_.parameters.edges_per_vertex.has_value(); }
  [[nodiscard]] bool is_sparse() const { return room_ == footprint_.edges(); }
  [[nodiscard]] bool is_dense() const {
    return footprint_.edges() > footprint_.room_for(tuning::kDenseEdgesPerRow * footprint_.rows());
  }
  /// Where the size comes first, augmenting paths may be long, and then each round finds only a part of them.
  [[nodiscard]] bool may_prefer_whole() const {
    return run_.problem.seeks_size() && run_.problem.capacities.are_default() && *run_.parameters.epsilon == 0 &&
           !is_fixed() && !is_dense() && fits(footprint_.in_memory());
  }
  /// The more rooms the whole graph would fill, the more rounds it costs.
  [[nodiscard]] std::uint64_t patience() const {
    if (!is_dense()) return tuning::kSlowRounds;
    return std::clamp(footprint_.edges() / room_ / 2, tuning::kSlowRoundsIfDense, tuning::kMostSlowRounds);
  }
  [[nodiscard]] bool is_over() const {
    return (gains_.only_count() ? best_.count_is_close_enough() : best_.weight_is_close_enough(0)) ||
           run_.cut_short_by();
  }

  [[nodiscard]] std::uint64_t wanted_room() const {
    if (is_fixed()) return footprint_.room_for(*run_.parameters.edges_per_vertex * run_.graph().vertices);
    const auto rows = static_cast<double>(footprint_.rows());
    return footprint_.room_for(
        std::clamp(tuning::kFewEdges, tuning::kUsualEdgesPerRow * rows, tuning::kDenseEdgesPerRow * rows));
  }

  [[nodiscard]] bool starts_lean() const {
    if (!run_.problem.capacities.are_default() || !gains_.are_narrow()) return false;
    if (*run_.parameters.epsilon > 0 && !is_fixed()) return !is_sparse() || room_ > tuning::kFewEdges;
    return !is_sparse() && !(resumes_ && room_ != 0);
  }

  Task open_with_lean_stage() {
    const bool may_seek = fits(footprint_.on_scratch()) && !run_.parameters.passes_only && run_.peers().size() == 1;
    LeanStage lean(run_, best_, gains_, context_, {budget_, room_ != 0 || may_seek, room_ != 0, !slow_});
    Task rounds = lean.run(resumes_);
    co_await rounds;
    if (slow_ || is_over()) co_return;
    WarmStart start = lean.hand_over(kept_.emplace(run_.memory(), run_.graph().vertices, room_));
    master_ = make_master(run_, gains_);
    master_->start_from(*kept_, std::move(start), context_);
    const bool edges_will_come = run_.graph().vertices >= tuning::kVerticesToSpareRoots && run_.passes_left() > 1;
    slow_ =
        !solve_kept({.impatient = !is_dense() && !is_fixed() && fits(footprint_.in_memory()) && !run_.out_of_passes(),
                     .spared_roots = edges_will_come ? run_.graph().vertices / tuning::kSparedRootsOneIn : 0});
  }

  // The edges of greatest gain may all lead to a few vertices, whereas the incumbent's can all be had at once.
  void open_with_incumbent() {
    kept_.emplace(run_.memory(), run_.graph().vertices, room_);
    keep(best_.pairs().list());
    if (resumes_) keep([&](const EdgeCallback& visit) { run_.for_each_saved_edge(visit); });
    master_ = make_master(run_, gains_);
    if (resumes_) solve_kept();
  }

  void keep(const Incumbent::ListEdges& edges) {
    Array<WeightedEdge> batch(run_.memory(), 2 * footprint_.rows());
    std::size_t held = 0;
    const auto flush = [&] { kept_->add(list_of(batch.span().first(std::exchange(held, 0))), context_); };
    edges([&](const WeightedEdge& edge) {
      if (kept_->edges() + held < room_ && gains_.can_use(edge.weight) && kept_->find(edge.u, edge.v) == nullptr)
        batch[held++] = edge;
      if (held == batch.size()) flush();
    });
    flush();
  }

  Task round() {
    const bool has_prices = master_ != nullptr;
    if (!has_prices) open_with_incumbent();
    if (slow_) grow();
    const unsigned width = footprint_.row_width(room_);
    const auto random = static_cast<unsigned>(has_prices ? width * tuning::kRandomFraction : 0);
    const SlotShape shape{.best = width - random, .random = random, .weights = true};
    std::optional<Violations> found{{EdgeSlots(run_.memory(), run_.graph().vertices, shape,
                                               hash(run_.seed, run_.passes()), master_->first_rows())}};
    bool complete = false;
    Task pass = pricer_->find_violated(*master_, *kept_, *found, complete);
    co_await pass;
    if (!complete) co_return;

    double excess = 0;
    for (std::size_t row = 0; row < found->edges.rows(); ++row)
      excess += static_cast<double>(amount_at_most<Int128>(found->edges.best_rank(row)));
    pace_.note(excess);
    slow_ = pace_.is_slow(patience());
    best_.offer(master_->dual(&*found));
    best_.record();
    solved_ = excess == 0 && kept_are_solved_;
    if (solved_) outcome_.count = master_->count();
    if (solved_ || is_over()) co_return save();

    const std::uint64_t fresh = count_listed(found->edges.edges(), context_);
    if (may_prefer_whole() &&
        fresh > std::max(run_.graph().vertices / tuning::kManyViolatedOneIn, tuning::kManyViolated)) {
      slow_ = true;
      co_return save();
    }
    if (kept_->edges() + fresh > room_) {
      was_full_ = true;
      master_->drop_slackest(*kept_, room_ - fresh, hash(~run_.seed, run_.passes()), context_);
    }
    kept_->add(found->edges.edges(), context_);
    found.reset();
    solve_kept();
  }

  bool solve_kept(const Effort& effort = {}) {
    const bool finished = master_->solve(*kept_, context_, effort, [&](const PairList& pairs) { best_.offer(pairs); });
    kept_are_solved_ = finished && effort.spared_roots == 0;
    if (!finished && run_.stopping()) throw SolveContext::Stopped();
    save();
    return finished;
  }

  /// Doubles a full room, as far as the budget allows.
  void grow() {
    if (is_fixed() || !was_full_) return;
    const std::uint64_t beside = std::min(room_ * WeightedAdjacency::kBytesPerEdge, budget_);
    const std::uint64_t more = footprint_.affordable(std::min(2 * room_, footprint_.edges() - 1), budget_ - beside);
    if (more > room_) kept_->reserve(room_ = more, run_.memory());
  }

  void save() {
    if (gains_.only_count()) return best_.save();
    best_.save([&](const EdgeCallback& visit) {
      kept_->for_each_edge([&](Vertex u, const WeightedArc& arc) { visit({u, arc.to, arc.weight}); });
    });
  }

  Task solve_every_edge(bool in_memory) {
    master_.reset();
    kept_.reset();
    WholeGraph whole(run_, best_, in_memory ? for_whole_ : gains_, *pricer_);
    Task solving =
        in_memory ? whole.solve_in_memory(
                        footprint_.edges(),
                        fits(footprint_.in_memory() + run_.graph().vertices * WholeGraph::kRenumberingBytesPerVertex))
                  : whole.solve_on_scratch(budget_ - footprint_.on_scratch(), pace_);
    co_await solving;
    solved_ = whole.count.has_value();
    outcome_.count = whole.count.value_or(0);
    best_.save();
  }

  void give_up() {
    outcome_.stop_reason = room_ != 0 ? StopReason::stalled : StopReason::memory;
    // Wide gains come to this only in the end, and then a slow way is better than none.
    const std::uint64_t needed =
        std::min(footprint_.least(),
                 gains_.are_narrow() || fits(footprint_.on_scratch()) ? UINT64_MAX : footprint_.on_scratch());
    if (room_ == 0) return name_budget_for_optimum(run_, needed, budget_);
    run_.result.notes.push_back(fmt::format("The gap stopped closing; a larger {} can close it.",
                                            is_fixed() ? "`edges_per_vertex`" : "`memory`"));
  }

  MatchRun& run_;
  Incumbent& best_;
  Gains gains_;
  Gains for_whole_;
  Outcome& outcome_;
  std::uint64_t budget_;  // With what the incumbent holds.
  Footprint footprint_;
  std::unique_ptr<Pricer> pricer_;
  SolveContext context_;
  Pace pace_;
  std::uint64_t room_;  // For kept edges; 0 if rounds do not fit.
  std::optional<WeightedAdjacency> kept_;
  std::unique_ptr<Master> master_;
  bool resumes_ = false;
  bool slow_ = false;  // Rounds are not likely to finish soon.
  bool was_full_ = false;
  bool kept_are_solved_ = false;
  bool solved_ = false;
};

}  // namespace

Task optimise(MatchRun& run, Incumbent& best, Gains gains, Gains for_whole, Outcome& outcome) {
  outcome = {};
  best.park();
  try {
    Engine engine(run, best, gains, for_whole, outcome);
    Task solving = engine.solve();
    co_await solving;
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the incumbent is the answer.
  }
  outcome.stop_reason = run.cut_short_by().value_or(outcome.stop_reason);
}

void name_budget_for_optimum(MatchRun& run, std::uint64_t needed, std::uint64_t budget) {
  if (needed == UINT64_MAX) return;
  run.result.notes.push_back(
      fmt::format("The exact answer does not fit; it needs `memory={}M` or more.", run.mebibytes_for(needed - budget)));
}

}  // namespace matchstream::engine
