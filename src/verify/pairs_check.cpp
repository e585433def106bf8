#include "verify/pairs_check.hpp"

#include <array>
#include <cmath>

#include "schedule/sieve.hpp"

namespace matchstream {

PairsCheck::PairsCheck(const GraphInfo& graph, Aim aim, Account& memory)
    : MatchingCheck(aim),
      matched_(memory, graph.vertices),
      partner_(memory, graph.vertices, kNoVertex),
      status_(memory, graph.vertices),
      weight_(memory, weighted() ? graph.vertices : 0) {}

void PairsCheck::read(CertificateReader& reader) {
  while (reader.next_line()) {
    const auto [u, v, claim] = read_pair(reader);
    if (matched_[u] || matched_[v]) reader.reject("this pair shares a vertex with an earlier one");
    matched_.set(u);
    matched_.set(v);
    partner_[u] = v;
    if (weighted()) weight_[u] = claim;
  }
  all_matched_ = matched_.count() + 1 >= partner_.size();
}

void PairsCheck::visit(const EdgeBlock& block) {
  const auto confirm = [&, partner = partner_.data(), u = block.u.data(), v = block.v.data()](std::size_t i) {
    if (partner[u[i]] != v[i]) [[likely]]
      return;
    status_[u[i]] = weighted() ? status_of(weight_[u[i]], block.weight[i]) : kSeen;
    if (weighted()) weight_[u[i]] = block.weight[i];
  };
  // In a sorted stream most chunks lie in one or two rows, so two partners are all that they could hold.
  constexpr std::size_t kChunk = 16;
  std::size_t next = 0;
  for (; next + kChunk <= block.size(); next += kChunk) {
    const Vertex* const u = &block.u[next];
    const Vertex* const v = &block.v[next];
    const std::array rows{u[0], u[kChunk - 1]};
    const std::array partners{partner_[rows[0]], partner_[rows[1]]};
    Vertex doubt = 0;
    for (std::size_t i = 0; i < kChunk; ++i) {
      doubt |= (Vertex{u[i] != rows[0]} & Vertex{u[i] != rows[1]}) | Vertex{v[i] == partners[0]} |
               Vertex{v[i] == partners[1]};
    }
    for (std::size_t i = 0; doubt != 0 && i < kChunk; ++i) confirm(next + i);
  }
  for (; next < block.size(); ++next) confirm(next);
  for (std::size_t first = 0; first < block.size() && !extendable_.load(std::memory_order_relaxed);
       first += kSliceEdges) {
    const EdgeBlock edges = slice(block, first, std::min(kSliceEdges, block.size() - first));
    if (all_matched_ || Sieve().both_ends(edges, matched_, false).size() == 0) continue;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (!matched_[edges.u[i]] && !matched_[edges.v[i]] && (!weighted() || would_improve(edges.weight[i])))
        extendable_ = true;
    }
  }
}

std::vector<std::string> PairsCheck::conclude(Peers& peers, const LabelTable& labels) {
  for (std::size_t u = 0; u < weight_.size(); ++u) {
    if (status_[u] == kUnseen) weight_[u] = -HUGE_VAL;
  }
  peers.merge(weight_.span(), [](double a, double b) { return std::max(a, b); });
  peers.merge(status_.span(), [](Status a, Status b) { return std::max(a, b); });
  extendable_ = peers.max(static_cast<int>(extendable_)) != 0;

  Problems problems(labels);
  for (Vertex u = 0; u < partner_.size(); ++u) {
    if (partner_[u] != kNoVertex) problems.add({u, partner_[u], weighted() ? weight_[u] : 1}, status_[u]);
  }
  return std::move(problems).sentences();
}

void PairsCheck::for_each_pair(const EdgeCallback& visit) const {
  for (Vertex u = 0; u < partner_.size(); ++u) {
    if (status_[u] != kUnseen) visit({u, partner_[u], weighted() ? weight_[u] : 1});
  }
}

}  // namespace matchstream
