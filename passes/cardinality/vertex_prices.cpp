#include "cardinality/vertex_prices.hpp"

#include <bit>
#include <cstdlib>

#include "core/random.hpp"

namespace matchstream {
namespace {

double knob(const char* name, double value) { return getenv(name) ? atof(getenv(name)) : value; }

/// Prices are logarithms: a neighbour that is dearer by kDoubling is half as likely to be chosen.
constexpr std::uint32_t kDoubling = 256;
constexpr std::uint32_t kMiddle = std::uint32_t{1} << 29;
constexpr std::uint32_t kMaxDepth = 1 << 16;

/// A float's bits are its logarithm, near enough, and the same on every machine.
std::uint32_t scaled_log(std::uint32_t x) {
  return (std::bit_cast<std::uint32_t>(static_cast<float>(x | 1)) - std::bit_cast<std::uint32_t>(1.0F)) >> 15;
}

}  // namespace

Array<std::uint8_t> log_degrees(Client& client) {
  Array<std::uint8_t> logs(client.memory(), client.graph().vertices);
  Array<std::uint32_t> degrees(client.memory(), logs.size());
  if (!client.read_degrees(degrees.span())) return logs;
  for (std::size_t v = 0; v < logs.size(); ++v)
    logs[v] = scaled_log(2 * std::min(degrees[v], 1U << 29)) / (kDoubling / 8);
  return logs;
}

VertexPrices::VertexPrices(std::span<const std::uint8_t> log_degree, AlternatingForest* forest, Account& memory)
    : entries_(memory, log_degree.size()) {
  const std::uint32_t per_degree = knob(forest ? "DEG" : "DEG0", 1) * kDoubling / 8;
  const std::uint32_t even_level = knob("EL", 1) * kDoubling;
  const std::uint32_t odd_level = knob("OL", 1) * kDoubling;
  for (Vertex v = 0; v < entries_.size(); ++v) {
    const std::uint32_t price = kMiddle + log_degree[v] * per_degree;
    const Parity parity = forest != nullptr ? forest->parity(v) : Parity::even;
    if (forest == nullptr) {
      entries_[v] = {v, price};
    } else if (parity == Parity::unreached) {
      entries_[v] = {kUnreached, price};
    } else if (parity == Parity::even) {
      entries_[v] = {forest->blossom(v), price - kMiddle / 2 + std::min(forest->depth(v), kMaxDepth) * even_level};
    } else {
      entries_[v] = {kOdd, price + kMiddle / 2 - std::min(forest->depth(v), kMaxDepth) * odd_level};
    }
  }
}

void VertexPrices::offer(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample) const {
  constexpr std::size_t kAhead = 16;
  for (std::size_t i = 0; i < block.size(); ++i) {
    if (i + kAhead < block.size()) {
      for (const Vertex end : {block.u[i + kAhead], block.v[i + kAhead]}) {
        __builtin_prefetch(&entries_[end]);
        sample.prefetch(end);
      }
    }
    const Vertex u = block.u[i];
    const Vertex v = block.v[i];
    const Entry a = entries_[u];
    const Entry b = entries_[v];
    if (a.group == kOdd && b.group == kOdd) continue;
    const bool violates = a.group != b.group && a.group != kOdd && b.group != kOdd;
    const std::uint32_t tier = violates ? 0 : BestNeighbours::kOrdinary;
    const std::uint64_t luck = mix(seed + (std::uint64_t{u} << 32 | v));
    sample.offer(u, v, tier + b.price + scaled_log(luck));
    sample.offer(v, u, tier + a.price + scaled_log(luck >> 32));
  }
}

}  // namespace matchstream
