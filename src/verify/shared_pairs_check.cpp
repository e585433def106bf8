#include "verify/shared_pairs_check.hpp"

#include <algorithm>
#include <numeric>

#include "core/spool.hpp"
#include "core/text.hpp"

namespace matchstream {

SharedPairsCheck::SharedPairsCheck(const GraphInfo& graph, Aim aim, const Capacities& capacities, Account& memory,
                                   const Workspace& workspace)
    : MatchingCheck(aim),
      capacities_(capacities),
      memory_(memory),
      workspace_(workspace),
      spare_(memory, graph.vertices),
      starts_(memory, graph.vertices + 1) {
  for (Vertex v = 0; v < spare_.size(); ++v) spare_[v] = capacities[v];
}

std::uint64_t SharedPairsCheck::filled() const {
  std::uint64_t count = 0;
  for (Vertex v = 0; v < spare_.size(); ++v) count += std::min(capacities_[v] - spare_[v], capacities_.load(v).least);
  return count;
}

void SharedPairsCheck::read(CertificateReader& reader) {
  EdgeSpool pairs(workspace_.tmp_dir());
  while (const std::optional<WeightedEdge> next = next_pair(reader)) {
    const WeightedEdge pair = *next;
    if (spare_[pair.u]-- == 0 || spare_[pair.v]-- == 0) reader.reject("this pair takes a vertex over its capacity");
    pairs.add(pair);
    ++starts_[pair.u];
  }
  workspace_.require(pairs.size() * sizeof(Partner), "checking " + format_count(pairs.size()) + " pairs");
  partners_ = Array<Partner>(memory_, pairs.size());
  std::partial_sum(starts_.begin(), starts_.end(), starts_.begin());
  pairs.for_each([&](const WeightedEdge& pair) { partners_[--starts_[pair.u]] = {pair.v, kUnseen, pair.weight}; });
  for (Vertex u = 0; u < spare_.size(); ++u) std::ranges::sort(partners_of(u), {}, &Partner::vertex);
}

void SharedPairsCheck::visit(const EdgeBlock& block) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    const std::span partners = partners_of(block.u[i]);
    const auto pair = std::ranges::lower_bound(partners, block.v[i], {}, &Partner::vertex);
    const double weight = weighted() ? block.weight[i] : 1;
    if (pair != partners.end() && pair->vertex == block.v[i]) {
      pair->status = status_of(pair->weight, weight);
      pair->weight = weight;
    } else if (spare_[block.u[i]] != 0 && spare_[block.v[i]] != 0 && would_improve(weight)) {
      extendable_ = true;
    }
  }
}

void SharedPairsCheck::end_round(Peers& peers, const EdgeCallback& confirmed) {
  peers.merge(partners_.span(), [](const Partner& a, const Partner& b) { return a.status == kUnseen ? b : a; });
  extendable_ = peers.max(static_cast<int>(extendable_)) != 0;
  for (Vertex u = 0; u < spare_.size(); ++u) {
    Vertex last = kNoVertex;
    for (const Partner& pair : partners_of(u)) {
      const bool is_repeated = std::exchange(last, pair.vertex) == pair.vertex;
      judge({u, pair.vertex, pair.weight}, is_repeated ? kRepeated : pair.status, confirmed);
    }
  }
}

}  // namespace matchstream
