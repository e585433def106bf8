#include "run/match_arrays.hpp"

#include <algorithm>
#include <cmath>

#include "matchstream/error.hpp"
#include "run/match_recorder.hpp"
#include "stream/layout.hpp"
#include "stream/weight_summary.hpp"

namespace matchstream {
namespace {

class ArraySource final : public EdgeSource {
 public:
  ArraySource(const EdgeArrays& edges, Team& team) : edges_(edges), team_(team) {
    for (std::size_t i = 0; i < edges.u.size(); ++i) {
      const bool crosses =
          edges.left_vertices == 0 || (edges.u[i] < edges.left_vertices && edges.v[i] >= edges.left_vertices);
      if (edges.u[i] >= edges.v[i] || edges.v[i] >= edges.vertices || !crosses || !std::isfinite(edges.weight[i])) {
        throw InputError("an edge has an end out of range, or a weight that is not finite");
      }
    }
    WeightSummary weights;
    weights.add(edges.weight);
    graph_ = {.vertices = edges.vertices,
              .left_vertices = edges.left_vertices,
              .edges = edges.u.size(),
              .records = edges.u.size(),
              .order = Order::input,
              .bipartite = edges.left_vertices != 0,
              .weighted = true,
              .integer_weights = weights.integers,
              .max_weight = weights.heaviest,
              .nonpositive_edges = weights.nonpositive};
  }

  [[nodiscard]] const GraphInfo& graph() const override { return graph_; }
  [[nodiscard]] unsigned workers() const override { return 1; }
  [[nodiscard]] std::uint64_t block_edges() const override { return kBlockEdges; }
  [[nodiscard]] std::uint64_t bytes_read() const override { return 0; }

  bool scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) override {
    const EdgeBlock all{edges_.u, edges_.v, edges_.weight};
    for (std::size_t first = 0; first < all.size(); first += kBlockEdges) {
      const EdgeBlock block = slice(all, first, std::min<std::size_t>(kBlockEdges, all.size() - first));
      const std::size_t done = first + block.size();
      for (const Visitor& visitor : visitors) {
        (*visitor.visit)(block);
        const bool delivers = visitor.batch != nullptr && (visitor.batch->full() || done == all.size());
        if (delivers && !visitor.batch->deliver(team_, [&] { return keep_going(done); })) return false;
      }
      if (!keep_going(done)) return false;
    }
    return true;
  }

 private:
  const EdgeArrays& edges_;
  Team& team_;
  GraphInfo graph_;
};

}  // namespace

std::vector<Edge> match_arrays(const EdgeArrays& edges, Aim aim, const Resources& resources) {
  Workspace workspace(resources);
  Plan plan(find_algorithm(aim == Aim::size ? "certified" : "certified-weighted"), {}, workspace.seed());
  plan.pursue(aim, false);
  ArraySource source(edges, workspace.team());
  plan.may_go_external = false;  // No copy can take the arrays' place.
  plan.require_feasible(source.graph(), workspace);
  Scheduler scheduler(source, workspace);
  MatchRecorder recorder(plan, scheduler, workspace.available(), {.pairs = true});
  scheduler.run(recorder.execute());
  workspace.throw_if_cancelled();
  if (!recorder.result.optimal && recorder.result.stop_reason != name_of(StopReason::finished))
    throw ResourceError("the exact answer does not fit in memory");
  std::vector<Edge> pairs;
  recorder.pairs()([&](const WeightedEdge& pair) { pairs.push_back({pair.u, pair.v}); });
  return pairs;
}

}  // namespace matchstream
