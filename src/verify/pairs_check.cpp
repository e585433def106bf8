#include "verify/pairs_check.hpp"

#include <array>
#include <cmath>

#include "verify/edges_outside.hpp"

namespace matchstream {

PairsCheck::PairsCheck(const GraphInfo& graph, Aim aim, const RecordRoom& room)
    : MatchingCheck(aim),
      vertices_(graph.vertices),
      range_(std::max<std::uint64_t>(
          std::min(vertices_, (room.bytes - BitSet::bytes_for(vertices_)) / bytes_per_vertex(weighted()) - 1), 1)),
      matched_(room.memory, vertices_),
      waiting_(room.tmp_dir),
      partner_(room.memory, range_ + 1, kNoVertex),
      status_(room.memory, range_),
      weight_(room.memory, weighted() ? range_ : 0) {}

void PairsCheck::read(CertificateReader& reader) {
  while (const std::optional<WeightedEdge> next = next_pair(reader)) {
    const WeightedEdge pair = *next;
    if (matched_[pair.u] || matched_[pair.v]) reader.reject("this pair shares a vertex with an earlier one");
    matched_.set(pair.u);
    matched_.set(pair.v);
    pair.u < range_ ? hold(pair) : waiting_.add(pair);
  }
  all_matched_ = matched_.count() + 1 >= vertices_;
}

void PairsCheck::hold(const WeightedEdge& pair) {
  partner_[slot_of(pair.u)] = pair.v;
  if (weighted()) weight_[slot_of(pair.u)] = pair.weight;
}

void PairsCheck::begin_round(std::uint64_t round) {
  if (round == 0) return;
  first_ = round * range_;
  partner_.fill(kNoVertex);
  status_.fill(kUnseen);
  waiting_.for_each([&](const WeightedEdge& pair) {
    if (slot_of(pair.u) < range_) hold(pair);
  });
}

void PairsCheck::visit(const EdgeBlock& block) {
  const auto confirm = [&, partner = partner_.data(), u = block.u.data(), v = block.v.data()](std::size_t i) {
    const Vertex slot = slot_of(u[i]);
    if (partner[slot] != v[i]) [[likely]]
      return;
    status_[slot] = weighted() ? status_of(weight_[slot], block.weight[i]) : kSeen;
    if (weighted()) weight_[slot] = block.weight[i];
  };
  // In a sorted stream most chunks lie in one or two rows, so two partners are all that they could hold.
  constexpr std::size_t kChunk = 16;
  std::size_t next = 0;
  for (; next + kChunk <= block.size(); next += kChunk) {
    const Vertex* const u = &block.u[next];
    const Vertex* const v = &block.v[next];
    const std::array rows{u[0], u[kChunk - 1]};
    const std::array partners{partner_[slot_of(rows[0])], partner_[slot_of(rows[1])]};
    Vertex doubt = 0;
    for (std::size_t i = 0; i < kChunk; ++i) {
      doubt |= (Vertex{u[i] != rows[0]} & Vertex{u[i] != rows[1]}) | Vertex{v[i] == partners[0]} |
               Vertex{v[i] == partners[1]};
    }
    for (std::size_t i = 0; doubt != 0 && i < kChunk; ++i) confirm(next + i);
  }
  for (; next < block.size(); ++next) confirm(next);
  if (first_ != 0 || all_matched_ || extendable_) return;
  bool found = false;
  for_each_edge_outside(block, matched_,
                        [&](std::size_t i) { found |= !weighted() || would_improve(block.weight[i]); });
  if (found) extendable_ = true;
}

void PairsCheck::end_round(Peers& peers, const EdgeCallback& confirmed) {
  for (std::size_t u = 0; u < weight_.size(); ++u) {
    if (status_[u] == kUnseen) weight_[u] = -HUGE_VAL;
  }
  peers.merge(weight_.span(), [](double a, double b) { return std::max(a, b); });
  peers.merge(status_.span(), [](Status a, Status b) { return std::max(a, b); });
  extendable_ = peers.max(static_cast<int>(extendable_)) != 0;

  for (std::uint64_t slot = 0; slot < range_; ++slot) {
    if (partner_[slot] == kNoVertex) continue;
    judge({static_cast<Vertex>(first_ + slot), partner_[slot], weighted() ? weight_[slot] : 1}, status_[slot],
          confirmed);
  }
}

}  // namespace matchstream
