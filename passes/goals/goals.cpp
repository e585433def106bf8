// First the count is settled. Then every pair gets a bonus, and every place that a minimum asks for a reward, and the
// engine finds the matching of greatest gain. If that has the same count, it is the best of those that do, and its
// prices prove so. If not, the bonus was too small, and grows. A small one keeps the numbers short.
#include "goals/goals.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <climits>
#include <cmath>

#include "engine/engine.hpp"
#include "goals/size_stage.hpp"
#include "goals/survey.hpp"
#include "matchstream/error.hpp"

namespace matchstream::goals {
namespace {

void require_room_for_capacities(MatchRun& run) {
  const std::uint64_t least = engine::Footprint(run, true).least();
  const std::uint64_t budget = run.memory().available();
  if (least <= budget) return;
  if (least == UINT64_MAX) throw ResourceError("these capacities allow too many pairs; lower them");
  throw ResourceError(fmt::format(
      "the pairs that these capacities allow do not fit in the memory budget; it needs `memory={}M` or more",
      run.mebibytes_for(least - budget)));
}

class Pursuit {
 public:
  explicit Pursuit(MatchRun& run) : run_(run), problem_(run.problem), best_(run) {}

  Task find() {
    const bool continues = best_.size() != 0;
    Task first_pass = survey(run_, best_, range_);
    co_await first_pass;
    if (range_.least <= range_.most) best_.offer_best_weight(best_weight());
    best_.save();
    if (!best_.count_is_close_enough() && goes_on()) {
      const Gains counting = counting_gains(run_.graph(), problem_);
      Task count = problem_.capacities.are_default() ? settle_size(continues)
                                                     : engine::optimise(run_, best_, counting, counting, outcome_);
      co_await count;
    }
    const engine::Outcome of_count = outcome_;
    Task weight = settle_weight(std::max(best_.count(), of_count.count));
    co_await weight;
    conclude(outcome_.stop_reason != StopReason::finished ? outcome_.stop_reason : of_count.stop_reason);
  }

 private:
  [[nodiscard]] double best_weight() const { return problem_.sign() > 0 ? range_.most : range_.least; }
  [[nodiscard]] bool is_rounded() const { return !problem_.capacities.are_default() && !run_.graph().bipartite; }
  [[nodiscard]] bool goes_on() {
    if (run_.out_of_passes()) outcome_.stop_reason = StopReason::max_passes;
    return !run_.out_of_passes() && !run_.stopping();
  }

  Task settle_size(bool continues) {
    SizeStage stage(run_, best_, continues);
    Task running = stage.run();
    co_await running;
    best_.offer_count_bound(static_cast<std::uint64_t>(*stage.solution.upper_bound),
                            std::move(stage.solution.certificate));
    if (!stage.solution.guarantee_holds) outcome_.stop_reason = stage.solution.stop_reason;
    if (stage.pairs.size() <= best_.size()) co_return;
    Task weighing = weigh(run_, stage.pairs, best_);
    co_await weighing;
    best_.save();
  }

  /// The incumbent's pairs fall short of the best weight by a total. A bonus above that total is enough: a matching
  /// with a lower count loses more by it than any choice of edges can win. Without a bonus, unused places count too.
  [[nodiscard]] long double sufficient_bonus() const {
    const double best = problem_.seeks_size() ? best_weight() : std::max(best_weight(), 0.0);
    const std::uint64_t unused =
        problem_.seeks_size() ? 0 : std::min(problem_.capacities.most_pairs(), run_.graph().edges) - best_.size();
    long double total = static_cast<long double>(best) * unused;
    best_.pairs().for_each(
        [&](const WeightedEdge& pair) { total += problem_.sign() * (static_cast<long double>(best) - pair.weight); });
    return problem_.seeks_count() ? total * (1 + kRoundingTolerance) : 0;
  }

  /// With about this bonus, in steps as fine as so many bits allow.
  [[nodiscard]] Gains gains_for(long double bonus, int bits) const {
    const double best = best_weight();
    const long double span =
        (problem_.seeks_size() ? bonus : std::max(best, 0.0)) + (problem_.has_minimums ? 2 * bonus : 0);
    const int step = std::max({range_.finest_step, span == 0 ? INT_MIN : std::ilogb(span) + 2 - bits,
                               best == 0 ? INT_MIN : std::ilogb(best) - 1 - bits});
    const bool exact = step == range_.finest_step;
    const auto in_steps = [&](long double amount) { return static_cast<Int128>(std::ceil(std::ldexp(amount, -step))); };
    const Int128 premium = in_steps(bonus) + 1 + (exact ? 0 : best_.size());  // Each pair may have been rounded.
    return {run_.graph(),
            {problem_.sign(), step, exact, best, problem_.seeks_size() ? premium : in_steps(best),
             problem_.has_minimums ? premium : 0}};
  }

  /// With every edge of a bipartite graph at hand, the solver starts from the structure of the largest matchings. Then
  /// a large bonus costs no time, and spares the tries. But it must not round exact weights, or cost others many bits.
  [[nodiscard]] Gains ample_gains(const Gains& usual, long double bonus) const {
    if (!run_.graph().bipartite || !problem_.seeks_size() || !problem_.capacities.are_default()) return usual;
    const long double for_any_path =
        2.0L * static_cast<long double>(best_.size()) * (static_cast<long double>(range_.most) - range_.least);
    const long double most = usual.are_exact() ? std::ldexp(1.0L, usual.step() + tuning::kAmpleBonusBits)
                                               : bonus * tuning::kAmpleBonusFactor;
    return most <= bonus ? usual : gains_for(std::min(for_any_path, most), Gains::kNarrowBits);
  }

  Task settle_weight(std::uint64_t count) {
    const long double range = problem_.seeks_size() ? static_cast<long double>(range_.most) - range_.least
                                                    : std::max(std::abs(range_.most), std::abs(range_.least));
    long double bonus =
        range * (problem_.capacities.are_default() ? tuning::kFirstBonus : tuning::kFirstBonusWithCapacities);
    int last_step = INT_MAX;
    for (bool wide = false; !best_.weight_is_close_enough() && goes_on();) {
      const long double enough = sufficient_bonus();
      Gains gains = gains_for(std::min(bonus, enough), Gains::kNarrowBits);
      wide = wide || (!gains.are_exact() && run_.graph().edges <= tuning::kEdgesForWideAtOnce &&
                      engine::Footprint(run_, false).in_memory() <= run_.memory().available());
      if (wide) gains = gains_for(enough, Gains::kWideBits);
      Task solving = engine::optimise(run_, best_, gains, wide ? gains : ample_gains(gains, bonus), outcome_);
      co_await solving;
      if (outcome_.stop_reason != StopReason::finished) co_return;
      if (!wide && bonus < enough && outcome_.count < count) {
        bonus *= tuning::kBonusGrowth;
      } else if (gains.are_exact() || is_rounded()) {
        co_return;
      } else if (std::exchange(last_step, gains.step()) <= gains.step()) {
        // The rounding is at fault. A better matching allows finer steps, and when that stops, more bits do.
        if (std::exchange(wide, true)) co_return;
      }
    }
  }

  void conclude(StopReason stop_reason) {
    const bool is_close = best_.is_close_enough();
    if (stop_reason == StopReason::finished && !is_close && !run_.cut_short_by()) {
      run_.result.notes.emplace_back(is_rounded()
                                         ? "With capacities, odd cycles can keep a matching from its bound."
                                         : "Weights below 2^-90 of the best one count as equal; lower the largest.");
    }
    best_.conclude(is_close ? StopReason::epsilon : stop_reason,
                   is_close || (stop_reason == StopReason::finished && !run_.cut_short_by()));
  }

  MatchRun& run_;
  const Problem& problem_;
  Incumbent best_;
  WeightRange range_;
  engine::Outcome outcome_;  // Of the last stage.
};

}  // namespace

Task pursue(MatchRun& run) {
  if (!run.problem.capacities.are_default()) require_room_for_capacities(run);
  Pursuit pursuit(run);
  co_await pursuit.find();
}

}  // namespace matchstream::goals
