#include "common/weighted/incumbent.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cfloat>
#include <chrono>

#include "common/trivial_bounds.hpp"
#include "core/bit_set.hpp"
#include "matchstream/error.hpp"
#include "solve/tuning.hpp"

namespace matchstream {
namespace {

/// The dual for edges of which none is better than `best`. Where the size comes first, the bonus cancels that weight.
Dual dual_for_best_weight(const GraphInfo& graph, const Problem& problem, double best) {
  if (!problem.seeks_size()) return trivial_dual(graph, problem.capacities, Gains::of_weights(graph));
  const int step = graph.integer_weights || best == 0 ? 0 : std::max(std::ilogb(best) - 52, -1074);
  return {Gains(graph, {problem.sign(), step, true, best})};
}

double best_weight_by_header(const GraphInfo& graph, const Problem& problem) {
  if (problem.sign() > 0) return graph.max_weight;
  if (graph.nonpositive_edges == 0) return 0;
  return graph.integer_weights ? -0x1p53 : -DBL_MAX;
}

/// Keeps the lines of a proof on scratch.
class ParkedLines final : public CertificateWriter {
 public:
  explicit ParkedLines(const std::filesystem::path& tmp_dir) : lines_(std::make_shared<SpoolOf<Line>>(tmp_dir)) {}

  void line(std::string_view fields) override { line(fields, kNoVertex); }
  void line(std::string_view fields, Vertex vertex) override {
    Line kept{.vertex = vertex};
    fields.copy(kept.fields.data(), kept.fields.size() - 1);
    lines_->add(kept);
  }
  void operator()(CertificateWriter& out) const {
    lines_->for_each([&](const Line& kept) {
      kept.vertex == kNoVertex ? out.line(kept.fields.data()) : out.line(kept.fields.data(), kept.vertex);
    });
  }

 private:
  struct Line {
    std::array<char, 32> fields{};  // A word and a count.
    Vertex vertex;
  };
  std::shared_ptr<SpoolOf<Line>> lines_;
};

}  // namespace

Gains counting_gains(const GraphInfo& graph, const Problem& problem) {
  return {graph, {.sign = 0, .most = problem.seeks_size() ? 1 : 0, .reward = problem.has_minimums ? 1 : 0}};
}

Incumbent::Incumbent(MatchRun& run)
    : run_(run),
      problem_(run.problem),
      pairs_memory_(run.memory(), problem_.is_plain() ? run.graph().vertices / 2 * sizeof(WeightedEdge) : 0),
      pairs_(run.tmp_dirs().front(), problem_.is_plain() ? run.graph().vertices / 2 : 0),
      value_{.profit = WeightSum(run.graph().integer_weights)},
      dual_(dual_for_best_weight(run.graph(), problem_, best_weight_by_header(run.graph(), problem_))) {
  offer([&](const EdgeCallback& visit) { run.for_each_initial_pair(visit); });
  if (problem_.seeks_size() && problem_.capacities.are_default()) {
    offer_count_bound(most_pairs(run.graph()), trivial_tutte_berge(run.graph()));
  } else {
    offer(trivial_dual(run.graph(), problem_.capacities, counting_gains(run.graph(), problem_)));
  }
}

Incumbent::Value Incumbent::value_of(const PairList& pairs, const EdgeCallback& also) const {
  Value value{.profit = WeightSum(run_.graph().integer_weights)};
  Array<std::uint32_t> loads(run_.memory(), problem_.has_minimums ? run_.graph().vertices : 0);
  pairs([&](const WeightedEdge& pair) {
    ++value.size;
    value.profit.add(problem_.sign() * pair.weight);
    value.magnitude += std::abs(pair.weight);
    for (const Vertex v : {pair.u, pair.v})
      value.filled += !loads.empty() && loads[v]++ < problem_.capacities.load(v).least;
    if (also) also(pair);
  });
  return value;
}

bool Incumbent::is_worse(const Value& offered) const {
  if (offered.filled != value_.filled) return offered.filled < value_.filled;
  if (problem_.seeks_size() && offered.size != value_.size) return offered.size < value_.size;
  if (!problem_.seeks_weight()) return true;
  if (run_.graph().integer_weights) return offered.profit.whole() < value_.profit.whole();
  // Sums that only differ past their precision go to the later matching, which a finer solve has found.
  return offered.profit.precise() < profit() - 0x1p-60L * value_.magnitude;
}

void Incumbent::offer(const PairList& pairs) {
  if (size() != 0 && is_worse(value_of(pairs, {}))) return;
  pairs_.clear();
  value_ = value_of(pairs, [&](const WeightedEdge& pair) {
    pairs_.add({std::min(pair.u, pair.v), std::max(pair.u, pair.v), pair.weight});
  });
}

void Incumbent::offer_greedily(const ListOf<WeightedEdge>& edges) {
  if (size() != 0 || !problem_.is_plain()) return;
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::duration<double>(tuning::kGraceSeconds);
  BitSet matched(run_.memory(), run_.graph().vertices);
  offer([&](const EdgeCallback& visit) {
    const auto take = [&](const WeightedEdge& edge) {
      if (matched[edge.u] || matched[edge.v]) return;
      matched.set(edge.u);
      matched.set(edge.v);
      visit(edge);
    };
    for_each_listed(edges, [&] { return std::chrono::steady_clock::now() < deadline; }, take);
  });
}

void Incumbent::offer_count_bound(std::uint64_t bound, Certificate proof) {
  if (bound >= count_bound_) return;
  count_bound_ = bound;
  count_proof_ = run_.wants_certificate() ? std::move(proof) : Certificate();
}

long double Incumbent::precise_bound(const Dual& dual) const {
  return std::ldexp(static_cast<long double>(dual.steps_allowed(size(), value_.filled)), dual.gains.step());
}

void Incumbent::offer(Dual dual) {
  if (dual.gains.only_count()) {
    const auto bound = static_cast<std::uint64_t>(std::min<Int128>(dual.total >> -dual.unit, UINT64_MAX - 1));
    return offer_count_bound(bound, [dual](CertificateWriter& out) { dual.write(out, true); });
  }
  const bool is_higher = dual.gains.step() == dual_.gains.step()
                             ? dual.steps_allowed(size(), value_.filled) > dual_.steps_allowed(size(), value_.filled)
                             : precise_bound(dual) > precise_bound(dual_);
  if (!is_higher) dual_ = std::move(dual);
}

void Incumbent::offer_best_weight(double weight) { offer(dual_for_best_weight(run_.graph(), problem_, weight)); }

bool Incumbent::count_is_close_enough() const {
  const double epsilon = problem_.seeks_weight() || problem_.has_minimums ? 0 : *run_.parameters.epsilon;
  return static_cast<double>(count()) * (1 + epsilon) >= static_cast<double>(count_bound_);
}

bool Incumbent::weight_is_optimal(long double tolerance) const {
  if (!problem_.seeks_weight()) return true;
  if (!run_.graph().integer_weights) return precise_bound(dual_) - profit() <= tolerance * value_.magnitude;
  return value_.profit.whole() >> dual_.gains.step() >= dual_.steps_allowed(size(), value_.filled);
}

bool Incumbent::weight_is_close_enough(long double tolerance) const {
  const long double bound = precise_bound(dual_);
  const long double allowed = *run_.parameters.epsilon * std::min(std::abs(profit()), std::abs(bound));
  return weight_is_optimal(tolerance) || (allowed > 0 && bound - profit() <= allowed);
}

double Incumbent::reported_bound() const {
  if (!problem_.seeks_weight()) return static_cast<double>(count_bound_ - value_.filled);
  return problem_.sign() * std::clamp(profit_bound(), -DBL_MAX, DBL_MAX) + 0.0;
}

void Incumbent::record() const {
  const double value = problem_.seeks_weight() ? problem_.sign() * value_.profit.value() : static_cast<double>(size());
  run_.record(value, problem_.sign() < 0 ? value : reported_bound());
}

void Incumbent::save(const ListEdges& kept) const {
  record();
  if (run_.cut_short_by()) return;
  run_.checkpoint([&](const EdgeCallback& pair, const EdgeCallback& edge) {
    pairs_.for_each(pair);
    kept ? kept(edge) : run_.for_each_saved_edge(edge);
  });
}

void Incumbent::park() {
  if (problem_.is_plain()) return;
  if (count_proof_ && count_proof_.target<ParkedLines>() == nullptr) {
    ParkedLines lines(run_.tmp_dirs().front());
    count_proof_(lines);
    count_proof_ = lines;
  }
  const auto entries = std::make_shared<SpoolOf<Dual::Entry>>(run_.tmp_dirs().front());
  dual_.for_each([&](const Dual::Entry& entry) { entries->add(entry); });
  dual_.for_each = [entries](const Dual::Visit& visit) { entries->for_each(visit); };
}

/// Weights are rounded up, so if those of the pairs lose little, no other matching can have been misjudged by more.
void Incumbent::note_coarse_rounding() {
  const double step = std::ldexp(1.0, dual_.gains.step());
  bool is_blurred = false;
  pairs_.for_each([&](const WeightedEdge& pair) {
    is_blurred |= pair.weight * kRoundingTolerance < step && std::fmod(pair.weight, step) != 0;
  });
  if (!is_blurred) return;
  run_.result.notes.push_back(
      fmt::format("Beside the heaviest weight, {:g}, all are rounded up to steps of {:g}, which merges light weights "
                  "that differ. To put the number of pairs first, give `largest=true` in place of huge weights.",
                  run_.graph().max_weight, step));
}

void Incumbent::conclude(StopReason stop_reason, bool guarantee_holds) {
  if (problem_.seeks_weight() && !std::isfinite(value_.profit.value())) {
    throw InputError("the total of the weights overflows; scale them down");
  }
  if (problem_.is_plain() && !dual_.gains.are_exact()) note_coarse_rounding();
  pairs_.for_each([&](const WeightedEdge& pair) { run_.emit(pair); });
  // Augmenting lowers no load, so one matching has both the most filled places and the most pairs.
  const std::uint64_t slack = count_bound_ - count();
  run_.conclude({.stop_reason = stop_reason,
                 .guarantee_holds = guarantee_holds,
                 .upper_bound = reported_bound(),
                 .certificate = std::move(count_proof_),
                 .dual = problem_.seeks_weight() ? std::optional(dual_) : std::nullopt,
                 .optimal = slack == 0 && weight_is_optimal(kRoundingTolerance),
                 .size_bound = problem_.seeks_size() ? std::optional(size() + slack) : std::nullopt,
                 .filled = value_.filled,
                 .filled_bound = value_.filled + slack});
}

}  // namespace matchstream
