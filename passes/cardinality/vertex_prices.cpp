#include "cardinality/vertex_prices.hpp"

#include <array>
#include <atomic>
#include <bit>

#include "core/random.hpp"

namespace matchstream {
namespace {

constexpr int kPerLevel = 4;
/// One solve moves a price by at most this, and an eighth is forgotten at each, so prices stay within 8 times it.
constexpr int kLargestStep = 1920;
constexpr int kPriceOffset = 8 * kLargestStep + 8;
constexpr std::size_t kBatch = 256;

/// In price units, with 16 bits of fraction. A float's bits are its logarithm, near enough, and the same everywhere.
std::uint32_t logarithm(std::uint32_t x) {
  return (std::bit_cast<std::uint32_t>(static_cast<float>(x | 1)) - std::bit_cast<std::uint32_t>(1.0F)) >> 5;
}

}  // namespace

VertexPrices::VertexPrices(Client& client)
    : log_degree_(client.memory(), client.graph().vertices), from_duals_(client.memory(), log_degree_.size()) {
  Array<std::uint32_t> degrees(client.memory(), vertices());
  if (!client.read_degrees(degrees.span())) return;
  for (Vertex v = 0; v < vertices(); ++v) log_degree_[v] = logarithm(2 * std::min(degrees[v], 1U << 30)) >> 16;
}

void VertexPrices::learn(AlternatingForest& forest) {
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

Market::Market(const VertexPrices& prices, AlternatingForest* forest, Account& memory)
    : entries_(memory, prices.vertices()) {
  for (Vertex v = 0; v < entries_.size(); ++v) {
    Vertex group = v;
    if (forest != nullptr) {
      const Parity parity = forest->parity(v);
      group = parity == Parity::even ? forest->blossom(v) : parity == Parity::odd ? kOdd : kUnreached;
    }
    entries_[v] = {group, static_cast<std::uint16_t>(kPriceOffset + prices[v]), UINT16_MAX};
  }
}

/// Keeps the offers that beat the cutoffs, without a branch, so that many cache misses overlap.
std::size_t Market::shortlist(std::span<const Vertex> us, std::span<const Vertex> vs, std::uint64_t seed,
                              Offer* offers) {
  // An edge between two odd vertices can be of no use, and in skewed graphs most edges are such.
  std::array<std::array<Vertex, 2>, kBatch> useful;
  std::size_t edges = 0;
  for (std::size_t i = 0; i < us.size(); ++i) {
    useful[edges] = {us[i], vs[i]};
    edges += (entries_[us[i]].group & entries_[vs[i]].group) != kOdd ? 1 : 0;
  }

  std::size_t count = 0;
  const auto consider = [&](Vertex to, Vertex neighbour, std::uint32_t tier_and_luck) {
    const std::uint32_t key = tier_and_luck + (std::uint32_t{entries_[neighbour].price} << 16);
    offers[count] = {to, neighbour, key};
    count += key >> 16 <= std::atomic_ref(entries_[to].cutoff).load(std::memory_order_relaxed) ? 1 : 0;
  };
  for (const auto& [u, v] : std::span(useful.data(), edges)) {
    const Vertex a = entries_[u].group;
    const Vertex b = entries_[v].group;
    const std::uint32_t tier = (a == b) | (a == kOdd) | (b == kOdd) ? BestNeighbours::kOrdinary : 0;
    const std::uint64_t luck = mix(seed + (std::uint64_t{u} << 32 | v));
    consider(u, v, tier + logarithm(luck));
    consider(v, u, tier + logarithm(luck >> 32));
  }
  return count;
}

void Market::offer(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample) {
  std::array<Offer, 2 * kBatch> offers;
  for (std::size_t first = 0; first < block.size(); first += kBatch) {
    const std::size_t edges = std::min(kBatch, block.size() - first);
    const std::span listed(
        offers.data(), shortlist(block.u.subspan(first, edges), block.v.subspan(first, edges), seed, offers.data()));
    for (const Offer& offer : listed) sample.prefetch(offer.to);
    for (const Offer& offer : listed) {
      const std::uint32_t worst = sample.offer(offer.to, offer.neighbour, offer.key);
      std::atomic_ref(entries_[offer.to].cutoff).store(worst >> 16, std::memory_order_relaxed);
    }
  }
}

}  // namespace matchstream
