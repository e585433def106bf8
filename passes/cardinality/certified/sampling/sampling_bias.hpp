// Which neighbours a vertex should sample: one number per vertex that is added to its sampling keys. Low keys win.
//
// Even vertices get a low bias and odd ones a high one, as in the Gallai-Edmonds dual. That alone shows only the
// tightest bottleneck, and a chain of them would take a pass each. So depth in the search forest grades the bias: a
// shallow even vertex and a deep odd one are favoured, because an edge between them is a short cut past a bottleneck
// that is not the tightest yet. Biases add up over the solves, which guides the vertices that the last search did not
// reach. A high degree raises the bias, as such a vertex has other offers.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <optional>

#include "core/ranked_bits.hpp"
#include "run.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream::certified {

/// In units of bias, with 16 bits of fraction. A float's bits are its logarithm, near enough, and the same everywhere.
/// `x` is below 2^31.
inline std::uint32_t key_logarithm(std::uint32_t x) {
  return (std::bit_cast<std::uint32_t>(static_cast<float>(static_cast<std::int32_t>(x | 1))) -
          std::bit_cast<std::uint32_t>(1.0F)) >>
         5;
}

/// Which edges a pass looks at: all those of the vertices of low degree, and a random share of the others.
struct Thinning {
  unsigned log_degree = 0;           ///< Low is below this.
  std::uint32_t share = UINT32_MAX;  ///< Of 2^32.

  [[nodiscard]] bool keeps_all() const { return share == UINT32_MAX; }
};

/// A bias is a logarithm, in quarters of a doubling: a neighbour with 4 more is half as likely to be chosen.
class SamplingBias {
 public:
  /// One solve moves a bias by at most this, and an eighth is forgotten at each, so it stays within 8 times it.
  static constexpr int kLargestStep = 960;
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return 3 * vertices; }

  SamplingBias(MeteredScanner& scanner, SolveContext& context);
  void learn(const AlternatingForest& forest, SolveContext& context);
  void shrink(const RankedBits& staying, SolveContext& context);
  /// Above 0 and below 2^14.
  [[nodiscard]] std::uint16_t operator[](Vertex v) const {
    return 8 * kLargestStep + 8 + kDegreePower * log_degree_[v] + from_duals_[v];
  }
  [[nodiscard]] Vertex vertices() const { return log_degree_.size(); }

  /// The one that leaves fewest edges, such that a vertex is left with none at a chance of e^-`candidates`.
  [[nodiscard]] Thinning thinning(double candidates) const;
  /// Only the edges of the vertices up to this degree, if those are a good part of all vertices.
  [[nodiscard]] std::optional<Thinning> only_degrees_up_to(std::size_t degree) const;
  [[nodiscard]] bool is_below(Vertex v, Thinning thinning) const { return log_degree_[v] < thinning.log_degree; }

 private:
  static constexpr int kDegreePower = 4;

  struct DegreeClass {
    std::uint64_t vertices = 0;
    std::uint64_t arcs = 0;
  };

  Array<std::uint8_t> log_degree_;  // All 0 if the stream has no degrees.
  Array<std::int16_t> from_duals_;
  std::array<DegreeClass, 128> classes_{};  // By log_degree_.
};

}  // namespace matchstream::certified
