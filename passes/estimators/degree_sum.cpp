// degree-sum: the insert/delete algorithm of McGregor's lecture slides "Planar Matchings" (CMPSCI 711), after
// Chitnis et al. (SODA 2016).
//
// W, the sum over the edges of 1 / (1 + the larger degree of the two ends), lies between M / (α + 2) and the maximum
// matching size M. The degrees of sampled vertices and the edges among them give W; a kernel finds M itself if that
// is small. One pass, in O(n^(4/5)) words for a fixed arboricity.
//
// Departures:
// - Each vertex is sampled on its own, and the rate halves if the sample outgrows its room.
// - By default about n^(4/5) / (5ε) vertices are sampled, more in a small graph, and the kernel is small.
//   --paper-constants takes n^(4/5) ln(n) / ε² vertices, and a kernel for matchings of n^(2/5) edges.
#include <algorithm>
#include <cmath>

#include "common/estimators/refutation.hpp"
#include "common/estimators/setup.hpp"
#include "common/samples/key_table.hpp"
#include "common/samples/small_matching.hpp"
#include "common/samples/vertex_coins.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream {
namespace {

double wanted_rate(const EstimateRun& run, double vertices) {
  const double epsilon = *run.parameters.epsilon;
  const double rate = std::pow(vertices, -0.2) / epsilon;
  if (run.parameters.paper_constants) return std::min(1.0, rate * std::log(vertices) / epsilon);
  const double precise_from_an_eighth =
      std::sqrt(16 * VertexCoins::planned_tail_bound().count_needed(epsilon) / vertices);
  return std::min(1.0, std::max(rate / 5, precise_from_an_eighth));
}

/// The subgraph on the sampled vertices, with their degrees in the whole graph.
class InducedSample {
 public:
  struct Room {
    double rate;
    std::uint64_t vertices;
    std::uint64_t edges;
    bool capped;
  };

  static Room room_for(EstimateRun& run, const PlannedSize& size) {
    const auto with_room = [](double all, double share) {
      return static_cast<std::uint64_t>(std::min(all, 1.5 * share * all + 256));
    };
    const double wanted = wanted_rate(run, size.vertices);
    for (double rate = wanted;; rate *= 0.9) {
      const Room at = {rate, with_room(size.vertices, rate) + 2, with_room(size.insertions, rate * rate),
                       rate < wanted};
      const std::uint64_t bytes = KeyTable<Degree>::bytes_for(at.vertices) + KeyTable<Edge>::bytes_for(at.edges);
      if (bytes <= run.memory().available()) return at;
    }
  }

  InducedSample(EstimateRun& run, const Room& room)
      : coins_(run.seed, room.rate),
        degrees_(run.memory(), room.vertices),
        edges_(run.memory(), room.edges),
        capped_(room.capped) {}

  void insert(Edge edge) {
    while (degrees_.room() < 2 || (edges_.room() == 0 && holds(edge))) halve();
    for (const Vertex end : {edge.u, edge.v}) {
      if (coins_.sampled(end)) ++degrees_[end];
    }
    if (holds(edge)) edges_[key_of(edge)] = edge;
    peak_items_ = std::max<std::uint64_t>(peak_items_, degrees_.size() + edges_.size());
  }

  void erase(Edge edge) {
    for (const Vertex end : {edge.u, edge.v}) {
      if (coins_.sampled(end) && --degrees_[end] == 0) degrees_.erase(end);
    }
    if (holds(edge)) edges_.erase(key_of(edge));
  }

  Finding finish(EstimateRun& run) {
    test_arboricity(run,
                    [&](const VisitKeys& visit) { edges_.for_each([&](Key, Edge edge) { visit(edge.u, edge.v); }); });
    double sum = 0;
    edges_.for_each([&](Key, Edge edge) { sum += 1 / (1.0 + std::max(degrees_[edge.u], degrees_[edge.v])); });
    // The edges are not independent. But a vertex adds less than 1 to the sum, and all together add twice the sum:
    // it is self-bounding, and half of it obeys the Chernoff bound.
    const double edge_rate = coins_.rate() * coins_.rate();
    const TailBound tail = coins_.tail_bound();
    const Interval half = tail.population(sum / 2, edge_rate);
    run.result.details["degree_sum"] = sum / edge_rate;
    return {.estimate = sum / edge_rate,
            .matching = {2 * half.low, 2 * half.high * static_cast<double>(run.result.arboricity + 2)},
            .rate = coins_.rate(),
            .precise = sum / 2 >= tail.count_needed(*run.parameters.epsilon),
            .capped = capped_,
            .stored_items = peak_items_};
  }

 private:
  using Degree = std::uint32_t;

  static Key key_of(Edge edge) { return Key{edge.u} << 32 | edge.v; }
  [[nodiscard]] bool holds(Edge edge) const { return coins_.sampled(edge.u) && coins_.sampled(edge.v); }

  void halve() {
    coins_.halve();
    edges_.erase_if([&](Key, Edge edge) { return !holds(edge); });
    degrees_.erase_if([&](Key vertex, Degree) { return !coins_.sampled(vertex); });
  }

  VertexCoins coins_;
  KeyTable<Degree> degrees_;
  KeyTable<Edge> edges_;
  bool capped_;
  std::uint64_t peak_items_ = 0;
};

Task degree_sum(EstimateRun& run) {
  co_await settle_arboricity(run);
  const PlannedSize size = planned_size(run, kLongestPipe);
  SmallMatching kernel(run, std::pow(size.vertices, 0.4));
  Finding finding;
  {
    InducedSample sample(run, InducedSample::room_for(run, size));
    const auto visit = [&](const EdgeBlock& block) {
      for (std::size_t i = 0; i < block.size(); ++i) {
        const Edge edge = {block.u[i], block.v[i]};
        kernel.toggle(edge);
        if (!block.deleted.empty() && block.deleted[i] != 0) {
          sample.erase(edge);
        } else {
          sample.insert(edge);
        }
      }
    };
    const bool complete = co_await run.scan(visit);
    if (!complete) throw Interrupted();
    finding = sample.finish(run);
  }
  kernel.refine(finding);
  report(run, finding);
}

}  // namespace

extern const Algorithm kDegreeSum = {
    .name = "degree-sum",
    .summary = "an estimate within a factor of arboricity + 2 for streams with deletions, from sampled degrees",
    .goal = Goal::estimate,
    .epsilon = kEstimatorEpsilon,
    .randomised = true,
    .deletions = true,
    .least_memory = least_estimator_memory,
    .estimate = degree_sum,
};

}  // namespace matchstream
