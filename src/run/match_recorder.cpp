#include "run/match_recorder.hpp"

#include <fmt/format.h>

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
  problem.aim = plan.aim;
  result.goal = name_of(plan.aim);
  if (plan.aim == Aim::weight) result.unusable_edges = graph().nonpositive_edges;
}

bool MatchRecorder::use(Checkpoint checkpoint) {
  checkpoint_ = std::move(checkpoint);
  if (!checkpoint_->exists()) return false;
  SavedProgress progress = checkpoint_->load(initial_, saved_, problem.capacities, memory());
  carry_over(progress.passes);
  result.history = std::move(progress.history);
  result.notes.push_back(fmt::format("Resumed from the checkpoint, after pass {}.", progress.passes));
  return true;
}

Task MatchRecorder::execute() {
  Task algorithm = problem.is_plain() ? plan_.algorithm->match(*this) : goals::pursue(*this);
  co_await algorithm;
  plan_.describe(*this, result);
  if (!checkpoint_error_.empty()) result.notes.push_back("The last checkpoint is missing: " + checkpoint_error_ + ".");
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
  return problem.is_plain() ? header_bound(graph(), result.weighted) : HUGE_VAL;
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

void MatchRecorder::conclude(Solution solution) {
  if (result.weighted) {
    result.weight = weight_.value();
    result.exact_weight = weight_.exact_text();
    if (!graph().integer_weights) result.tolerance = static_cast<double>(kRoundingTolerance);
  }
  problem.is_plain() ? take_bound(solution) : take_goal_bounds(solution);
  record(result.value(), result.upper_bound);

  result.stop_reason = name_of(result.optimal ? StopReason::optimal : cut_short_by().value_or(solution.stop_reason));
  result.guarantee_holds = solution.guarantee_holds;
  if (!wants_.certificate) solution.certificate = {};  // Their memory can serve the outputs.
  if (!wants_.certificate && !wants_.prices) solution.dual.reset();
  solution_ = std::move(solution);
}

void MatchRecorder::take_bound(Solution& solution) {
  const double bound = std::min(solution.upper_bound.value_or(HUGE_VAL), trivial_bound());
  const bool has_proof = result.weighted ? solution.dual.has_value() : static_cast<bool>(solution.certificate);
  if ((wants_.certificate || wants_.prices) && (bound != solution.upper_bound || !has_proof)) {
    solution.certificate = trivial_tutte_berge(graph());
    solution.dual = trivial_dual(graph(), problem.capacities, Gains::of_weights(graph()));
    if (wants_.certificate && bound != trivial_bound()) {
      result.notes.push_back(fmt::format("The bound rests on the algorithm's theorem; the certificate proves only {}.",
                                         format_weight(trivial_bound())));
    }
  }
  // Past 2^53 two different totals can be the same double.
  set_upper_bound(result, bound, solution.optimal || (result.value() >= bound && bound < 0x1p53));
}

void MatchRecorder::take_goal_bounds(const Solution& solution) {
  set_upper_bound(result, problem.sign() < 0 ? result.weight : *solution.upper_bound, solution.optimal);
  if (!puts_size_first(problem.aim)) return;
  result.size_bound = solution.size_bound;
  if (problem.sign() < 0) result.lower_bound = std::min(*solution.upper_bound, result.weight);
  const double bound = result.lower_bound.value_or(result.upper_bound);
  const double weight_ratio = bound == result.weight ? 1 : std::min(bound / result.weight, result.weight / bound);
  const double size_ratio = static_cast<double>(result.size + (*result.size_bound == 0 ? 1 : 0)) /
                            static_cast<double>(std::max<std::uint64_t>(*result.size_bound, 1));
  result.proven_ratio = result.optimal ? 1 : std::clamp(weight_ratio, 0.0, size_ratio);
}

// Each problem gets the oldest version that can state its proof.
void MatchRecorder::write_certificate(CertificateWriter& out) const {
  const int version = problem.is_plain() ? 1 : problem.has_minimums ? 3 : 2;
  out.line(fmt::format("matchstream-certificate\t{}\t{}{}", version, name_of(problem.aim),
                       problem.capacities.are_default() ? "" : "\tcapacities"));
  if (problem.seeks_count()) {
    if (version != 1) out.line("part\tsize");
    solution_.certificate(out);
  }
  if (!problem.seeks_weight()) return;
  const Gains& gains = solution_.dual->gains;
  if (version != 1)
    out.line(fmt::format("part\tweight\t{}\t{}{}", gains.step(), gains.bonus(),
                         version == 3 ? fmt::format("\t{}", gains.reward()) : ""));
  solution_.dual->write(out, version != 1);
}

void set_upper_bound(MatchResult& result, double upper_bound, bool optimal) {
  result.upper_bound = std::max(upper_bound, result.value());  // A sum of real weights may round above its bound.
  result.optimal = optimal;
  result.proven_ratio = result.upper_bound > 0 ? result.value() / result.upper_bound : 1;
}

}  // namespace matchstream
