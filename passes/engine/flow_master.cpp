// The master for capacities and minimums. Any prices prove a bound, with the surplus of all edges on top.
#include <algorithm>
#include <array>
#include <numeric>

#include "engine/drop_slackest.hpp"
#include "engine/master.hpp"
#include "solve/flow/solver.hpp"

namespace matchstream::engine {
namespace {

/// The places that the degrees can fill. Memory follows these, since the capacities may be far larger.
struct UsablePlaces {
  explicit UsablePlaces(MatchRun& run) : each(run.memory(), run.graph().vertices, UINT32_MAX) {
    const GraphInfo& graph = run.graph();
    if (run.has_degrees()) {
      run.read_degrees([&](Vertex first, std::span<const std::uint32_t> degrees, unsigned) {
        std::ranges::copy(degrees, &each[first]);
      });
    }
    for (Vertex v = 0; v < each.size(); ++v)
      on_side[v >= graph.left_vertices] += each[v] = std::min(each[v], run.problem.capacities[v]);
    pairs = std::min(graph.bipartite ? std::min(on_side[0], on_side[1]) : on_side[1] / 2, graph.edges);
  }

  Array<std::uint32_t> each;
  std::array<std::uint64_t, 2> on_side{};  // Without sides, all are on the second.
  std::uint64_t pairs;                     // No matching has more.
};

template <class Units>
class FlowMaster final : public Master {
  using Solver = flow::Solver<Units>;

 public:
  FlowMaster(MatchRun& run, const Gains& gains, const Original& original)
      : run_(run),
        graph_(run.graph()),
        gains_(gains),
        load_([&run, original](Vertex v) { return run.problem.capacities.load(original(v)); }),
        solver_({graph_, gains, load_}, run.memory()),
        right_(graph_.bipartite ? 0 : graph_.vertices) {}

  static Needs needs(MatchRun& run) {
    const GraphInfo& graph = run.graph();
    const bool can_count = graph.vertices * sizeof(std::uint32_t) <= run.memory().available();
    const std::uint64_t pairs =
        can_count ? UsablePlaces(run).pairs : std::min(run.problem.capacities.most_pairs(), graph.edges);
    return {.rows = graph.vertices + 2 * pairs,
            .needed_edges = (graph.bipartite ? 1 : 2) * (pairs + graph.vertices),
            .dual_bytes = graph.vertices * sizeof(Units),
            .resting_bytes = Solver::resting_bytes(graph, pairs) +
                             (graph.vertices + 1) * (2 * sizeof(std::uint32_t) + sizeof(Units)),
            .solving_bytes = Solver::solving_bytes(graph, pairs, run.problem),
            .solving_bits_per_edge = graph.bipartite ? 2U : 4U,
            .paging_bytes = (graph.vertices + 1) * Solver::kPagingBytesPerVertex};
  }

  bool solve(const WeightedAdjacency& kept, SolveContext& context, const Effort& /*effort*/,
             const Offer& offer) override {
    return solver_.solve(kept, context, offer);
  }

  [[nodiscard]] std::uint64_t count() const override {
    const Array<std::uint32_t> partners = loads();
    std::uint64_t count = run_.problem.seeks_size() ? solver_.taken().size() / (graph_.bipartite ? 1 : 2) : 0;
    for (Vertex v = 0; v < graph_.vertices; ++v) count += std::min(partners[v], load_(v).least);
    return count;
  }

  /// A row for each partner that a vertex is likely to have, and one more. That is the mean of its load and of its part
  /// of the most pairs.
  [[nodiscard]] Array<std::uint32_t> first_rows() const override {
    const UsablePlaces places(run_);
    Array<std::uint32_t> rows = loads();
    const auto ends = static_cast<double>(places.pairs * (graph_.bipartite ? 1 : 2));
    for (Vertex v = 0; v < graph_.vertices; ++v) {
      const double part = places.each[v] * ends /
                          static_cast<double>(std::max<std::uint64_t>(places.on_side[v >= graph_.left_vertices], 1));
      rows[v] = 1 + static_cast<std::uint32_t>(solver_.taken().empty() ? part : (part + rows[v]) / 2);
    }
    std::exclusive_scan(rows.begin(), rows.end(), rows.begin(), 0U);
    return rows;
  }

  Int128 appraise(const EdgeBlock& slice, const WeightedAdjacency& kept, std::uint32_t* ranks) const override {
    Int128 surplus = 0;
    for (const Vertex v : slice.v) __builtin_prefetch(&solver_.prices()[v]);
    for (std::size_t i = 0; i < slice.size(); ++i) {
      const auto [most, total] = excess(slice.u[i], slice.v[i], slice.weight[i]);
      ranks[i] = most > 0 && kept.find(slice.u[i], slice.v[i]) == nullptr ? rank_of(most) : 0;
      surplus += std::max<Units>(total, 0);
    }
    return surplus;
  }

  /// In the cover a vertex's two prices are added up, and so count halves.
  Dual dual(const Violations* found) override {
    const auto prices = std::make_shared<Array<Units>>(run_.memory(), graph_.vertices);
    const Int128 surplus = found != nullptr ? found->surplus : solver_.surplus();
    Int128 total = surplus;
    for (Vertex v = 0; v < graph_.vertices; ++v) {
      const auto [least, most] = load_(v);
      const Int128 price = (*prices)[v] =
          most == 0 ? 0 : solver_.prices()[v] + (graph_.bipartite ? 0 : solver_.prices()[right_ + v]);
      total = std::min(total + least * (price + gains_.reward()) + (most - least) * std::max<Int128>(price, 0),
                       kLargestTotal);
    }
    if (total == kLargestTotal) return trivial_dual(graph_, run_.problem.capacities, gains_);
    Dual dual = vertex_dual(gains_, graph_.bipartite ? 0 : -1, prices);
    dual.total = total;
    dual.surplus = surplus;
    return dual;
  }

  void drop_slackest(WeightedAdjacency& kept, std::uint64_t room, std::uint64_t salt, SolveContext& context) override {
    const auto is_taken = [&](Vertex u, Vertex v) { return std::ranges::binary_search(solver_.taken(), Edge{u, v}); };
    const auto slack_of = [&](Vertex u, const WeightedArc& arc) -> Units {
      const Units slack = -excess(u, arc.to, arc.weight).most;
      return slack == 0 && (is_taken(u, arc.to) || is_taken(arc.to, u)) ? -1 : slack;
    };
    keep_tightest(kept, room, slack_of, salt, context);
  }

 private:
  /// In the direction that has more, and in both together. With sides there is one.
  struct Excess {
    Units most;
    Units total;
  };
  [[nodiscard]] Excess excess(Vertex u, Vertex v, double weight) const {
    const Units* const price = solver_.prices().data();
    const auto gain = gains_.of<Units>(weight);
    const Units there = gain - price[u] - price[right_ + v];
    if (right_ == 0) return {there, there};
    const Units back = gain - price[v] - price[right_ + u];
    return {std::max(there, back), there + back};
  }

  /// With one more entry at the end.
  [[nodiscard]] Array<std::uint32_t> loads() const {
    Array<std::uint32_t> partners(run_.memory(), graph_.vertices + 1);
    for (const auto [u, v] : solver_.taken()) {
      ++partners[u];
      partners[v] += graph_.bipartite ? 1 : 0;
    }
    return partners;
  }

  MatchRun& run_;
  const GraphInfo& graph_;
  Gains gains_;
  std::function<Load(Vertex)> load_;
  Solver solver_;
  std::size_t right_;  // Where the right prices start.
};

}  // namespace

std::unique_ptr<Master> make_flow_master(MatchRun& run, const Gains& gains, const Original& original) {
  if (gains.are_narrow()) return std::make_unique<FlowMaster<std::int64_t>>(run, gains, original);
  return std::make_unique<FlowMaster<Int128>>(run, gains, original);
}

Needs flow_needs(MatchRun& run, bool narrow) {
  return (narrow ? FlowMaster<std::int64_t>::needs : FlowMaster<Int128>::needs)(run);
}

}  // namespace matchstream::engine
