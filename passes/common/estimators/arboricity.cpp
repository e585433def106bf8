// Bounds arboricity by peeling.
//
// If the vertices can be ordered so that none has more than d later neighbours, the edges split into d forests.
// Each pass counts the degrees among the vertices that are left, and peels those up to the median. So at most
// log2(n) passes give an order, and its d is at most four times the arboricity. Two cheaper proofs come first: a
// sorted stream is itself such an order, whose d is its longest row, and union-find recognises a forest.
#include "common/estimators/arboricity.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "core/text.hpp"
#include "schedule/sieve.hpp"

namespace matchstream {
namespace {

// Counts saturate, which deletions could not undo, so update streams get counters that no degree fills.
using Count = std::uint16_t;
using UpdateCount = std::uint32_t;

std::uint64_t peeling_bytes(const GraphInfo& graph) {
  return graph.vertices * (graph.updates ? sizeof(UpdateCount) : sizeof(Count)) + BitSet::bytes_for(graph.vertices);
}

bool comes_in_rows(const GraphInfo& graph) { return graph.order == Order::sorted && !graph.updates; }

/// A subgraph of minimum degree d has at least d(d + 1)/2 edges, so peeling any graph would reach this.
std::uint64_t bound_from_edges(std::uint64_t edges) {
  const auto root = static_cast<std::uint64_t>(std::sqrt(2 * static_cast<double>(edges)));
  return std::max<std::uint64_t>(1, root);
}

Task try_rows(EstimateRun& run, std::uint64_t& bound) {
  Vertex row = kNoVertex;
  std::uint64_t length = 0;
  std::uint64_t longest = 1;
  const auto visit = [&](const EdgeBlock& block) {
    for (const Vertex u : block.u) {
      length = (u == row ? length : 0) + 1;
      longest = std::max(longest, length);
      row = u;
    }
  };
  const bool complete = co_await run.scan(visit);
  if (complete) bound = std::min(bound, longest);
}

Task try_forest(EstimateRun& run, std::uint64_t& bound) {
  Array<Vertex> parent(run.memory(), run.graph().vertices);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Vertex v) {
    while (parent[v] != v) v = parent[v] = parent[parent[v]];
    return v;
  };
  bool cycle = false;
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size() && !cycle; ++i) {
      const Vertex a = root(block.u[i]);
      const Vertex b = root(block.v[i]);
      cycle = a == b;
      parent[std::max(a, b)] = std::min(a, b);
    }
  };
  const bool complete = co_await run.scan(visit);
  if (complete && !cycle) bound = 1;
}

template <class Degree>
class Peeling {
 public:
  explicit Peeling(EstimateRun& run)
      : run_(&run), degree_(run.memory(), run.graph().vertices), peeled_(run.memory(), run.graph().vertices) {}

  /// One pass.
  Task count(bool& complete) {
    const auto add = [degrees = degree_.data()](std::span<const Change> changes) {
      const auto add_one = [=](const Change& change) {
        const auto [v, by] = change;
        // An update stream's counts may pass below zero on the way, as a slice's messages overtake each other.
        const bool saturates = std::is_same_v<Degree, Count> && degrees[v] + by > kSaturated;
        degrees[v] = saturates ? kSaturated : degrees[v] + by;
      };
      for_each_ahead(changes, [=](const Change& change) { return degrees + change.to; }, add_one);
    };
    Dealer<Change> dealer(run_->memory(), run_->shape(degree_.size() * sizeof(Degree)), add);
    std::atomic<std::uint64_t> edges = 0;
    const auto post = [&](const EdgeBlock& slice, Mail<Change>& mail) {
      Sieve sieve;
      const bool updates = !slice.deleted.empty();
      const EdgeBlock left = updates || !any_peeled_ ? slice : sieve.both_ends(slice, peeled_, false);
      Mail<Change> out = mail;
      Change row{kNoVertex, 0};  // A run of edges with one first end takes one message.
      std::int64_t net = 0;
      for (std::size_t i = 0; i < left.size(); ++i) {
        if (updates && (peeled_[left.u[i]] || peeled_[left.v[i]])) continue;
        const int by = updates && left.deleted[i] != 0 ? -1 : 1;
        const bool same_row = row.to == left.u[i];
        out.to_second({left.v[i], by});
        out.to_first(row, !same_row & (row.to != kNoVertex));
        row = {left.u[i], same_row * row.by + by};
        net += by;
      }
      out.to_first(row, row.to != kNoVertex);
      mail = out;
      edges += net;
    };
    Task pass = run_->deal(dealer, post, complete);
    co_await pass;
    edges_ = edges;
  }

  /// A bound for the graph that is left, were it peeled in memory.
  [[nodiscard]] std::uint64_t bound_for_the_rest() const { return bound_from_edges(edges_); }

  /// The least limit, from `least` on, that peels half of the vertices which have an edge left.
  [[nodiscard]] std::uint64_t median_from(std::uint64_t least) const {
    const std::uint64_t isolated = count_up_to(0);
    const std::uint64_t half = (count_up_to(kSaturated) - isolated + 1) / 2;
    const auto enough = [&](std::uint64_t limit) { return count_up_to(limit) - isolated >= half; };
    if (half == 0 || enough(least)) return least;
    std::uint64_t most = 2 * edges_ / half;  // Markov's inequality.
    while (least + 1 < most) {
      const std::uint64_t middle = (least + most) / 2;
      (enough(middle) ? most : least) = middle;
    }
    return most;
  }

  /// Peels the vertices of degree up to `limit`, and readies the others for a new count. Returns how many they are.
  std::uint64_t peel(std::uint64_t limit) {
    std::uint64_t left = 0;
    any_peeled_ = true;
    for (std::size_t v = 0; v < degree_.size(); ++v) {
      const bool stays = degree_[v] > limit && degree_[v] != kPeeled;
      degree_[v] = stays ? 0 : kPeeled;
      peeled_.assign(v, !stays);
      left += stays ? 1 : 0;
    }
    return left;
  }

  static constexpr Degree kPeeled = std::numeric_limits<Degree>::max();
  static constexpr Degree kSaturated = kPeeled - 1;

 private:
  struct Change {
    Vertex to;
    std::int32_t by;
  };

  [[nodiscard]] std::uint64_t count_up_to(std::uint64_t limit) const {
    const auto most = static_cast<Degree>(std::min<std::uint64_t>(limit, kSaturated));
    return std::ranges::count_if(degree_, [&](Degree degree) { return degree <= most; });
  }

  EstimateRun* run_;
  Array<Degree> degree_;
  BitSet peeled_;
  bool any_peeled_ = false;
  std::uint64_t edges_ = 0;
};

template <class Degree>
Task try_peeling(EstimateRun& run, std::uint64_t& bound) {
  Peeling<Degree> peeling(run);
  for (std::uint64_t limit = 1; limit < bound;) {
    bool complete = false;
    co_await peeling.count(complete);
    if (!complete) co_return;
    bound = std::min(bound, std::max(limit, peeling.bound_for_the_rest()));
    limit = peeling.median_from(limit);
    if (limit >= Peeling<Degree>::kSaturated) co_return;
    if (peeling.peel(limit) <= limit + 1) bound = std::min(bound, limit);
  }
}

}  // namespace

std::uint64_t least_arboricity_memory(const GraphInfo& graph) {
  return comes_in_rows(graph) ? 0 : peeling_bytes(graph);
}

Task bound_arboricity(EstimateRun& run) {
  const GraphInfo& graph = run.graph();
  std::uint64_t& bound = run.result.arboricity;
  bound = bound_from_edges(graph.edges);
  const std::uint64_t least = least_arboricity(graph.vertices, graph.edges);

  if (bound > least && comes_in_rows(graph)) co_await try_rows(run, bound);
  if (bound > 1 && least == 1 && !graph.updates && graph.vertices * sizeof(Vertex) <= run.memory().available()) {
    co_await try_forest(run, bound);
  }
  if (bound <= least) co_return;

  if (peeling_bytes(graph) > run.memory().available()) {
    run.result.notes.push_back(fmt::format(
        "Peeling needs {} more memory, so the arboricity bound is a cruder one. Raise `memory`, or give `arboricity`.",
        format_bytes(peeling_bytes(graph) - run.memory().available())));
  } else if (graph.updates) {
    co_await try_peeling<UpdateCount>(run, bound);
  } else {
    co_await try_peeling<Count>(run, bound);
  }
}

}  // namespace matchstream
