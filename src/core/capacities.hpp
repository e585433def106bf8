// How many partners each vertex should have at least, and may have at most.
#pragma once

#include <algorithm>
#include <cstdint>
#include <numeric>

#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// A vertex's minimum and its capacity.
struct Load {
  std::uint32_t least = 0;
  std::uint32_t most = 1;
  friend bool operator==(const Load&, const Load&) = default;
};

class Capacities {
 public:
  /// `left` holds for every vertex of a graph without sides.
  explicit Capacities(const GraphInfo& graph, Load left = {}, Load right = {})
      : vertices_(graph.vertices),
        left_vertices_(graph.bipartite ? graph.left_vertices : graph.vertices),
        bipartite_(graph.bipartite),
        left_(left),
        right_(graph.bipartite ? right : left),
        are_default_(left_ == Load() && right_ == Load()) {}

  /// It takes 4 bytes per vertex once a capacity differs from its side's, and 4 more once a minimum does.
  void set(Vertex v, Load given, Account& memory) {
    const auto set_in = [&](Array<std::uint32_t>& each, std::uint32_t Load::* field) {
      if (load(v).*field == given.*field) return;
      if (each.empty()) {
        each = Array<std::uint32_t>(memory, vertices_, right_.*field);
        std::fill_n(each.begin(), left_vertices_, left_.*field);
      }
      each[v] = given.*field;
    };
    set_in(least_, &Load::least);
    set_in(most_, &Load::most);
  }
  /// After the last `set`.
  void settle() {
    are_default_ = true;
    for (Vertex v = 0; v < vertices_ && are_default_; ++v) are_default_ = load(v) == Load();
  }

  [[nodiscard]] Load load(Vertex v) const {
    const Load& usual = v < left_vertices_ ? left_ : right_;
    return {least_.empty() ? usual.least : least_[v], most_.empty() ? usual.most : most_[v]};
  }
  [[nodiscard]] std::uint32_t operator[](Vertex v) const { return load(v).most; }
  /// Every vertex has one place, which may stay empty.
  [[nodiscard]] bool are_default() const { return are_default_; }
  /// The sum of the minimums.
  [[nodiscard]] std::uint64_t required() const { return left().required + right().required; }

  struct Group {
    Vertex first;
    Vertex last;
    std::uint64_t places;    ///< The sum of their capacities,
    std::uint64_t required;  ///< and of their minimums.
  };
  /// Without sides, all vertices are on the left.
  [[nodiscard]] Group left() const { return group(0, left_vertices_, left_); }
  [[nodiscard]] Group right() const { return group(left_vertices_, vertices_, right_); }
  /// The vertices that a perfect matching fills: all, or the side with fewer places.
  [[nodiscard]] Group to_fill() const { return bipartite_ && right().places < left().places ? right() : left(); }
  /// No matching has more.
  [[nodiscard]] std::uint64_t most_pairs() const { return to_fill().places / (bipartite_ ? 1 : 2); }
  [[nodiscard]] bool are_filled_by(std::uint64_t pairs) const {
    return pairs * (bipartite_ ? 1 : 2) == to_fill().places;
  }

 private:
  [[nodiscard]] Group group(Vertex first, Vertex last, Load usual) const {
    const auto sum = [&](const Array<std::uint32_t>& each, std::uint64_t otherwise) {
      return each.empty() ? otherwise * (last - first)
                          : std::accumulate(each.data() + first, each.data() + last, std::uint64_t{0});
    };
    return {first, last, sum(most_, usual.most), sum(least_, usual.least)};
  }

  Vertex vertices_;
  Vertex left_vertices_;
  bool bipartite_;
  Load left_;
  Load right_;
  bool are_default_;
  Array<std::uint32_t> least_;
  Array<std::uint32_t> most_;
};

}  // namespace matchstream
