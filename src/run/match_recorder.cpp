#include "run/match_recorder.hpp"

#include <fmt/core.h>

#include <cmath>

#include "common/trivial_bounds.hpp"
#include "core/text.hpp"
#include "goals/goals.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

MatchRecorder::MatchRecorder(const Plan& plan, Scheduler& scheduler, std::uint64_t memory_limit, Wants wants)
    : MatchRun(scheduler, std::string(plan.algorithm->name), memory_limit, plan.parameters, plan.seed),
      plan_(plan),
      wants_(wants),
      initial_(scheduler.workspace().tmp_dir()),
      saved_(scheduler.workspace().tmp_dir()),
      emitted_(scheduler.workspace().tmp_dir()),
      weight_(graph().integer_weights) {
  result.weighted = plan.algorithm->goal == Goal::weight;
  aim = plan.aim;
  result.goal = name_of(aim);
  if (aim == Aim::weight) result.unusable_edges = graph().nonpositive_edges;
}

bool MatchRecorder::use(Checkpoint checkpoint) {
  checkpoint_ = std::move(checkpoint);
  if (!checkpoint_->exists()) return false;
  SavedProgress progress = checkpoint_->load(initial_, saved_, memory());
  carry_over(progress.passes);
  result.history = std::move(progress.history);
  result.notes.push_back(fmt::format("Resumed from the checkpoint, after pass {}.", progress.passes));
  return true;
}

Task MatchRecorder::execute() {
  Task algorithm = plan_.is_plain() ? plan_.algorithm->match(*this) : goals::pursue(*this);
  co_await algorithm;
  plan_.describe(*this, result);
  if (!checkpoint_error_.empty()) result.notes.push_back("The last checkpoint is missing: " + checkpoint_error_ + ".");
  if (!wants_.certificate) certificate_ = {};  // Its memory can serve the outputs.
}

void MatchRecorder::checkpoint(const Checkpoint::ListEdges& list) {
  if (!checkpoint_ || peers().rank() != 0) return;
  try {
    checkpoint_->save({passes(), result.history}, list);
    checkpoint_error_.clear();
  } catch (const ResourceError& error) {  // The run goes on, and the next pass tries again.
    checkpoint_error_ = error.what();
  }
}

double MatchRecorder::trivial_bound() const {
  return plan_.is_plain() ? header_bound(graph(), result.weighted) : HUGE_VAL;
}

void MatchRecorder::record(double value, double upper_bound) {
  best_value_ = value;
  if (!result.history.empty() && result.history.back().pass == passes()) result.history.pop_back();
  if (passes() > 0) result.history.push_back({passes(), value, std::min(upper_bound, trivial_bound())});
}

void MatchRecorder::count(const WeightedEdge& pair) {
  ++result.size;
  if (result.weighted) weight_.add(pair.weight);
}

void MatchRecorder::emit(const WeightedEdge& pair) {
  count(pair);
  if (wants_.pairs) emitted_.add({std::min(pair.u, pair.v), std::max(pair.u, pair.v), pair.weight});
}

void MatchRecorder::emit_all(const PairList& pairs) {
  pairs([this](const WeightedEdge& pair) { count(pair); });
  if (wants_.pairs) pairs_ = pairs;
}

void MatchRecorder::conclude(Conclusion conclusion) {
  if (result.weighted) {
    result.weight = weight_.value();
    result.exact_weight = weight_.exact_text();
    if (!graph().integer_weights) result.tolerance = static_cast<double>(kRoundingTolerance);
  }
  plan_.is_plain() ? take_bound(conclusion) : take_goal_bounds(conclusion);
  record(result.value(), result.upper_bound);

  result.stop_reason = name_of(result.optimal ? StopReason::optimal : cut_short_by().value_or(conclusion.stop_reason));
  result.guarantee_holds = conclusion.guarantee_holds;
}

void MatchRecorder::take_bound(Conclusion& conclusion) {
  const double bound = std::min(conclusion.upper_bound.value_or(HUGE_VAL), trivial_bound());
  const bool is_trivial = bound != conclusion.upper_bound;
  certificate_ = is_trivial ? Certificate() : std::move(conclusion.certificate);
  if (wants_.certificate && !certificate_) {
    certificate_ = result.weighted ? trivial_dual(graph()) : trivial_tutte_berge(graph());
    if (bound != trivial_bound()) {
      result.notes.push_back(fmt::format("The bound rests on the algorithm's theorem; the certificate proves only {}.",
                                         format_weight(trivial_bound())));
    }
  }
  // Past 2^53 two different totals can be the same double.
  set_upper_bound(result, bound, conclusion.optimal || (result.value() >= bound && bound < 0x1p53));
}

void MatchRecorder::take_goal_bounds(Conclusion& conclusion) {
  certificate_ = std::move(conclusion.certificate);
  set_upper_bound(result, aim == Aim::minimize ? result.weight : *conclusion.upper_bound, conclusion.optimal);
  if (!puts_size_first(aim)) return;
  result.size_bound = conclusion.size_bound;
  if (aim == Aim::minimize) result.lower_bound = std::min(*conclusion.upper_bound, result.weight);
  const double bound = result.lower_bound.value_or(result.upper_bound);
  const double weight_ratio = bound == result.weight ? 1 : std::min(bound / result.weight, result.weight / bound);
  const double size_ratio = static_cast<double>(result.size + (*result.size_bound == 0 ? 1 : 0)) /
                            static_cast<double>(std::max<std::uint64_t>(*result.size_bound, 1));
  result.proven_ratio = result.optimal ? 1 : std::clamp(weight_ratio, 0.0, size_ratio);
}

void set_upper_bound(MatchResult& result, double upper_bound, bool optimal) {
  result.upper_bound = std::max(upper_bound, result.value());  // A sum of real weights may round above its bound.
  result.optimal = optimal;
  result.proven_ratio = result.upper_bound > 0 ? result.value() / result.upper_bound : 1;
}

}  // namespace matchstream
