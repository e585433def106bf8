#include "goals/rivals.hpp"

#include <algorithm>
#include <array>
#include <mutex>

#include "core/bit_set.hpp"

namespace matchstream::goals {
namespace {

constexpr std::size_t kMostNamed = 6;
constexpr unsigned kMostSteps = 3;

/// Keeps the lowest, and one more than can be named, so that the order of the edges does not matter.
void add_if_low(std::set<Vertex>& few, Vertex v) {
  few.insert(v);
  if (few.size() > kMostNamed + 1) few.erase(*few.rbegin());
}

Vertex first_with_room(MatchRun& run, const PairList& pairs) {
  for (std::uint64_t first = run.problem.capacities.to_fill().first;;) {
    Array<std::uint32_t> load(run.memory(),
                              std::min(run.graph().vertices, run.memory().available() / sizeof(std::uint32_t)));
    pairs([&](const WeightedEdge& pair) {
      for (const Vertex v : {pair.u, pair.v}) {
        if (v - first < load.size()) ++load[v - first];
      }
    });
    for (const std::uint32_t partners : load) {
      if (partners != run.problem.capacities[first]) return first;
      ++first;
    }
  }
}

Task find_neighbours(MatchRun& run, const std::set<Vertex>& of, std::set<Vertex>& found, bool& complete) {
  BitSet wanted(run.memory(), run.graph().vertices);
  for (const Vertex v : of) wanted.set(v);
  std::mutex mutex;
  const auto visit = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (wanted[block.u[i]] == wanted[block.v[i]]) continue;
      const std::scoped_lock lock(mutex);
      add_if_low(found, wanted[block.u[i]] ? block.v[i] : block.u[i]);
    }
  };
  complete = co_await run.scan(visit, {.parallel = true});
  for (unsigned rank = 0; rank < run.peers().size(); ++rank) {
    std::array<Vertex, kMostNamed + 1> theirs{};
    std::fill(std::ranges::copy(found, theirs.begin()).out, theirs.end(), kNoVertex);
    run.peers().broadcast(std::as_writable_bytes(std::span(theirs)), rank);
    for (const Vertex v : theirs) {
      if (v != kNoVertex) add_if_low(found, v);
    }
  }
}

}  // namespace

Task find_rivals(MatchRun& run, const PairList& pairs, Rivals& found) {
  found.vertices = {first_with_room(run, pairs)};
  for (unsigned step = 0; step < kMostSteps && !run.out_of_passes(); ++step) {
    std::set<Vertex> partners;
    bool complete = false;
    Task pass = find_neighbours(run, found.vertices, partners, complete);
    co_await pass;
    if (!complete) co_return;

    std::set<Vertex> others;
    pairs([&](const WeightedEdge& pair) {
      for (const auto [partner, taker] : {Edge{pair.u, pair.v}, Edge{pair.v, pair.u}}) {
        if (partners.contains(partner) && !found.vertices.contains(taker)) add_if_low(others, taker);
      }
    });
    found.closed = others.empty() && partners.size() <= kMostNamed;
    found.partners = std::move(partners);
    if (found.partners.size() > kMostNamed) found.partners.erase(*found.partners.rbegin());
    for (const Vertex v : others) {
      if (found.vertices.size() == kMostNamed) break;
      found.vertices.insert(v);
      found.partners.erase(v);
    }
    if (others.empty() || found.vertices.size() == kMostNamed) co_return;
  }
}

}  // namespace matchstream::goals
