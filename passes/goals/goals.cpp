// First the size is settled. Then every pair gets a bonus, and the heaviest matching is found. If that is as large, it
// is the best of the largest, and its prices prove so. If not, the bonus was too small, and grows. A small one keeps
// the numbers short, so that the usual algorithm serves, and leaves out edges that are far worse than those needed.
#include "goals/goals.hpp"

#include <algorithm>
#include <cmath>

#include "goals/capacities/capacity_stage.hpp"
#include "goals/stage.hpp"
#include "goals/survey.hpp"
#include "goals/wide_solve.hpp"
#include "solve/context.hpp"

namespace matchstream::goals {
namespace {

/// The first bonus is so many times the range of the weights, and each further one so many times the last.
constexpr long double kFirstBonus = 16;
constexpr long double kBonusGrowth = 64;
/// A graph with fewer edges gets the finest steps at once.
constexpr std::uint64_t kFewEdges = 1 << 14;

class Pursuit {
 public:
  explicit Pursuit(MatchRun& run) : run_(run), answer_(run), has_capacities_(!run.capacities.are_all_one()) {
    if (has_capacities_) require_room_for_capacities(run);
  }

  Task find() {
    try {
      Task stages = run_stages();
      co_await stages;
    } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the best so far is the answer.
    }
    if (why_not_ == StopReason::finished && !answer_.is_close_enough() && !run_.cut_short_by()) {
      run_.result.notes.emplace_back(has_capacities_ && !run_.graph().bipartite
                                         ? "With capacities, odd cycles can keep a matching from its bound."
                                         : "Weights below 2^-90 of the best one count as equal; lower the largest.");
    }
    answer_.conclude(why_not_);
  }

 private:
  [[nodiscard]] bool is_over() const { return answer_.is_close_enough() || run_.out_of_passes() || run_.stopping(); }

  Task run_stages() {
    const bool resumes = answer_.size() != 0;
    Task first_pass = survey(run_, answer_);
    co_await first_pass;
    answer_.put_away();
    if (!answer_.range()) co_return;
    if (run_.aim != Aim::weight && !answer_.is_largest() && !is_over()) {
      Task size =
          has_capacities_ ? solve_with_capacities(Gains::equal()) : enlarge(resumes ? &answer_.pairs() : nullptr);
      co_await size;
      answer_.put_away();
    }
    const StopReason why_not_largest = why_not_;
    largest_found_ = std::max(answer_.size(), found_size_);
    if (run_.aim != Aim::size) {
      Task weight = settle_weight();
      co_await weight;
    }
    if (why_not_ == StopReason::finished) why_not_ = why_not_largest;
    if (run_.out_of_passes() && !answer_.is_close_enough()) why_not_ = StopReason::max_passes;
  }

  Task settle_weight() {
    const WeightRange& range = *answer_.range();
    long double bonus = kFirstBonus * (static_cast<long double>(range.most) - range.least);
    long double last_tried = HUGE_VALL;
    for (bool wide = false; !is_over() && !answer_.weight_is_close_enough();) {
      // No smaller matching can make up for a bonus of all that this one lacks.
      const long double enough = run_.aim == Aim::weight ? answer_.best_weight() : answer_.shortfall() * (1 + 1e-9L);
      Gains gains = gains_for(run_.aim == Aim::weight ? enough : std::min(bonus, enough), Gains::kNarrowBits);
      const bool rounds = gains.step() > range.finest_step;
      wide = wide || (rounds && run_.graph().edges <= kFewEdges && wide_fits());
      if (wide) gains = gains_for(enough, Gains::kWideBits);

      Task stage = has_capacities_ ? solve_with_capacities(gains) : wide ? solve_wide(gains) : solve_narrow(gains);
      co_await stage;
      answer_.put_away();
      if (why_not_ != StopReason::finished) co_return;
      if (!wide && bonus < enough && puts_size_first(run_.aim) && found_size_ < largest_found_) {
        bonus *= kBonusGrowth;
      } else if (gains.step() == range.finest_step || (has_capacities_ && !run_.graph().bipartite)) {
        co_return;
      } else if (const long double tried = std::ldexp(1.0L, gains.step()); std::exchange(last_tried, tried) <= tried) {
        // The rounding is at fault. A better matching allows finer steps, and when that stops, more bits do.
        if (std::exchange(wide, true)) co_return;
      }
    }
  }

  [[nodiscard]] bool wide_fits() const { return has_capacities_ || wide_solve_fits(run_); }

  /// The best edge gains about `bonus`, in steps as fine as so many bits allow.
  [[nodiscard]] Gains gains_for(long double bonus, int bits) const {
    const int finest = answer_.range()->finest_step;
    const double best = answer_.best_weight();
    const int best_bits = bits == Gains::kNarrowBits ? 60 : bits;
    const int step = std::max({finest, bonus == 0 ? finest : std::ilogb(bonus) + 2 - bits,
                               best == 0 ? finest : std::ilogb(best) + 1 - best_bits});
    auto most = static_cast<Int128>(std::ceil(std::ldexp(bonus, -step)));
    if (run_.aim != Aim::weight) most += 1 + (step > finest ? answer_.size() : 0);  // Each pair may have been rounded.
    return {run_.aim == Aim::minimize, step, best, most};
  }

  /// A largest matching, with its proof.
  Task enlarge(const EdgeSpool* initial) {
    Stage stage(run_, "certified", 1, initial, nullptr);
    Task running = stage.run();
    co_await running;
    answer_.bound_size({static_cast<Int128>(*stage.conclusion.upper_bound), std::move(stage.conclusion.certificate)});
    if (!stage.conclusion.guarantee_holds) why_not_ = stage.conclusion.stop_reason;
    if (stage.pairs.size() < answer_.size()) co_return;
    Task weighing = weigh(run_, stage.pairs, answer_);
    co_await weighing;
  }

  Task solve_narrow(Gains gains) {
    Lens lens{run_.graph(), [&gains](std::span<double> weights) {
                for (double& weight : weights) {
                  weight = static_cast<double>(std::max<std::int64_t>(gains.of<std::int64_t>(weight), 0));
                }
              }};
    lens.graph.integer_weights = true;
    lens.graph.max_weight = static_cast<double>(gains.most());
    lens.graph.nonpositive_edges = 0;
    // If a limit is to stop it, passes must be left to make its matching a largest one, and to weigh that.
    Stage stage(run_, "certified-weighted", std::min<std::uint64_t>(run_.passes_left() / 3, 3), nullptr, &lens);
    stage.largest_size = answer_.size();
    Task running = stage.run();
    co_await running;

    Int128 total = 0;
    stage.pairs.for_each([&](const WeightedEdge& pair) { total += static_cast<std::int64_t>(pair.weight); });
    found_size_ = stage.pairs.size();
    MatchRun::Conclusion& outcome = stage.conclusion;
    why_not_ = outcome.optimal ? StopReason::finished : outcome.stop_reason;
    if (found_size_ >= answer_.size() && gains.step() == answer_.range()->finest_step) {
      answer_.offer([&](const EdgeCallback& visit) {
        stage.pairs.for_each([&](const WeightedEdge& pair) {
          visit({pair.u, pair.v, gains.weight(static_cast<std::int64_t>(pair.weight))});
        });
      });
    } else if (found_size_ >= answer_.size()) {
      Task weighing = weigh(run_, stage.pairs, answer_);
      co_await weighing;
    }
    if (outcome.upper_bound.value_or(HUGE_VAL) <= stage.trivial_bound()) {
      answer_.bound_weight(gains, {outcome.optimal ? total : static_cast<Int128>(*outcome.upper_bound),
                                   std::exchange(outcome.certificate, {})});
    }
    outcome.certificate = {};
    if (found_size_ < answer_.size() && (why_not_ != StopReason::finished || *run_.parameters.epsilon > 0) &&
        !is_over()) {
      answer_.put_away();
      Task completing = enlarge(&stage.pairs);
      co_await completing;
    }
  }

  Task solve_wide(Gains gains) {
    bool solved = false;
    Task solving = wide_solve(run_, gains, answer_, solved);
    co_await solving;
    why_not_ = solved ? StopReason::finished : StopReason::memory;
  }

  Task solve_with_capacities(Gains gains) {
    CapacityOutcome outcome;
    Task solving = capacity_stage(run_, gains, answer_, outcome);
    co_await solving;
    found_size_ = outcome.size;
    why_not_ = outcome.solved ? StopReason::finished : StopReason::stalled;
  }

  MatchRun& run_;
  Answer answer_;
  bool has_capacities_;
  // By the last stage, and by the one for the size. With capacities, both are before any rounding.
  std::uint64_t found_size_ = 0;
  std::uint64_t largest_found_ = 0;
  StopReason why_not_ = StopReason::finished;
};

}  // namespace

Task pursue(MatchRun& run) {
  Pursuit pursuit(run);
  co_await pursuit.find();
}

}  // namespace matchstream::goals
