#include "estimators/one_scan/remainder.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace matchstream::one_scan {
namespace {

/// A step is repeated while it gains more than this share of what there is.
constexpr std::uint64_t kWorthARound = 256;
constexpr int kMostRounds = 6;

template <class Combine>
std::uint64_t count_bits(const BitSet& a, const BitSet& b, Combine combine) {
  std::uint64_t ones = 0;
  for (std::size_t i = 0; i < a.words().size(); ++i) ones += std::popcount(combine(a.words()[i], b.words()[i]));
  return ones;
}

}  // namespace

Remainder::Remainder(Sketch sketch, const GraphInfo& graph, Account& memory)
    : sketch_(std::move(sketch)),
      graph_(graph),
      memory_(memory),
      present_(memory, graph.vertices),
      matched_(memory, graph.vertices),
      links_(memory, graph.vertices) {
  present_.set_first(graph.vertices);
}

Bounds Remainder::bounds(const std::function<void()>& poll) {
  const auto repeat = [&](auto step) {
    std::uint64_t total = 0;
    for (int round = 0; round < kMostRounds; ++round) {
      poll();
      const std::uint64_t gain = step();
      total += gain;
      if (gain <= (total + sketch_.pairs.size()) / kWorthARound) break;
    }
    return total;
  };
  const std::uint64_t forced = repeat([&] { return force_leaves(); });
  present_.assign_each(0, graph_.vertices, [&](std::uint64_t v) { return sketch_.degrees[v] != 0 && present_[v]; });
  poll();
  const std::uint64_t upper = std::min({cover_without_thin(), halves_of_components(), complete_and_cover()});
  repeat([&] { return sketch_.pairs.size() < upper ? augment() : 0; });
  return {forced, forced + sketch_.pairs.size(), forced + upper};
}

std::uint64_t Remainder::force_leaves() {
  std::uint64_t forced = 0;
  // A degree that is not up to date is too high, so a leaf is surely one.
  for (const Edge edge : sketch_.kept.span()) {
    const auto is_leaf = [&](Vertex v) { return sketch_.thin[v] && sketch_.degrees[v] == 1; };
    if (!present_[edge.u] || !present_[edge.v] || !(is_leaf(edge.u) || is_leaf(edge.v))) continue;
    present_.reset(edge.u);
    present_.reset(edge.v);
    ++forced;
  }
  sketch_.kept.keep_if([&](Edge edge) {
    if (present_[edge.u] && present_[edge.v]) return true;
    const Vertex other = present_[edge.u] ? edge.u : edge.v;
    if (sketch_.thin[other]) --sketch_.degrees[other];
    return false;
  });
  return forced;
}

/// The ends of the greedy pairs cover the edges that were not kept. A pair that lost an end to a forced one still
/// adds the other, so this bound with the forced pairs is at most twice the matching with them.
std::uint64_t Remainder::complete_and_cover() {
  BitSet cover(memory_, graph_.vertices);
  sketch_.pairs.keep_if([&](Edge pair) {
    const bool whole = present_[pair.u] && present_[pair.v];
    for (const Vertex end : {pair.u, pair.v}) {
      cover.set(end);
      matched_.assign(end, whole);
    }
    return whole;
  });
  take_free_edges();
  for (const Edge edge : sketch_.kept.span()) {
    if (cover[edge.u] || cover[edge.v]) continue;
    const bool prefers_u =
        matched_[edge.u] && (!matched_[edge.v] || sketch_.degrees[edge.u] >= sketch_.degrees[edge.v]);
    cover.set(prefers_u ? edge.u : edge.v);
  }
  return count_bits(cover, present_, std::bit_and());
}

std::uint64_t Remainder::cover_without_thin() {
  BitSet cover(memory_, graph_.vertices);
  std::ranges::transform(sketch_.thin.words(), cover.words().begin(), std::bit_not());
  for (const Edge edge : sketch_.kept.span()) {
    if (!cover[edge.u] && !cover[edge.v])
      cover.set(sketch_.degrees[edge.u] >= sketch_.degrees[edge.v] ? edge.u : edge.v);
  }
  return count_bits(cover, present_, std::bit_and());
}

std::uint64_t Remainder::halves_of_components() {
  // Only an edge between thin vertices can be in a component of its own.
  const BitSet& thin = sketch_.thin;
  const auto root = [&](Vertex v) {
    for (; links_[v] != 0; v = links_[v] - 1) {
      if (const Vertex above = links_[links_[v] - 1]; above != 0) links_[v] = above;
    }
    return v;
  };
  BitSet marks(memory_, graph_.vertices);  // The thin vertices that have a neighbour which is not.
  for (const Edge edge : sketch_.kept.span()) {
    if (thin[edge.u] != thin[edge.v]) {
      marks.set(thin[edge.u] ? edge.u : edge.v);
    } else if (const Vertex a = root(edge.u), b = root(edge.v); a != b) {
      links_[std::max(a, b)] = std::min(a, b) + 1;
    }
  }
  // Links point down, so going down passes each tree's marks and parities on to its root.
  BitSet& odd = matched_;
  std::uint64_t odd_components = 0;
  std::uint64_t left = 0;
  for (std::size_t word = present_.words().size(); word-- > 0;) {
    for (std::uint64_t rest = present_.words()[word] & thin.words()[word]; rest != 0; rest ^= std::bit_floor(rest)) {
      const std::uint64_t v = 64 * word + std::bit_width(rest) - 1;
      const bool is_odd = !odd[v];
      if (const Vertex link = std::exchange(links_[v], 0); link != 0) {
        odd.assign(link - 1, odd[link - 1] != is_odd);
        if (marks[v]) marks.set(link - 1);
      } else if (is_odd && !marks[v]) {
        ++odd_components;
      }
    }
  }
  odd.clear();
  const std::uint64_t vertices = present_.count();
  const std::uint64_t halves = (vertices - odd_components) / 2;
  if (!graph_.bipartite) return halves;
  present_.for_each([&](std::uint64_t v) { left += v < graph_.left_vertices ? 1 : 0; });
  return std::min({halves, left, vertices - left});
}

void Remainder::take_free_edges() {
  for (const Edge edge : sketch_.kept.span()) {
    if (matched_[edge.u] || matched_[edge.v]) continue;
    matched_.set(edge.u);
    matched_.set(edge.v);
    sketch_.pairs.add(edge);
  }
}

std::uint64_t Remainder::augment() {
  // An edge between matched vertices stays one. Half of the vertices take their first free neighbour and half their
  // last, so that fewer want the same.
  sketch_.kept.keep_if([&](Edge edge) {
    if (matched_[edge.u] == matched_[edge.v]) return false;
    const auto [from, to] = matched_[edge.u] ? edge : Edge{edge.v, edge.u};
    if (links_[from] == 0 || from % 2 == 0 || matched_[links_[from] - 1]) links_[from] = to + 1;
    return true;
  });
  const std::size_t before = sketch_.pairs.size();
  for (Edge& pair : sketch_.pairs.span()) {
    const Vertex a = links_[pair.u] - 1;
    const Vertex b = links_[pair.v] - 1;
    if (a == kNoVertex || b == kNoVertex || a == b || matched_[a] || matched_[b]) continue;
    matched_.set(a);
    matched_.set(b);
    sketch_.pairs.add({pair.v, b});
    pair.v = a;
  }
  return sketch_.pairs.size() - before;
}

}  // namespace matchstream::one_scan
