#include "verify/pairs_check.hpp"

#include <fmt/core.h>

#include <array>
#include <charconv>
#include <cmath>

#include "core/text.hpp"
#include "schedule/sieve.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kProblemsShown = 5;
/// A file from another program may have rounded its weights.
constexpr double kClaimTolerance = 1e-5;

double read_weight(CertificateReader& reader) {
  const std::string_view text = reader.field();
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error != std::errc() || end != text.end() || !std::isfinite(weight)) {
    reader.malformed(quote(text) + " is not a weight");
  }
  return weight;
}

bool agrees(double claim, double weight) {
  if (std::isnan(claim) || claim == weight) return true;
  const bool whole = claim == std::trunc(claim) && weight == std::trunc(weight);
  return !whole && std::abs(claim - weight) <= kClaimTolerance * std::abs(weight);
}

}  // namespace

PairsCheck::PairsCheck(const GraphInfo& graph, bool weighted, Account& memory)
    : weighted_(weighted),
      matched_(memory, graph.vertices),
      partner_(memory, graph.vertices, kNoVertex),
      status_(memory, graph.vertices),
      weight_(memory, weighted ? graph.vertices : 0) {}

void PairsCheck::read(CertificateReader& reader) {
  while (reader.next_line()) {
    const Vertex u = reader.vertex_on(Side::left);
    const Vertex v = reader.vertex_on(Side::right);
    const double claim = reader.has_field() ? read_weight(reader) : NAN;
    reader.expect_end_of_line();
    if (u == v) reader.reject("this pair joins a vertex to itself");
    if (matched_[u] || matched_[v]) reader.reject("this pair shares a vertex with an earlier one");
    matched_.set(u);
    matched_.set(v);
    partner_[std::min(u, v)] = std::max(u, v);
    if (weighted_) weight_[std::min(u, v)] = claim;
  }
  all_matched_ = matched_.count() + 1 >= partner_.size();
}

void PairsCheck::visit(const EdgeBlock& block) {
  const auto confirm = [&, partner = partner_.data(), u = block.u.data(), v = block.v.data()](std::size_t i) {
    if (partner[u[i]] != v[i]) [[likely]]
      return;
    status_[u[i]] = !weighted_ || agrees(weight_[u[i]], block.weight[i]) ? kSeen : kWrongWeight;
    if (weighted_) weight_[u[i]] = block.weight[i];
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
      if (!matched_[edges.u[i]] && !matched_[edges.v[i]] && (!weighted_ || edges.weight[i] > 0)) extendable_ = true;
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

  std::vector<std::string> problems;
  std::uint64_t wrong = 0;
  for (Vertex u = 0; u < partner_.size(); ++u) {
    if (partner_[u] == kNoVertex || status_[u] == kSeen || ++wrong > kProblemsShown) continue;
    const std::string pair = quote(labels.label(u)) + " - " + quote(labels.label(partner_[u]));
    problems.push_back(status_[u] == kUnseen
                           ? fmt::format("the pair {} is not an edge of the graph", pair)
                           : fmt::format("the pair {} weighs {} in the graph, not what the pairs file says", pair,
                                         format_weight(weight_[u])));
  }
  if (wrong > kProblemsShown) problems.push_back(format_count(wrong - kProblemsShown) + " more pairs are wrong");
  return problems;
}

void PairsCheck::for_each_pair(const std::function<void(const WeightedEdge&)>& visit) const {
  for (Vertex u = 0; u < partner_.size(); ++u) {
    if (status_[u] != kUnseen) visit({u, partner_[u], weighted_ ? weight_[u] : 1});
  }
}

}  // namespace matchstream
