#include "solve/weighted/components.hpp"

#include <algorithm>
#include <cstdint>

#include "core/wide_integer.hpp"
#include "solve/weighted/local_order.hpp"

namespace matchstream {
namespace {

/// Tarjan's algorithm, without recursion. A right vertex stands for its pair. A component's height is above that of
/// each one that it points to. It is 0 if a free left vertex leads there, and kTop if it leads to a free right vertex.
class Heights {
 public:
  static constexpr std::uint32_t kTop = UINT32_MAX - 1;

  Heights(const WeightedAdjacency& graph, Vertex left_vertices, std::span<const Vertex> mates, SolveContext& context)
      : graph_(graph),
        mates_(mates),
        context_(context),
        marks_(context.memory, mates.size()),
        path_(context.memory, mates.size() - left_vertices),
        open_(context.memory, mates.size() - left_vertices) {
    for (Vertex u = 0; u < left_vertices; ++u) {
      if (mates[u] == kNoVertex) flood_from(u);
    }
    for (Vertex v = left_vertices; v < mates.size(); ++v) {
      if (marks_[v].low == 0) search_from(v);
    }
  }

  [[nodiscard]] std::uint32_t of(Vertex right) const { return marks_[right].height; }
  /// Of those below kTop.
  [[nodiscard]] std::uint32_t greatest() const { return greatest_; }

 private:
  static constexpr std::uint32_t kDone = UINT32_MAX;

  struct Mark {
    std::uint32_t low;  // 0 before its visit, and kDone once its component is known.
    std::uint32_t height;
  };
  struct Visit {
    Vertex vertex;
    std::uint32_t number;
    std::uint32_t followed;
  };

  [[nodiscard]] std::span<const WeightedArc> arcs_of_pair(Vertex right) const {
    return mates_[right] == kNoVertex ? std::span<const WeightedArc>() : graph_.arcs(mates_[right]);
  }

  void flood_from(Vertex free) {
    for (std::span arcs = graph_.arcs(free);; arcs = arcs_of_pair(open_[--opened_])) {
      context_.poll(arcs.size());
      for (const WeightedArc& arc : arcs) {
        if (std::exchange(marks_[arc.to].low, kDone) == 0) open_[opened_++] = arc.to;
      }
      if (opened_ == 0) return;
    }
  }

  void search_from(Vertex root) {
    std::size_t depth = 0;
    const auto enter = [&](Vertex v) {
      marks_[v] = {++visited_, mates_[v] == kNoVertex ? kTop : 1};
      path_[depth++] = {v, visited_, 0};
      open_[opened_++] = v;
      if (mates_[v] != kNoVertex) graph_.prefetch_neighbours(mates_[v], marks_.data());
    };
    const auto learn = [](Mark& own, const Mark& theirs) {
      const std::uint32_t above = std::min(theirs.height + (theirs.low == kDone ? 1 : 0), kTop);
      own = {std::min(own.low, theirs.low), std::max(own.height, above)};
    };
    for (enter(root); depth != 0;) {
      Visit& visit = path_[depth - 1];
      Mark& mark = marks_[visit.vertex];
      context_.poll();
      if (const std::span arcs = arcs_of_pair(visit.vertex); visit.followed < arcs.size()) {
        const Vertex next = arcs[visit.followed++].to;
        marks_[next].low == 0 ? enter(next) : learn(mark, marks_[next]);
        continue;
      }
      if (mark.low == visit.number) {
        const Mark done{kDone, mark.height};
        if (done.height != kTop) greatest_ = std::max(greatest_, done.height);
        while (mark.low != kDone) marks_[open_[--opened_]] = done;
      }
      if (--depth != 0) learn(marks_[path_[depth - 1].vertex], mark);
    }
  }

  const WeightedAdjacency& graph_;
  std::span<const Vertex> mates_;
  SolveContext& context_;
  Array<Mark> marks_;
  Array<Visit> path_;
  Array<Vertex> open_;  // Visited, and in no component yet.
  std::size_t opened_ = 0;
  std::uint32_t visited_ = 0;
  std::uint32_t greatest_ = 0;
};

}  // namespace

// A left vertex pays the fraction height / top of its greatest gain, and a right vertex the rest of its own.
template <class Units>
void price_by_components(const WeightedAdjacency& graph, Vertex left_vertices, const PairList& largest,
                         std::span<Units> prices, SolveContext& context) {
  // A random graph with a perfect matching is nearly one component, which would be slow to find.
  std::uint64_t ends = 0;
  largest([&](const WeightedEdge&) { ends += 2; });
  if (ends == prices.size() && !has_locality(graph, context)) return;

  Array<Vertex> mates(context.memory, prices.size(), kNoVertex);
  largest([&](const WeightedEdge& pair) {
    if (graph.find(pair.u, pair.v) != nullptr) std::tie(mates[pair.u], mates[pair.v]) = std::pair(pair.v, pair.u);
  });
  const Heights heights(graph, left_vertices, mates.span(), context);
  const std::uint32_t top = heights.greatest() + 1;
  context.unstoppable().for_vertices(prices.size(), [&](Vertex v) {
    const Vertex right = v < left_vertices ? mates[v] : v;
    const std::uint32_t height = right == kNoVertex ? 0 : std::min(heights.of(right), top);
    const std::uint32_t part = v < left_vertices ? height : top - height;
    prices[v] = static_cast<Units>((Int128{2 * prices[v]} * part + top - 1) / top);
  });
}

template void price_by_components(const WeightedAdjacency&, Vertex, const PairList&, std::span<std::int64_t>,
                                  SolveContext&);
template void price_by_components(const WeightedAdjacency&, Vertex, const PairList&, std::span<Int128>, SolveContext&);

}  // namespace matchstream
