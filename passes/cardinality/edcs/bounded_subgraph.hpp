// The subgraph H of edcs: no edge's two ends have degrees that add up to more than β.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"

namespace matchstream::edcs {

class BoundedSubgraph {
 public:
  static std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t beta) {
    return vertices * (sizeof(Degree) + max_degree(vertices, beta) * sizeof(Vertex));
  }
  static constexpr std::uint64_t kMaxBeta = UINT16_MAX;

  /// An edge is underfull while its degrees add up to less than `full`, which is below β.
  BoundedSubgraph(Account& account, std::uint64_t vertices, unsigned beta, unsigned full)
      : beta_(beta),
        full_(full),
        width_(max_degree(vertices, beta)),
        degree_(account, vertices),
        neighbours_(account, vertices * width_) {}

  [[nodiscard]] bool underfull(Edge edge) const { return unsigned{degree_[edge.u]} + degree_[edge.v] < full_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// Adds an underfull edge, and removes edges that it makes overfull.
  void insert(Edge edge) {
    neighbours_[edge.u * width_ + degree_[edge.u]++] = edge.v;
    neighbours_[edge.v * width_ + degree_[edge.v]++] = edge.u;
    ++size_;
    relieve(edge.u);
    relieve(edge.v);
  }

  template <class Visit>
  void for_each_edge(Visit visit) {
    for (Vertex u = 0; u < degree_.size(); ++u) {
      for (const Vertex v : neighbours(u)) {
        if (u < v) visit(Edge{u, v});
      }
    }
  }

 private:
  using Degree = std::uint16_t;

  static std::uint64_t max_degree(std::uint64_t vertices, std::uint64_t beta) { return std::min(vertices, beta - 1); }
  std::span<Vertex> neighbours(Vertex v) { return neighbours_.span().subspan(v * width_, degree_[v]); }

  // The vertex gained one edge, so losing one is enough.
  void relieve(Vertex u) {
    for (const Vertex v : neighbours(u)) {
      if (unsigned{degree_[u]} + degree_[v] <= beta_) continue;
      unlink(u, v);
      unlink(v, u);
      --size_;
      return;
    }
  }

  void unlink(Vertex from, Vertex to) {
    const std::span list = neighbours(from);
    *std::ranges::find(list, to) = list.back();
    --degree_[from];
  }

  unsigned beta_;
  unsigned full_;
  std::uint64_t width_;
  Array<Degree> degree_;
  Array<Vertex> neighbours_;  // A row of `width_` for each vertex.
  std::uint64_t size_ = 0;
};

}  // namespace matchstream::edcs
