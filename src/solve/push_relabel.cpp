#include "solve/push_relabel.hpp"

#include <algorithm>
#include <utility>

#include "core/random.hpp"
#include "solve/arc_walk.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kFar = UINT32_MAX - 1;
constexpr std::uint64_t kWorthwhileGain = 64;
constexpr std::size_t kRequested = 256;

class PushRelabel {
 public:
  PushRelabel(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context, const BitSet* settled)
      : graph_(&graph),
        mate_(mate),
        context_(&context),
        settled_(settled),
        walk_(graph, context),
        colour_(context.memory, mate.size()),
        seen_(context.memory, mate.size()),
        distance_(context.memory, mate.size()),
        queue_(context.memory, mate.size()),
        movers_(context.memory, mate.size()) {}

  std::uint64_t run(std::uint64_t left_vertices) {
    colour_.set_first(left_vertices);
    const bool two_sides = left_vertices != 0 || colour_in_two();
    std::uint64_t gained = 0;
    for (std::uint64_t round = 0;; ++round) {
      if (round == 0 || !two_sides) choose_movers(two_sides, round);
      const std::uint64_t movers = moving_;
      if (movers == 0) return gained;
      relabel(two_sides);
      const std::uint64_t pairs = push_for_a_while();
      gained += pairs;
      // Odd cycles can make a distance a false promise, so such a graph is given up once a round gains little.
      if (!two_sides && pairs < std::min(kWorthwhileGain, movers / 4 + 1)) return gained;
    }
  }

 private:
  void see_only_the_settled() {
    seen_.clear();
    if (settled_ != nullptr) std::ranges::copy(settled_->words(), seen_.words().begin());
  }

  /// One step of a breadth-first search, from `queue_[next]`; returns where the next starts. `discover(u, v)` is told
  /// of each new v, and may enqueue.
  template <class Prefetch, class Discover>
  std::size_t search_on(std::size_t next, const Prefetch& prefetch, const Discover& discover) {
    const std::span frontier = walk_.take({&queue_[next], queued_ - next});
    const auto visit = [&](Vertex u, Vertex v) {
      if (seen_[v]) return;
      seen_.set(v);
      discover(u, v);
    };
    walk_(frontier, [&](Vertex v) { return !seen_[v]; }, prefetch, visit);
    return next + frontier.size();
  }

  /// Colours along a spanning forest, and returns whether every edge joins the two colours. Most other graphs show an
  /// odd cycle early, so it looks for one whenever the coloured part has grown fourfold.
  bool colour_in_two() {
    see_only_the_settled();
    const auto is_coloured = [&](Vertex v) { return seen_[v] && (settled_ == nullptr || !(*settled_)[v]); };
    const auto has_odd_edge = [&](Vertex u) {
      return is_coloured(u) &&
             std::ranges::any_of((*graph_)[u], [&](Vertex v) { return colour_[u] == colour_[v] && is_coloured(v); });
    };
    const auto discover = [&](Vertex u, Vertex v) {
      colour_.assign(v, !colour_[u]);
      queue_[queued_++] = v;
    };
    std::size_t next_look = mate_.size() / 256 + 1;
    std::size_t next = 0;
    for (Vertex start = 0; start < mate_.size(); ++start) {
      if (seen_[start]) continue;
      seen_.set(start);
      queue_[queued_++] = start;
      while (next < queued_) {
        next = search_on(next, [](Vertex) {}, discover);
        if (next < next_look) continue;
        if (context_->sum(mate_.size(), has_odd_edge) != 0) return false;
        next_look = 4 * next;
      }
    }
    return context_->sum(mate_.size(), has_odd_edge) == 0;
  }

  /// The free vertices of one side; or without sides, one at random of every two.
  void choose_movers(bool two_sides, std::uint64_t round) {
    moving_ = 0;
    for (Vertex v = 0, free = 0; v < mate_.size(); ++v) {
      if (mate_[v] != kNoVertex) continue;
      if (!two_sides) colour_.assign(v, ((hash(round, free / 2) ^ free) & 1) != 0);
      ++free;
      if (colour_[v]) movers_[moving_++] = v;
    }
  }

  /// A vertex's distance is the number of vertices displaced, at best, by taking it. Unless it must label
  /// `everywhere`, it stops when every mover has a way.
  void relabel(bool everywhere) {
    context_->for_vertices(mate_.size(), [&](Vertex v) { distance_[v] = kFar; });
    for (const Vertex v : std::span(movers_.data(), moving_)) {
      if (mate_[v] == kNoVertex) distance_[v] = 0;
    }
    queued_ = 0;
    for (Vertex v = 0; v < mate_.size(); ++v) {
      if (mate_[v] == kNoVertex && std::exchange(distance_[v], 0) != 0 && !colour_[v]) queue_[queued_++] = v;
    }
    see_only_the_settled();
    const auto prefetch = [&](Vertex v) __attribute__((always_inline)) { __builtin_prefetch(&mate_[v]); };
    std::size_t lost = moving_;
    const auto discover = [&](Vertex u, Vertex displaced) {
      const Vertex taken = mate_[displaced];
      if (taken == kNoVertex) {
        lost -= !everywhere && colour_[displaced];
        return;
      }
      distance_[taken] = distance_[u] + 1;
      queue_[queued_++] = taken;
    };
    for (std::size_t next = 0; next < queued_ && lost != 0;) next = search_on(next, prefetch, discover);
  }

  /// Distances go stale as vertices move, so a round lasts about as long as a relabelling. Returns the pairs gained.
  std::uint64_t push_for_a_while() {
    std::uint64_t gained = 0;
    for (std::uint64_t pushes = 0; moving_ > 0 && pushes <= mate_.size() / 4;) {
      const std::size_t count = std::exchange(moving_, 0);
      graph_->arrange({movers_.data(), count});
      for (std::size_t i = 0; i < count; ++i) {
        context_->poll();
        if (i % kRequested == 0) graph_->request({&movers_[i], std::min(count - i, kRequested)});
        graph_->prefetch({&movers_[i], count - i}, distance_.data());
        if (mate_[movers_[i]] == kNoVertex && push(movers_[i])) ++gained;
      }
      pushes += count;
    }
    return gained;
  }

  bool push(Vertex u) {
    Vertex nearest = kNoVertex;
    std::uint32_t best = kFar;
    std::uint32_t second = kFar;
    for (const Vertex v : (*graph_)[u]) {
      const std::uint32_t distance = distance_[v];
      second = std::min(second, std::max(best, distance));
      nearest = distance < best ? v : nearest;
      best = std::min(best, distance);
    }
    if (best >= mate_.size()) return false;

    const Vertex displaced = std::exchange(mate_[nearest], u);
    mate_[u] = nearest;
    distance_[nearest] = std::min(second + 1, kFar);
    distance_[u] = kFar;
    if (displaced == kNoVertex) return true;
    mate_[displaced] = kNoVertex;
    distance_[displaced] = 0;
    movers_[moving_++] = displaced;
    return false;
  }

  const Adjacency* graph_;
  std::span<Vertex> mate_;
  SolveContext* context_;
  const BitSet* settled_;
  ArcWalk walk_;
  BitSet colour_;
  BitSet seen_;
  Array<std::uint32_t> distance_;
  Array<Vertex> queue_;
  std::size_t queued_ = 0;
  Array<Vertex> movers_;
  std::size_t moving_ = 0;
};

}  // namespace

std::uint64_t push_relabel(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context,
                           std::uint64_t left_vertices, const BitSet* settled) {
  return PushRelabel(graph, mate, context, settled).run(left_vertices);
}

}  // namespace matchstream
