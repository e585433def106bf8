// The check of a matching in which every vertex has one partner at most.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bit_set.hpp"
#include "verify/matching_check.hpp"
#include "verify/vertex_records.hpp"

namespace matchstream {

/// If memory does not hold a partner for each vertex, the pairs wait on scratch, and a round checks those whose lower
/// vertex is in one range.
class PairsCheck final : public MatchingCheck {
 public:
  /// For so many rounds.
  static std::uint64_t memory_for(const GraphInfo& graph, bool weighted, std::uint64_t rounds = 1) {
    return (graph.vertices / rounds + 2) * bytes_per_vertex(weighted) + BitSet::bytes_for(graph.vertices);
  }

  PairsCheck(const GraphInfo& graph, Aim aim, const RecordRoom& room);

  void read(CertificateReader& reader) override;
  [[nodiscard]] std::uint64_t rounds() const override {
    return (std::max<std::uint64_t>(vertices_, 1) - 1) / range_ + 1;
  }
  void begin_round(std::uint64_t round) override;
  void visit(const EdgeBlock& block) override;
  void end_round(Peers& peers, const EdgeCallback& confirmed) override;

 private:
  static constexpr std::uint64_t bytes_per_vertex(bool weighted) {
    return sizeof(Vertex) + sizeof(Status) + (weighted ? sizeof(double) : 0);
  }
  [[nodiscard]] Vertex slot_of(Vertex u) const { return std::min<std::uint64_t>(u - first_, range_); }
  void hold(const WeightedEdge& pair);

  std::uint64_t vertices_;
  std::uint64_t range_;
  std::uint64_t first_ = 0;
  BitSet matched_;
  bool all_matched_ = false;  // Or all but one.
  EdgeSpool waiting_;
  // These three are set at a pair's lower vertex. All vertices outside the range share a last slot without a partner.
  Array<Vertex> partner_;
  Array<Status> status_;
  Array<double> weight_;  // What the file claims (NaN if nothing), then what the graph says.
};

}  // namespace matchstream
