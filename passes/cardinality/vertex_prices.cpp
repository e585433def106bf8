#include "cardinality/vertex_prices.hpp"

#include <algorithm>

namespace matchstream {

VertexPrices::VertexPrices(Client& client)
    : log_degree_(client.memory(), client.graph().vertices), from_duals_(client.memory(), log_degree_.size()) {
  Array<std::uint32_t> degrees(client.memory(), vertices());
  if (!client.read_degrees(degrees.span())) return;
  for (Vertex v = 0; v < vertices(); ++v) log_degree_[v] = price_logarithm(2 * std::min(degrees[v], 1U << 30)) >> 16;
}

void VertexPrices::learn(AlternatingForest& forest) {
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

}  // namespace matchstream
