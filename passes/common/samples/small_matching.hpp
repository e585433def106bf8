// The kernel for small matchings of Chitnis et al., "Kernelization via Sampling" (SODA 2016), for streams with
// deletions. Vertices are hashed into O(k) colours, and each pair of colours has an L0 sampler, which yields one of
// the edges that it holds at the end. A few repetitions keep a maximum matching, if that has at most k edges.
#pragma once

#include <array>
#include <cstdint>
#include <optional>

#include "common/estimators/interval.hpp"
#include "core/edge.hpp"

namespace matchstream {

class SmallMatching {
 public:
  /// Takes up to half of what the account has left. `paper_limit` is the k that --paper-constants asks for.
  SmallMatching(EstimateRun& run, double paper_limit);

  /// Inserts an absent edge or deletes a present one.
  void toggle(Edge edge);

  /// Solves the kernel, and narrows the finding by it. Returns whether the matching is small, in which case its size
  /// becomes the estimate.
  /// The sample that made the finding must have been freed, as the solver takes its place.
  bool refine(Finding& finding);

 private:
  static constexpr unsigned kRepetitions = 5;

  /// The XOR of the edges at one level of one sampler, and of their hashes, which shows whether just one is left.
  struct Cell {
    Vertex u;
    Vertex v;
    std::uint32_t check;
    [[nodiscard]] bool empty() const { return (u | v | check) == 0; }
  };
  struct Place {
    std::size_t cell;
    std::uint32_t check;
  };
  struct Shape {
    std::uint64_t limit;
    std::uint64_t colours;
    std::uint64_t pairs;
    std::uint64_t levels;
  };

  static Shape shape_for(std::uint64_t limit, const GraphInfo& graph);
  static Shape plan(EstimateRun& run, double paper_limit);
  [[nodiscard]] std::size_t cell_index(std::uint64_t level, unsigned repetition, std::uint64_t pair) const;
  [[nodiscard]] Place place(Edge edge, unsigned repetition) const;
  [[nodiscard]] std::optional<Edge> draw(unsigned repetition, std::uint64_t pair) const;
  [[nodiscard]] std::uint64_t match_samples() const;
  [[nodiscard]] std::uint64_t match_colours(unsigned repetition) const;

  EstimateRun* run_;
  Shape shape_;
  Array<Cell> cells_;
  std::array<std::uint64_t, kRepetitions> seeds_{};
};

}  // namespace matchstream
