// A slice of edges goes through each step without branches, so that many cache misses overlap.
#include "cardinality/certified/sampling/neighbour_sampler.hpp"

#include <array>
#include <atomic>

#include "core/random.hpp"

namespace matchstream::certified {
namespace {

/// The group that holds most vertices, if one does: a majority vote among some of them.
Vertex largest_group(std::span<const Vertex> groups) {
  Vertex leader = kNoVertex;
  std::size_t lead = 0;
  for (std::size_t v = 0; v < groups.size(); v += groups.size() / 4096 + 1) {
    if (groups[v] == kNoVertex) continue;
    if (lead == 0) leader = groups[v];
    lead = groups[v] == leader ? lead + 1 : lead - 1;
  }
  return leader;
}

}  // namespace

NeighbourSampler::NeighbourSampler(const SamplingBias& bias, Thinning thinning, Array<Vertex> groups,
                                   SolveContext& context)
    : thinning_(thinning),
      groups_(std::move(groups)),
      entries_(context.memory, bias.vertices()),
      keen_(context.memory, bias.vertices()) {
  const Vertex largest = largest_group(groups_.span());
  const auto role_of = [&](Vertex v) -> unsigned {
    if (groups_.empty()) return kInLargestGroup;
    return (groups_[v] != kNoVertex) * (groups_[v] == largest ? kInLargestGroup : kInOtherGroup);
  };
  const auto describe = [&](Vertex v) {
    const unsigned role = role_of(v);
    const bool keen = role + bias.is_below(v, thinning) >= kInOtherGroup;
    const bool chooses = keen | (thinning.share != 0);
    entries_[v] = {static_cast<std::uint16_t>(role << kRoleShift | bias[v]),
                   static_cast<std::uint16_t>(chooses * kOpen)};
    return keen;
  };
  context.for_ranges(entries_.size(), [&](Vertex first, Vertex last) { keen_.assign_each(first, last, describe); });
}

Task NeighbourSampler::scan(MeteredScanner& scanner, const Residual& residual, BestNeighbours& sample,
                            TutteBerge* components, bool& complete) {
  const auto take = [&](std::span<const Offer> offers) {
    sample.take(offers, [entries = entries_.data()](Vertex v, bool overfull, std::uint32_t worst) {
      const std::uint32_t open_unless_overfull = std::uint32_t{overfull} - 1;
      std::atomic_ref(entries[v].cutoff).store(worst >> 16 | open_unless_overfull, std::memory_order_relaxed);
    });
  };
  const RoughSet keen(keen_, scanner.memory());
  Dealer<Offer> dealer(scanner.memory(), scanner.shape(sample.bytes()).among(entries_.size()), take);
  const auto write = [&, seed = hash(scanner.seed, scanner.passes())](const EdgeBlock& slice, Mail<Offer>& mail) {
    Sieve sieve;
    EdgeBlock edges = residual.edges_of(slice, sieve);
    if (!thinning_.keeps_all()) {
      edges = sieve.either_end_or_lucky(edges, keen, thinning_.share, seed >> 32);
    }
    post(edges, seed, components, mail);
  };
  Task pass = scanner.deal(dealer, write, complete);
  co_await pass;
}

void NeighbourSampler::post(const EdgeBlock& edges, std::uint32_t seed, TutteBerge* components, Mail<Offer>& mail) {
  constexpr std::size_t kAhead = 32;
  const Vertex* const u = edges.u.data();
  const Vertex* const v = edges.v.data();
  const std::size_t size = edges.size();
  Entry* const entries = entries_.data();
  for (std::size_t i = 0; i < std::min(kAhead, size); ++i) __builtin_prefetch(&entries[v[i]]);

  std::array<std::uint32_t, kSliceEdges> at_u;
  std::array<std::uint32_t, kSliceEdges> at_v;
  for (std::size_t i = 0; i < size; ++i) {
    const std::uint32_t luck = edge_luck(u[i], v[i], seed);
    at_u[i] = BestNeighbours::kOrdinary + key_logarithm(luck >> 1);
    at_v[i] = BestNeighbours::kOrdinary + key_logarithm((luck << 16 | luck >> 16) >> 1);
  }
  if (components != nullptr) mark_violations(edges, at_u.data(), at_v.data(), *components);

  const auto wants = [&](Vertex end, std::uint32_t key) {
    return key >> 16 <= std::atomic_ref(entries[end].cutoff).load(std::memory_order_relaxed);
  };
  Mail<Offer> out = mail;
  for (std::size_t i = 0; i < size; ++i) {
    if (i + kAhead < size) __builtin_prefetch(&entries[v[i + kAhead]]);
    const Vertex a = u[i];
    const Vertex b = v[i];
    const std::uint32_t key_at_a = at_u[i] + (entries[b].bias() << 16);
    const std::uint32_t key_at_b = at_v[i] + (entries[a].bias() << 16);
    out.to_first({a, b, key_at_a}, wants(a, key_at_a));
    out.to_second({b, a, key_at_b}, wants(b, key_at_b));
  }
  mail = out;
}

/// Makes the keys of the edges between two groups urgent, and joins those groups.
void NeighbourSampler::mark_violations(const EdgeBlock& edges, std::uint32_t* keys_at_u, std::uint32_t* keys_at_v,
                                       TutteBerge& components) const {
  std::array<std::uint16_t, kSliceEdges> suspects;
  std::size_t count = 0;
  for (std::size_t i = 0; i < edges.size(); ++i) {
    if (i + 32 < edges.size()) __builtin_prefetch(&entries_[edges.v[i + 32]]);
    suspects[count] = i;
    count += entries_[edges.u[i]].role() + entries_[edges.v[i]].role() >= kInLargestGroup + kInOtherGroup;
  }
  std::array<Vertex, kSliceEdges> u;
  std::array<Vertex, kSliceEdges> v;
  std::size_t violations = 0;
  const auto check = [&](std::size_t i) {
    u[violations] = groups_[edges.u[i]];
    v[violations] = groups_[edges.v[i]];
    const bool apart = u[violations] != v[violations];
    keys_at_u[i] -= apart * BestNeighbours::kOrdinary;
    keys_at_v[i] -= apart * BestNeighbours::kOrdinary;
    violations += apart;
  };
  for_each_ahead(std::span(suspects.data(), count), [&](std::size_t i) { return &groups_[edges.v[i]]; }, check);
  components.visit({.u = {u.data(), violations}, .v = {v.data(), violations}});
}

BitSet NeighbourSampler::complete_vertices(SolveContext& context) && {
  context.for_ranges(entries_.size(), [&, all = thinning_.keeps_all()](Vertex first, Vertex last) {
    keen_.assign_each(first, last, [&](Vertex v) { return (all || keen_[v]) && entries_[v].cutoff == kOpen; });
  });
  return std::move(keen_);
}

}  // namespace matchstream::certified
