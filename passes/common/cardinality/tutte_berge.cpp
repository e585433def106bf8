#include "common/cardinality/tutte_berge.hpp"

#include <fmt/core.h>

#include <atomic>
#include <memory>

#include "common/trivial_bounds.hpp"

namespace matchstream {
namespace {

Vertex load(Vertex& slot) { return std::atomic_ref(slot).load(std::memory_order_relaxed); }

}  // namespace

TutteBerge::TutteBerge(const GraphInfo& graph, std::span<const Vertex> groups, SolveContext& context)
    : graph_(graph), parent_(context.memory, groups.size()) {
  context.for_vertices(groups.size(), [&](Vertex v) { parent_[v] = groups[v]; });
}

Vertex TutteBerge::find(Vertex v) {
  for (Vertex parent = load(parent_[v]); parent != v; parent = load(parent_[v])) {
    const Vertex grandparent = load(parent_[parent]);
    if (grandparent == parent) return parent;
    std::atomic_ref(parent_[v]).store(grandparent, std::memory_order_relaxed);
    v = grandparent;
  }
  return v;
}

/// New links point down, so each component ends at its lowest group whatever the threads do.
void TutteBerge::join(Vertex u, Vertex v) {
  if (load(parent_[u]) == kNoVertex || load(parent_[v]) == kNoVertex) return;
  while (true) {
    u = find(u);
    v = find(v);
    if (u == v) return;
    Vertex high = std::max(u, v);
    if (std::atomic_ref(parent_[high]).compare_exchange_weak(high, std::min(u, v), std::memory_order_relaxed)) return;
  }
}

void TutteBerge::visit(const EdgeBlock& block) {
  constexpr std::size_t kAhead = 24;
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (i + kAhead < block.size()) {
      __builtin_prefetch(&parent_[block.u[i + kAhead]]);
      __builtin_prefetch(&parent_[block.v[i + kAhead]]);
    }
    const Vertex above_u = load(parent_[block.u[i]]);
    const Vertex above_v = load(parent_[block.v[i]]);
    if ((above_u != above_v) & (above_u != kNoVertex) & (above_v != kNoVertex)) join(block.u[i], block.v[i]);
  }
}

void TutteBerge::merge(Peers& peers) {
  peers.merge_rows(parent_.span(), 1, [&](std::size_t v, std::span<const Vertex> theirs) {
    if (theirs[0] != kNoVertex) join(v, theirs[0]);
  });
}

std::uint64_t TutteBerge::conclude(SolveContext& context) {
  context.for_vertices(parent_.size(), [&](Vertex v) {
    Vertex root = load(parent_[v]);
    if (root == kNoVertex) return;
    while (load(parent_[root]) != root) root = load(parent_[root]);
    std::atomic_ref(parent_[v]).store(root, std::memory_order_relaxed);
  });
  if (graph_.bipartite) return cover_smaller_sides(context);

  BitSet odd(context.memory, parent_.size());
  std::uint64_t bound = 0;
  for (const Vertex root : parent_) {
    context.poll();
    const bool in_barrier = root == kNoVertex;
    const Vertex at = in_barrier ? 0 : root;
    const bool was_odd = odd[at];
    bound += in_barrier | was_odd;
    odd.assign(at, was_odd == in_barrier);
  }
  return bound;
}

/// Moves the smaller side of each component into the barrier, which leaves no edge outside it.
std::uint64_t TutteBerge::cover_smaller_sides(SolveContext& context) {
  const std::uint64_t left = graph_.left_vertices;
  Array<std::int32_t> left_surplus(context.memory, left);  // By root: a component with an edge has a left one.
  for (Vertex v = 0; v < parent_.size(); ++v) {
    if (parent_[v] >= left) continue;
    std::int32_t& surplus = left_surplus[parent_[v]];
    // Saturating may pick the larger side of a huge component, which is still a cover.
    surplus = std::clamp<std::int64_t>(std::int64_t{surplus} + (v < left ? 1 : -1), INT32_MIN, INT32_MAX);
  }
  return context.sum(parent_.size(), [&](Vertex v) {
    const Vertex root = parent_[v];
    const bool covers = root == kNoVertex || (root < left && (v < left) == (left_surplus[root] <= 0));
    parent_[v] = covers ? kNoVertex : v;
    return covers;
  });
}

Certificate TutteBerge::certificate() && {
  return [roots = std::make_shared<Array<Vertex>>(std::move(parent_))](CertificateWriter& out) {
    Array<Vertex>& root = *roots;
    // A component of one vertex needs no line, so a root is written when another of its vertices comes.
    constexpr Vertex kWritten = kNoVertex - 1;
    std::string set;
    for (Vertex v = 0, last_root = kNoVertex; v < root.size(); ++v) {
      if (root[v] == kNoVertex) {
        out.line("cover", v);
      } else if (root[v] != v && root[v] != kWritten) {
        if (std::exchange(last_root, root[v]) != root[v]) set = fmt::format("set\t{}", root[v]);
        if (std::exchange(root[root[v]], kWritten) != kWritten) out.line(set, root[v]);
        out.line(set, v);
      }
    }
    for (Vertex v = 0; v < root.size(); ++v) {
      if (root[v] == kWritten) root[v] = v;
    }
  };
}

Certificate cover_certificate(BitSet cover, std::uint64_t vertices) {
  return [kept = std::make_shared<BitSet>(std::move(cover)), vertices](CertificateWriter& out) {
    for (Vertex v = 0; v < vertices; ++v) {
      if ((*kept)[v]) out.line("cover", v);
    }
  };
}

Certificate trivial_tutte_berge(const GraphInfo& graph) {
  return [graph](CertificateWriter& out) {
    if (graph.edges == 0) return;
    const bool left_is_smaller = most_pairs(graph) == graph.left_vertices;
    for (Vertex v = 0; v < graph.vertices; ++v) {
      if (!graph.bipartite) {
        out.line("set\t0", v);
      } else if ((v < graph.left_vertices) == left_is_smaller) {
        out.line("cover", v);
      }
    }
  };
}

}  // namespace matchstream
