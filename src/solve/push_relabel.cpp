#include "solve/push_relabel.hpp"

#include <algorithm>
#include <utility>

#include "core/bit_set.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kFar = UINT32_MAX - 1;

class PushRelabel {
 public:
  PushRelabel(const Adjacency& graph, std::span<Vertex> mate, Account& memory, Interruption& interruption)
      : graph_(&graph),
        mate_(mate),
        interruption_(&interruption),
        colour_(memory, mate.size()),
        distance_(memory, mate.size()),
        queue_(memory, mate.size()),
        movers_(memory, mate.size()) {}

  void run() {
    // Odd cycles can make a distance a false promise, so without gains such a graph is soon given up.
    const std::uint64_t patience = colour_in_two() ? UINT64_MAX : 3;
    for (Vertex v = 0; v < mate_.size(); ++v) {
      if (mate_[v] == kNoVertex && colour_[v]) movers_[moving_++] = v;
    }
    for (std::uint64_t idle = 0; moving_ > 0 && idle < patience;) {
      relabel();
      idle = push_for_a_while() > 0 ? 0 : idle + 1;
    }
  }

 private:
  /// Colours along a spanning forest, and returns whether every edge joins the two colours.
  bool colour_in_two() {
    bool bipartite = true;
    std::size_t queued = 0;
    for (Vertex start = 0, next = 0; start < mate_.size(); ++start) {
      if (std::exchange(distance_[start], 1) == 0) queue_[queued++] = start;
      for (; next < queued; ++next) {
        interruption_->poll();
        graph_->prefetch({&queue_[next], queued - next}, distance_.data());
        const Vertex u = queue_[next];
        for (const Vertex v : (*graph_)[u]) {
          if (std::exchange(distance_[v], 1) == 0) {
            if (!colour_[u]) colour_.set(v);
            queue_[queued++] = v;
          }
          bipartite &= colour_[u] != colour_[v];
        }
      }
    }
    return bipartite;
  }

  /// A vertex's distance is the number of vertices displaced, at best, by taking it.
  void relabel() {
    distance_.fill(kFar);
    for (const Vertex v : std::span(movers_.data(), moving_)) {
      if (mate_[v] == kNoVertex) distance_[v] = 0;
    }
    std::size_t queued = 0;
    for (Vertex v = 0; v < mate_.size(); ++v) {
      if (mate_[v] == kNoVertex && std::exchange(distance_[v], 0) != 0 && !colour_[v]) queue_[queued++] = v;
    }
    for (std::size_t next = 0; next < queued; ++next) {
      interruption_->poll();
      graph_->prefetch({&queue_[next], queued - next}, mate_.data());
      const std::uint32_t further = distance_[queue_[next]] + 1;
      for (const Vertex displaced : (*graph_)[queue_[next]]) {
        const Vertex taken = mate_[displaced];
        if (taken == kNoVertex || distance_[taken] != kFar) continue;
        distance_[taken] = further;
        queue_[queued++] = taken;
      }
    }
  }

  /// Distances go stale as vertices move, so a round lasts about as long as a relabelling. Returns the pairs gained.
  std::uint64_t push_for_a_while() {
    std::uint64_t gained = 0;
    for (std::uint64_t pushes = 0; moving_ > 0 && pushes <= mate_.size() / 4;) {
      const std::size_t count = std::exchange(moving_, 0);
      for (std::size_t i = 0; i < count; ++i) {
        interruption_->poll();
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
  Interruption* interruption_;
  BitSet colour_;
  Array<std::uint32_t> distance_;
  Array<Vertex> queue_;
  Array<Vertex> movers_;
  std::size_t moving_ = 0;
};

}  // namespace

void push_relabel(const Adjacency& graph, std::span<Vertex> mate, Account& memory, Interruption& interruption) {
  PushRelabel(graph, mate, memory, interruption).run();
}

}  // namespace matchstream
