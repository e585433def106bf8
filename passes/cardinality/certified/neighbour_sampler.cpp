#include "cardinality/certified/neighbour_sampler.hpp"

#include <array>
#include <atomic>

#include "core/random.hpp"

namespace matchstream::certified {
namespace {

/// Edges go through each step in batches and without branches, so that many cache misses overlap.
constexpr std::size_t kBatch = 256;

}  // namespace

NeighbourSampler::NeighbourSampler(const SamplingBias& bias, const BitSet& settled, AlternatingForest* forest,
                                   Account& memory)
    : entries_(memory, bias.vertices()), roles_(memory, bias.vertices() / 4 + 1) {
  for (Vertex v = 0; v < entries_.size(); ++v) {
    Vertex group = bias.is_hub(v) ? kOdd : v;
    if (forest != nullptr) {
      const Parity parity = forest->parity(v);
      group = parity == Parity::even ? forest->blossom(v) : parity == Parity::odd ? kOdd : kUnreached;
    }
    const bool waits_to_be_chosen = forest == nullptr && group == kOdd;
    entries_[v] = {group, bias[v], static_cast<std::uint16_t>(waits_to_be_chosen ? 0 : UINT16_MAX)};
    any_odd_ |= group == kOdd || settled[v];
    roles_[v / 4] |= (settled[v] ? 2 : group == kOdd) << (v % 4 * 2);
  }
}

void NeighbourSampler::visit(const EdgeBlock& block, std::uint64_t seed, BestNeighbours& sample,
                             TutteBerge& components) {
  std::array<Vertex, kBatch> us;
  std::array<Vertex, kBatch> vs;
  for (std::size_t next = 0; next < block.size();) {
    // An edge at a settled vertex or between two odd ones is of no use, and in skewed graphs most edges are such.
    std::size_t count = 0;
    for (; next < block.size() && count < kBatch; ++next) {
      us[count] = block.u[next];
      vs[count] = block.v[next];
      count += !any_odd_ || role(block.u[next]) + role(block.v[next]) < 2;
    }
    const EdgeBlock batch{.u = {us.data(), count}, .v = {vs.data(), count}};
    offer(batch, seed, sample);
    components.visit(batch);
  }
}

void NeighbourSampler::offer(const EdgeBlock& batch, std::uint64_t seed, BestNeighbours& sample) {
  for (std::size_t i = 0; i < batch.size(); ++i) {
    __builtin_prefetch(&entries_[batch.u[i]]);
    __builtin_prefetch(&entries_[batch.v[i]]);
  }
  std::array<Offer, 2 * kBatch> offers;
  std::size_t count = 0;
  const auto consider = [&](Vertex to, Vertex neighbour, std::uint32_t tier_and_luck) {
    const std::uint32_t key = tier_and_luck + (std::uint32_t{entries_[neighbour].bias} << 16);
    offers[count] = {to, neighbour, key};
    count += key >> 16 <= std::atomic_ref(entries_[to].cutoff).load(std::memory_order_relaxed);
  };
  for (std::size_t i = 0; i < batch.size(); ++i) {
    const Vertex u = batch.u[i];
    const Vertex v = batch.v[i];
    const Vertex a = entries_[u].group;
    const Vertex b = entries_[v].group;
    const std::uint32_t tier = ((a == b) | (a == kOdd) | (b == kOdd)) * BestNeighbours::kOrdinary;
    const std::uint64_t luck = mix(seed + (std::uint64_t{u} << 32 | v));
    consider(u, v, tier + key_logarithm(luck));
    consider(v, u, tier + key_logarithm(luck >> 32));
  }

  for (const Offer& listed : std::span(offers.data(), count)) sample.prefetch(listed.to);
  for (const Offer& listed : std::span(offers.data(), count)) {
    const std::uint32_t worst = sample.offer(listed.to, listed.neighbour, listed.key);
    // A needless store would take the line from every other core.
    const std::atomic_ref cutoff(entries_[listed.to].cutoff);
    if (worst >> 16 < cutoff.load(std::memory_order_relaxed)) cutoff.store(worst >> 16, std::memory_order_relaxed);
  }
}

}  // namespace matchstream::certified
