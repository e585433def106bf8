#include "goals/answer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cfloat>

#include "common/trivial_bounds.hpp"
#include "goals/spooled_proof.hpp"
#include "matchstream/error.hpp"

namespace matchstream::goals {
namespace {

constexpr std::uint64_t kLuckShare = 1000;

/// From the header alone.
double best_weight_for(const GraphInfo& graph, Aim aim) {
  if (aim != Aim::minimize) return graph.max_weight;
  if (graph.nonpositive_edges == 0) return 0;
  return graph.integer_weights ? -0x1p53 : -DBL_MAX;
}

}  // namespace

Answer::Answer(MatchRun& run)
    : run_(run),
      sign_(run.aim == Aim::minimize ? -1 : 1),
      best_weight_(best_weight_for(run.graph(), run.aim)),
      pairs_(run.tmp_dirs().front()),
      value_{.profit = WeightSum(run.graph().integer_weights)},
      size_bound_(run.capacities.are_all_one() ? Bound{most_pairs(run.graph()), trivial_tutte_berge(run.graph())}
                                               : full_prices(1)) {
  offer([&](const EdgeCallback& visit) { run.for_each_initial_pair(visit); });
  bound_by_best_weight();
}

void Answer::learn(const WeightRange& range) {
  if (range.least > range.most) return;
  range_ = range;
  best_weight_ = sign_ > 0 ? range.most : range.least;
  bound_by_best_weight();
}

void Answer::bound_by_best_weight() {
  const double best = run_.aim == Aim::weight ? std::max(best_weight_, 0.0) : best_weight_;
  const int step = run_.graph().integer_weights || best == 0 ? 0 : std::max(std::ilogb(best) - 52, -1074);
  const auto most = static_cast<Int128>(run_.aim == Aim::weight ? std::ldexp(best, -step) : 0);
  gains_.emplace(sign_ < 0, step, best, most);
  weight_bound_ = most != 0 ? full_prices(most) : Bound{0, [](CertificateWriter&) {}};
}

// One side pays for the best edge at every place, or without sides each end pays half.
Bound Answer::full_prices(Int128 most) const {
  const Capacities::Group payers = run_.capacities.to_fill();
  const int unit = run_.graph().bipartite ? 0 : -1;
  return {most * payers.room >> -unit, [=](CertificateWriter& out) {
            out.line(fmt::format("unit\t{}", unit));
            const std::string priced = fmt::format("vertex\t0\t{}", most);
            for (Vertex v = payers.first; v < payers.last; ++v) out.line(priced, v);
          }};
}

bool Answer::is_better(const Value& offered) const {
  if (run_.aim != Aim::weight && offered.size != value_.size) {
    // Where sizes are rounded anyway, a lucky pair or two do not make up for a matching that ignores the weights.
    const bool is_luck =
        run_.aim != Aim::size && !run_.graph().bipartite && !run_.capacities.are_all_one() &&
        std::max(offered.size, value_.size) - std::min(offered.size, value_.size) < value_.size / kLuckShare;
    if (!is_luck) return offered.size > value_.size;
    return offered.profit.precise() / offered.size > value_.profit.precise() / value_.size;
  }
  if (run_.graph().integer_weights) return offered.profit.whole() > value_.profit.whole();
  // Sums that only differ past their precision go to the later matching, which a finer solve has found.
  return offered.profit.precise() >= value_.profit.precise() - 0x1p-60L * value_.magnitude;
}

void Answer::offer(const PairList& pairs) {
  Value offered{.profit = WeightSum(run_.graph().integer_weights)};
  pairs([&](const WeightedEdge& pair) {
    ++offered.size;
    offered.profit.add(sign_ * pair.weight);
    offered.magnitude += std::abs(pair.weight);
  });
  if (!is_better(offered)) return;
  value_ = offered;
  pairs_ = EdgeSpool(run_.tmp_dirs().front());
  pairs([&](const WeightedEdge& pair) { pairs_.add(pair); });
}

void Answer::bound_size(Bound bound) {
  if (bound.total < size_bound_.total) size_bound_ = std::move(bound);
}

Int128 Answer::steps_allowed(const Gains& gains, Int128 total) const { return total - gains.bonus() * value_.size; }

long double Answer::profit_bound() const {
  return std::ldexp(static_cast<long double>(steps_allowed(*gains_, weight_bound_.total)), gains_->step());
}

void Answer::bound_weight(const Gains& gains, Bound bound) {
  const Int128 steps = steps_allowed(gains, bound.total);
  const bool is_lower = gains.step() == gains_->step()
                            ? steps < steps_allowed(*gains_, weight_bound_.total)
                            : std::ldexp(static_cast<long double>(steps), gains.step()) <= profit_bound();
  if (!is_lower) return;
  gains_ = gains;
  weight_bound_ = std::move(bound);
}

long double Answer::shortfall() const {
  long double total = 0;
  pairs_.for_each(
      [&](const WeightedEdge& pair) { total += sign_ * (static_cast<long double>(best_weight_) - pair.weight); });
  return total;
}

bool Answer::weight_is_optimal() const {
  if (!run_.graph().integer_weights)
    return profit_bound() - value_.profit.precise() <= kRoundingTolerance * value_.magnitude;
  return value_.profit.whole() >> gains_->step() >= steps_allowed(*gains_, weight_bound_.total);
}

bool Answer::is_optimal() const {
  return (run_.aim == Aim::weight || is_largest()) && (run_.aim == Aim::size || weight_is_optimal());
}

bool Answer::weight_is_close_enough() const {
  const long double profit = value_.profit.precise();
  const long double allowed = *run_.parameters.epsilon * std::min(std::abs(profit), std::abs(profit_bound()));
  return weight_is_optimal() || (allowed > 0 && profit_bound() - profit <= allowed);
}

bool Answer::is_close_enough() const {
  if (run_.aim != Aim::size) return (run_.aim == Aim::weight || is_largest()) && weight_is_close_enough();
  return static_cast<double>(value_.size) * (1 + *run_.parameters.epsilon) >= static_cast<double>(size_bound_.total);
}

double Answer::reported_bound() const {
  if (run_.aim == Aim::size) return static_cast<double>(size_bound_.total);
  const double bound = scaled_upwards(steps_allowed(*gains_, weight_bound_.total), gains_->step());
  return sign_ * std::clamp(bound, -DBL_MAX, DBL_MAX) + 0.0;
}

void Answer::record() {
  const double value = run_.aim == Aim::size ? static_cast<double>(value_.size) : sign_ * value_.profit.value();
  run_.record(value, run_.aim == Aim::minimize ? value : reported_bound());
}

void Answer::put_away() {
  for (Certificate* proof : {&size_bound_.proof, &weight_bound_.proof}) {
    *proof = run_.wants_certificate() ? spooled(std::move(*proof), run_.tmp_dirs().front()) : Certificate();
  }
  record();
  if (run_.cut_short_by()) return;
  run_.checkpoint([&](const EdgeCallback& pair, const EdgeCallback&) { pairs_.for_each(pair); });
}

Certificate Answer::certificate() {
  return [aim = run_.aim, size = std::move(size_bound_.proof), weight = std::move(weight_bound_.proof),
          gains = *gains_](CertificateWriter& out) {
    if (aim != Aim::weight) {
      out.line("part\tsize");
      size(out);
    }
    if (aim != Aim::size) {
      out.line(fmt::format("part\tweight\t{}\t{}", gains.step(), gains.bonus()));
      weight(out);
    }
  };
}

void Answer::conclude(StopReason stop_reason) {
  if (run_.aim != Aim::size && !std::isfinite(value_.profit.value())) {
    throw InputError("the total of the weights overflows; scale them down");
  }
  pairs_.for_each([&](const WeightedEdge& pair) { run_.emit(pair); });
  MatchRun::Conclusion conclusion{.stop_reason = is_close_enough() ? StopReason::epsilon : stop_reason,
                                  .guarantee_holds = is_close_enough() || stop_reason == StopReason::finished,
                                  .upper_bound = reported_bound(),
                                  .certificate = certificate(),
                                  .optimal = is_optimal()};
  if (run_.aim != Aim::weight) conclusion.size_bound = static_cast<std::uint64_t>(size_bound_.total);
  run_.conclude(std::move(conclusion));
}

}  // namespace matchstream::goals
