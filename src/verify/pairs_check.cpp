#include "verify/pairs_check.hpp"

#include <fmt/core.h>

#include <charconv>
#include <cmath>

#include "core/text.hpp"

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
}

void PairsCheck::visit(const EdgeBlock& block) {
  for (std::size_t i = 0; i < block.size(); ++i) {
    const Vertex u = block.u[i];
    if (partner_[u] != block.v[i]) continue;
    status_[u] = !weighted_ || agrees(weight_[u], block.weight[i]) ? kSeen : kWrongWeight;
    if (weighted_) weight_[u] = block.weight[i];
  }
  for (std::size_t i = 0; i < block.size() && !extendable_.load(std::memory_order_relaxed); ++i) {
    const bool blocked = matched_[block.u[i]] | static_cast<int>(matched_[block.v[i]]);
    if (!blocked && (!weighted_ || block.weight[i] > 0)) extendable_ = true;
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
