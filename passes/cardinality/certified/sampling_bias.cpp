#include "cardinality/certified/sampling_bias.hpp"

#include <algorithm>

namespace matchstream::certified {
namespace {

std::uint8_t log_degree(std::uint64_t degree) {
  return key_logarithm(2 * std::min<std::uint64_t>(degree, 1U << 30)) >> 16;
}

}  // namespace

SamplingBias::SamplingBias(MeteredScanner& scanner)
    : log_degree_(scanner.memory(), scanner.graph().vertices),
      from_duals_(scanner.memory(), vertices()),
      hub_log_degree_(log_degree(4 * scanner.graph().edges / vertices() + 4)) {
  Array<std::uint32_t> degrees(scanner.memory(), vertices());
  if (scanner.read_degrees(degrees.span())) std::ranges::transform(degrees, log_degree_.begin(), log_degree);
}

void SamplingBias::learn(AlternatingForest& forest) {
  constexpr float kPerLevel = 4;
  const std::uint32_t deepest = forest.deepest();
  const float per_level =
      std::min<float>(kPerLevel, static_cast<float>(kLargestStep) / static_cast<float>(deepest + 1));
  for (Vertex v = 0; v < vertices(); ++v) {
    from_duals_[v] -= from_duals_[v] / 8;
    if (forest.parity(v) == Parity::unreached) continue;
    const auto step = static_cast<int>(per_level * static_cast<float>(deepest + 1 - forest.depth(v)));
    from_duals_[v] += forest.parity(v) == Parity::odd ? step : -step;
  }
}

}  // namespace matchstream::certified
