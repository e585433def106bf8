// What surrounds a search: a feasible start, cold or warm, and the matching inside the blossoms afterwards.
#include "solve/weighted/solver.hpp"

#include <algorithm>
#include <tuple>
#include <utility>

#include "core/bit_set.hpp"
#include "solve/weighted/auction.hpp"

namespace matchstream {

namespace {

constexpr Units kFewPriceLevels = 64;
constexpr std::uint64_t kStepsPerRoot = 200;
// An auction is likely to be quicker if one vertex in so many needs more than that, or the search this many steps.
constexpr std::uint64_t kFarRootShare = 16;
constexpr std::uint64_t kStepsPerEdge = 20;
constexpr unsigned kThoroughnessStep = 16;
constexpr unsigned kMostThoroughness = 256;

}  // namespace

WeightedSolver::WeightedSolver(Account& memory, Vertex vertices, WeightScale scale)
    : memory_(memory),
      vertices_(vertices),
      scale_(scale),
      forest_(memory, vertices),
      prices_(memory, vertices),
      mates_(memory, vertices, kNoVertex) {}

bool WeightedSolver::solve(const WeightedAdjacency& graph, const std::function<bool()>& stop) {
  if (std::exchange(fresh_, false)) {
    price_afresh(graph);
  } else {
    cover_new_edges(graph);
    unmatch_slack_edges(graph);
  }
  // Prices that are far off make the search crawl, unless there are so few values that none can be.
  const bool may_crawl = scale_.units(graph.heaviest()) > kFewPriceLevels;
  bool solved = search(graph, may_crawl, stop);
  for (bool again = false; !solved && !(stop && stop()); again = true) {
    if (again) thoroughness_ *= kThoroughnessStep;
    forest_.clear();
    mates_.fill(kNoVertex);
    price_by_auction(memory_, graph, scale_, thoroughness_, prices_.span(), stop);
    solved = search(graph, thoroughness_ < kMostThoroughness, stop);
  }
  match_inside_blossoms();
  return solved;
}

void WeightedSolver::for_each_needed_edge(const std::function<void(Vertex, Vertex)>& visit) const {
  for (Vertex v = 0; v < vertices_; ++v) {
    if (mates_[v] < v) visit(mates_[v], v);
  }
  forest_.for_each_blossom([&](Node node) {
    forest_.for_each_child(node, [&](Node child) { visit(forest_.link(child).from, forest_.link(child).to); });
  });
}

void WeightedSolver::price_afresh(const WeightedAdjacency& graph) {
  for (Vertex v = 0; v < vertices_; ++v) {
    for (const auto& arc : graph.arcs(v)) prices_[v] = std::max(prices_[v], scale_.units(arc.weight) / 2);
  }
}

// Lifts one end of each uncovered edge, so that fewer pairs and blossoms come apart than if both shared the excess.
void WeightedSolver::cover_new_edges(const WeightedAdjacency& graph) {
  Array<Units> lifts(memory_, vertices_);
  {
    const Dual old = dual();
    const auto rather_lift = [&](Vertex v) { return std::tuple(old.innermost_set(v) == 0, graph.arcs(v).size()); };
    graph.for_each_edge([&](Vertex u, const WeightedAdjacency::Arc& arc) {
      const Vertex v = arc.to;
      const Units excess = old.excess(u, v, scale_.units(arc.weight)) - lifts[u] - lifts[v];
      if (excess <= 0) return;
      const bool first = (lifts[u] > 0) != (lifts[v] > 0) ? lifts[u] > 0 : rather_lift(u) >= rather_lift(v);
      lifts[first ? u : v] += excess;
    });
  }
  dissolve_blossoms_around(lifts.span());
  for (Vertex v = 0; v < vertices_; ++v) prices_[v] += lifts[v];
}

// A dissolved blossom hands half its price to each of its vertices, which leaves its inner edges as they were.
void WeightedSolver::dissolve_blossoms_around(std::span<const Units> lifts) {
  BitSet doomed(memory_, std::uint64_t{vertices_} * 3 / 2);
  for (Vertex v = 0; v < vertices_; ++v) {
    if (lifts[v] == 0) continue;
    for (Node node = forest_.link(v).parent; node != kNoNode && !doomed[node]; node = forest_.link(node).parent) {
      doomed.set(node);
    }
  }
  Units share = 0;
  const auto half_price = [&](Node node) { return doomed[node] ? forest_.blossom(node).price / 2 : 0; };
  const auto enter = [&](Node node) {
    if (forest_.is_blossom(node)) {
      share += half_price(node);
    } else {
      prices_[node] += share;
    }
  };
  forest_.for_each_outermost_blossom([&](Node root) {
    if (doomed[root]) forest_.walk(root, enter, [&](Node node) { share -= half_price(node); });
  });
  forest_.for_each_blossom([&](Node node) {
    if (doomed[node]) forest_.remove(node);
  });
}

void WeightedSolver::unmatch_slack_edges(const WeightedAdjacency& graph) {
  const Dual current = dual();
  for (Vertex v = 0; v < vertices_; ++v) {
    const Vertex u = mates_[v];
    if (u < v && current.excess(u, v, scale_.units(graph.find(v, u)->weight)) != 0) mates_[u] = mates_[v] = kNoVertex;
  }
}

bool WeightedSolver::search(const WeightedAdjacency& graph, bool may_give_up, const std::function<bool()>& stop) {
  auto states = PrimalDualSearch::load(memory_, prices_.span(), mates_.span(), forest_);
  prices_ = {};
  mates_ = {};
  bool solved = false;
  {
    PrimalDualSearch trees(memory_, graph, scale_, forest_, states.span(), stop);
    constexpr std::uint64_t kNoLimit = PrimalDualSearch::kNoLimit;
    solved = trees.search_singly(kStepsPerRoot, may_give_up ? vertices_ / kFarRootShare : kNoLimit);
    solved = solved && trees.search_together(may_give_up ? kStepsPerEdge * graph.edges() : kNoLimit);
  }
  prices_ = Array<Units>(memory_, vertices_);
  mates_ = Array<Vertex>(memory_, vertices_);
  PrimalDualSearch::store(states.span(), prices_.span(), mates_.span());
  return solved;
}

// From the outside in. A base fixes the matching of every cycle that holds it, and so the bases of their
// other children.
void WeightedSolver::match_inside_blossoms() {
  const auto set_base = [&](Node node, Vertex base) {
    if (forest_.is_blossom(node)) forest_.blossom(node).base = base;
  };
  BitSet done(memory_, std::uint64_t{vertices_} * 3 / 2);
  const auto enter = [&](Node outer) {
    if (!forest_.is_blossom(outer) || done[outer]) return;
    const Vertex base = forest_.blossom(outer).base;
    for (Node node = base; node != outer; node = forest_.link(node).parent) {
      done.set(node);
      set_base(node, base);
      forest_.match_cycle(node, [&](Node child) {
        const auto& link = forest_.link(child);
        mates_[link.from] = link.to;
        mates_[link.to] = link.from;
        set_base(child, link.from);
        set_base(link.next, link.to);
      });
    }
  };
  forest_.for_each_outermost_blossom([&](Node root) { forest_.walk(root, enter, [](Node) {}); });
}

}  // namespace matchstream
