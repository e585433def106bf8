#include "cardinality/certified/sampling/sampling_bias.hpp"

#include <algorithm>
#include <mutex>

#include "cardinality/certified/residual.hpp"

namespace matchstream::certified {
namespace {

std::uint8_t log_degree(std::uint64_t degree) {
  return key_logarithm(2 * std::min<std::uint64_t>(degree, 1U << 29)) >> 16;
}

}  // namespace

SamplingBias::SamplingBias(MeteredScanner& scanner, SolveContext& context)
    : log_degree_(context.memory, scanner.graph().vertices), from_duals_(context.memory, vertices()) {
  std::mutex mutex;
  scanner.read_degrees([&](Vertex first, std::span<const std::uint32_t> degrees, unsigned worker) {
    if (worker == 0) context.poll(degrees.size());
    decltype(classes_) counted{};
    for (const std::uint32_t degree : degrees) {
      const std::uint8_t level = log_degree_[first++] = log_degree(degree);
      ++counted[level].vertices;
      counted[level].arcs += degree;
    }
    const std::scoped_lock lock(mutex);
    for (std::size_t i = 0; i < classes_.size(); ++i) {
      classes_[i].vertices += counted[i].vertices;
      classes_[i].arcs += counted[i].arcs;
    }
  });
}

void SamplingBias::learn(const AlternatingForest& forest, SolveContext& context) {
  constexpr float kPerLevel = 4;
  const std::uint32_t deepest = forest.deepest();
  const float per_level =
      std::min<float>(kPerLevel, static_cast<float>(kLargestStep) / static_cast<float>(deepest + 1));
  context.for_vertices(vertices(), [&](Vertex v) {
    from_duals_[v] -= from_duals_[v] / 8;
    if (forest.parity(v) == Parity::unreached) return;
    const auto step = static_cast<int>(per_level * static_cast<float>(deepest + 1 - forest.depth(v)));
    from_duals_[v] += forest.parity(v) == Parity::odd ? step : -step;
  });
}

void SamplingBias::shrink(const RankedBits& staying, SolveContext& context) {
  log_degree_ = of_those_staying(std::as_const(log_degree_).span(), staying, context);
  from_duals_ = of_those_staying(std::as_const(from_duals_).span(), staying, context);
}

Thinning SamplingBias::thinning(double candidates) const {
  constexpr double kMostLeft = 0.75;
  double edges = 0;
  for (const DegreeClass& one : classes_) edges += static_cast<double>(one.arcs) / 2;
  Thinning best;
  double fewest = kMostLeft * edges;
  double at_keen_vertices = 0;
  for (unsigned level = 0; level < classes_.size(); ++level) {
    const auto arcs = static_cast<double>(classes_[level].arcs);
    if (arcs == 0) continue;
    const double ratio = candidates * static_cast<double>(classes_[level].vertices) / arcs;
    const double share = ratio / (1 + ratio / 2);  // Just above 1 - e^-ratio, and the same on every platform.
    if (const double left = at_keen_vertices + share * (edges - at_keen_vertices); share < 1 && left < fewest) {
      fewest = left;
      best = {level, static_cast<std::uint32_t>(share * UINT32_MAX) | 1};
    }
    at_keen_vertices = std::min(edges, at_keen_vertices + arcs);
  }
  return best;
}

std::optional<Thinning> SamplingBias::only_degrees_up_to(std::size_t degree) const {
  const unsigned above = log_degree(degree) + 1U;
  std::uint64_t low = 0;
  for (unsigned level = 1; level < above; ++level) low += classes_[level].vertices;
  if (4 * low <= vertices()) return std::nullopt;
  return Thinning{above, 0};
}

}  // namespace matchstream::certified
