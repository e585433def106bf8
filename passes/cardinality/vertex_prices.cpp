#include "cardinality/vertex_prices.hpp"

#include <algorithm>

namespace matchstream {
namespace {

std::uint8_t log_degree(std::uint64_t degree) {
  return price_logarithm(2 * std::min<std::uint64_t>(degree, 1U << 30)) >> 16;
}

}  // namespace

VertexPrices::VertexPrices(Client& client)
    : log_degree_(client.memory(), client.graph().vertices),
      from_duals_(client.memory(), vertices()),
      hub_log_degree_(log_degree(4 * client.graph().edges / vertices() + 4)) {
  Array<std::uint32_t> degrees(client.memory(), vertices());
  if (client.read_degrees(degrees.span())) std::ranges::transform(degrees, log_degree_.begin(), log_degree);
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
