#include "goals/capacities/capacity_stage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <mutex>
#include <optional>

#include "common/kept/drop_slackest.hpp"
#include "common/kept/every_edge.hpp"
#include "common/seek/pace.hpp"
#include "core/text.hpp"
#include "goals/capacities/footprint.hpp"

namespace matchstream::goals {
namespace {

/// A graph with no more is read whole, if it fits.
constexpr std::uint64_t kSmallGraphEdges = 1 << 20;
/// So many rounds in a row that do not halve the gap count as slow.
constexpr std::uint64_t kPatience = 3;
/// A total above this is of no use, and near to overflowing.
constexpr long double kLargestTotal = 0x1p125L;

template <class Units>
class CapacityStage {
 public:
  CapacityStage(MatchRun& run, const Gains& gains, Answer& answer, CapacityOutcome& outcome)
      : run_(run),
        whole_(run.graph()),
        gains_(gains),
        answer_(answer),
        outcome_(outcome),
        budget_(run.memory().available()),
        context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
        shares_(run),
        footprint_{whole_, shares_.most_pairs()},
        pace_(run) {}

  Task find() {
    const bool whole_fits = footprint_.whole() <= budget_;
    if (const std::uint64_t least = std::min(footprint_.whole(), footprint_.in_passes(1)); least > budget_) {
      run_.result.notes.push_back(
          fmt::format("These weights take 128 bits, for which the exact answer needs `memory={}M`.",
                      run_.mebibytes_for(least - budget_)));
      co_return;
    }
    solver_.emplace(whole_, run_.capacities, gains_, run_.memory());
    bool slow = whole_.edges <= std::max(kSmallGraphEdges, footprint_.edges(1)) || footprint_.in_passes(1) > budget_;
    while (!outcome_.solved && !is_close_enough() && !run_.cut_short_by()) {
      if (slow && !whole_fits && !widen() && pace_.is_idle()) {
        run_.result.notes.emplace_back("The gap stopped closing; a larger `memory` can close it.");
        co_return;
      }
      Task step = slow && whole_fits ? solve_every_edge() : round();
      co_await step;
      answer_.record();
      slow = pace_.is_slow(kPatience);
    }
  }

 private:
  [[nodiscard]] bool is_close_enough() const {
    return gains_.are_equal() && run_.aim != Aim::size ? answer_.is_largest() : answer_.is_close_enough();
  }
  [[nodiscard]] bool is_usable(Vertex u, Vertex v) const { return run_.capacities[u] != 0 && run_.capacities[v] != 0; }

  /// What an edge has above its prices: in the direction that has more, and in both together. With sides there is one.
  struct Excess {
    Units most;
    Units total;
  };
  [[nodiscard]] Excess excess(Vertex u, Vertex v, double weight) const {
    const Units* const left = solver_->prices().data();
    const auto gain = gains_.of<Units>(weight);
    if (whole_.bipartite) return {gain - left[u] - left[v], gain - left[u] - left[v]};
    const Units* const right = left + whole_.vertices;
    const Units there = gain - left[u] - right[v];
    const Units back = gain - left[v] - right[u];
    return {std::max(there, back), there + back};
  }

  bool widen() {
    if (!kept_ || footprint_.in_passes(2 * width_) > budget_ - kept_->capacity() * WeightedAdjacency::kBytesPerEdge) {
      return false;
    }
    width_ *= 2;
    kept_->reserve(footprint_.edges(width_), run_.memory());
    return true;
  }

  Task solve_every_edge() {
    kept_.reset();
    EdgesInMemory all;
    Task pass = all.read(run_, whole_.edges, [this](const WeightedEdge& edge) {
      return gains_.of<Units>(edge.weight) > 0 && is_usable(edge.u, edge.v);
    });
    co_await pass;
    if (!all.complete()) co_return;
    kept_.emplace(run_.memory(), whole_.vertices, all.edges().size()).add(list_of(all.edges()), context_);
    all = {};
    solve();
    Int128 surplus = 0;
    kept_->for_each_edge(
        [&](Vertex u, const WeightedArc& arc) { surplus += std::max<Units>(excess(u, arc.to, arc.weight).total, 0); });
    prove(surplus);
    outcome_.solved = true;
  }

  Task round() {
    if (!kept_) start_from_answer();
    std::optional<BestEdges> found = empty_slots();
    Int128 surplus = 0;
    Int128 missed = 0;
    bool complete = false;
    Task pass = find_missing_edges(*found, surplus, missed, complete);
    co_await pass;
    if (!complete) co_return;
    prove(surplus);
    pace_.note(static_cast<double>(missed));
    outcome_.solved = missed == 0 && has_solved_;
    if (outcome_.solved || is_close_enough()) co_return;

    const WeightedEdgeList fresh = found->finish();
    make_room(count_listed(fresh, context_));
    kept_->add(fresh, context_);
    found.reset();
    solve();
  }

  // The best edges may all lead to a few vertices, whereas these can all be had at once.
  void start_from_answer() {
    kept_.emplace(run_.memory(), whole_.vertices, footprint_.edges(width_));
    Array<WeightedEdge> pairs(run_.memory(), answer_.size());
    std::size_t count = 0;
    answer_.pairs().for_each([&](const WeightedEdge& pair) {
      if (gains_.of<Units>(pair.weight) > 0) pairs[count++] = pair;
    });
    kept_->add(list_of(pairs.span().first(count)), context_);
  }

  [[nodiscard]] BestEdges empty_slots() const {
    Array<std::uint32_t> load(run_.memory(), whole_.vertices);
    for (const auto [u, v] : solver_->taken()) {
      ++load[u];
      load[v] += whole_.bipartite ? 1 : 0;
    }
    const auto slots_of = [&](Vertex v) {
      const double likely = has_solved_ ? (shares_.of(v) + load[v]) / 2 : shares_.of(v);
      return static_cast<std::uint32_t>(
          std::clamp<double>(shares_.degree(v), 1, static_cast<double>(width_) * (1 + likely)));
    };
    return {run_.memory(), static_cast<Vertex>(whole_.vertices), slots_of,
            static_cast<std::uint32_t>(hash(run_.seed, run_.passes()))};
  }

  /// `missed` is the excess of the edges that are not kept.
  Task find_missing_edges(BestEdges& found, Int128& surplus, Int128& missed, bool& complete) {
    std::mutex mutex;
    const auto post = [&](const EdgeBlock& edges, Mail<BestEdges::Offer>& mail) {
      Int128 own_surplus = 0;
      Int128 own_missed = 0;
      for (const Vertex v : edges.v) __builtin_prefetch(&solver_->prices()[v]);
      for (std::size_t i = 0; i < edges.size(); ++i) {
        const auto [u, v, weight] = WeightedEdge{edges.u[i], edges.v[i], edges.weight[i]};
        const auto [most, total] = excess(u, v, weight);
        if (most <= 0 || !is_usable(u, v)) continue;
        own_surplus += std::max<Units>(total, 0);
        if (kept_->find(u, v) != nullptr) continue;
        own_missed += most;
        mail.to_first({u, v, rank_of(most), weight});
        mail.to_second({v, u, rank_of(most), weight});
      }
      const std::scoped_lock lock(mutex);
      surplus = std::min(surplus + own_surplus, static_cast<Int128>(kLargestTotal));
      missed = std::min(missed + own_missed, static_cast<Int128>(kLargestTotal));
    };
    Dealer<BestEdges::Offer> dealer(run_.memory(), run_.shape(found.bytes()),
                                    [&](std::span<const BestEdges::Offer> offers) { found.take(offers); });
    Task pass = run_.deal(dealer, post, complete, {.weights = true});
    co_await pass;
  }

  /// In the cover a vertex's two prices are added up, and so count halves.
  void prove(Int128 surplus) {
    const auto prices = std::make_shared<Array<Units>>(run_.memory(), whole_.vertices);
    Int128 total = surplus;
    for (Vertex v = 0; v < whole_.vertices; ++v) {
      (*prices)[v] = solver_->prices()[v] + (whole_.bipartite ? 0 : solver_->prices()[whole_.vertices + v]);
      total += Int128{(*prices)[v]} * run_.capacities[v];
      if (total >= static_cast<Int128>(kLargestTotal)) return;
    }
    const int unit = whole_.bipartite ? 0 : -1;
    Bound bound{total >> -unit, [prices, surplus, unit](CertificateWriter& out) {
                  out.line(fmt::format("unit\t{}", unit));
                  out.line(fmt::format("surplus\t{}", surplus));
                  for (Vertex v = 0; v < prices->size(); ++v) {
                    if ((*prices)[v] != 0) out.line(fmt::format("vertex\t0\t{}", (*prices)[v]), v);
                  }
                }};
    gains_.are_equal() ? answer_.bound_size(std::move(bound)) : answer_.bound_weight(gains_, std::move(bound));
  }

  void make_room(std::uint64_t edges) {
    if (kept_->edges() + edges <= kept_->capacity()) return;
    const auto is_taken = [&](Vertex u, Vertex v) { return std::ranges::binary_search(solver_->taken(), Edge{u, v}); };
    const auto slack_of = [&](Vertex u, const WeightedArc& arc) -> Units {
      const Units slack = -excess(u, arc.to, arc.weight).most;
      return slack == 0 && (is_taken(u, arc.to) || is_taken(arc.to, u)) ? -1 : slack;
    };
    drop_slackest(*kept_, kept_->capacity() - edges, slack_of, hash(~run_.seed, run_.passes()), context_);
  }

  void solve() {
    solver_->solve(*kept_, context_, [&](const PairList& pairs) { answer_.offer(pairs); });
    outcome_.size = solver_->taken().size() / (whole_.bipartite ? 1 : 2);
    has_solved_ = true;
  }

  MatchRun& run_;
  const GraphInfo& whole_;
  Gains gains_;
  Answer& answer_;
  CapacityOutcome& outcome_;
  std::uint64_t budget_;
  SolveContext context_;
  Shares shares_;
  Footprint<Units> footprint_;
  Pace pace_;
  std::uint64_t width_ = 1;
  std::optional<WeightedAdjacency> kept_;
  std::optional<capacity::Solver<Units>> solver_;
  bool has_solved_ = false;
};

template <class Units>
Task run_stage(MatchRun& run, Gains gains, Answer& answer, CapacityOutcome& outcome) {
  CapacityStage<Units> stage(run, gains, answer, outcome);
  co_await stage.find();
}

}  // namespace

void require_room_for_capacities(MatchRun& run) {
  const GraphInfo& graph = run.graph();
  const std::uint64_t budget = run.memory().available();
  const bool can_count = graph.vertices * Shares::kBytesPerVertex <= budget;
  const Footprint<std::int64_t> footprint{
      graph, can_count ? Shares(run).most_pairs() : std::min(run.capacities.most_pairs(), graph.edges)};
  const std::uint64_t least = std::min(footprint.whole(), footprint.in_passes(1));
  if (least <= budget) return;
  const std::string what = fmt::format("a matching of up to {} pairs", format_count(footprint.pairs));
  if (least == UINT64_MAX) throw ResourceError(what + " is too large for capacities; lower them");
  throw ResourceError(fmt::format("{} does not fit in the memory budget; it needs `memory={}M` or more", what,
                                  run.mebibytes_for(least - budget)));
}

Task capacity_stage(MatchRun& run, const Gains& gains, Answer& answer, CapacityOutcome& outcome) {
  return (gains.is_narrow() ? run_stage<std::int64_t> : run_stage<Int128>)(run, gains, answer, outcome);
}

}  // namespace matchstream::goals
