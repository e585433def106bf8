// Which neighbours a vertex should sample: one number per vertex that is added to its sampling keys. Low keys win.
//
// Even vertices get a low bias and odd ones a high one, as in the Gallai-Edmonds dual. That alone shows only the
// tightest bottleneck, and a chain of them would take a pass each. So depth in the search forest grades the bias: a
// shallow even vertex and a deep odd one are favoured, because an edge between them is a short cut past a bottleneck
// that is not the tightest yet. Biases add up over the solves, which guides the vertices that the last search did not
// reach. A high degree raises the bias, as such a vertex has other offers.
#pragma once

#include <bit>
#include <cstdint>

#include "run.hpp"
#include "solve/alternating_forest.hpp"

namespace matchstream::certified {

/// In units of bias, with 16 bits of fraction. A float's bits are its logarithm, near enough, and the same everywhere.
inline std::uint32_t key_logarithm(std::uint32_t x) {
  return (std::bit_cast<std::uint32_t>(static_cast<float>(x | 1)) - std::bit_cast<std::uint32_t>(1.0F)) >> 5;
}

/// A bias is a logarithm, in quarters of a doubling: a neighbour with 4 more is half as likely to be chosen.
class SamplingBias {
 public:
  /// One solve moves a bias by at most this, and an eighth is forgotten at each, so it stays within 8 times it.
  static constexpr int kLargestStep = 1920;
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) { return 3 * vertices; }

  explicit SamplingBias(MeteredScanner& scanner);
  void learn(AlternatingForest& forest);
  /// From 0 to below 31,000.
  [[nodiscard]] std::uint16_t operator[](Vertex v) const {
    return 8 * kLargestStep + 8 + 2 * log_degree_[v] + from_duals_[v];
  }
  /// At least twice the mean degree. Such a vertex is nearly always odd.
  [[nodiscard]] bool is_hub(Vertex v) const { return log_degree_[v] >= hub_log_degree_; }
  [[nodiscard]] Vertex vertices() const { return log_degree_.size(); }

 private:
  Array<std::uint8_t> log_degree_;  // All 0 if the stream has no degrees.
  Array<std::int16_t> from_duals_;
  std::uint8_t hub_log_degree_;
};

}  // namespace matchstream::certified
