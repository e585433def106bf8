// The check of a matching in which every vertex has one partner at most.
#pragma once

#include <cstdint>

#include "core/bit_set.hpp"
#include "verify/matching_check.hpp"

namespace matchstream {

class PairsCheck final : public MatchingCheck {
 public:
  static std::uint64_t memory_for(const GraphInfo& graph, bool weighted) {
    return graph.vertices * (sizeof(Vertex) + 1 + (weighted ? sizeof(double) : 0)) + BitSet::bytes_for(graph.vertices);
  }

  PairsCheck(const GraphInfo& graph, Aim aim, Account& memory);

  void read(CertificateReader& reader) override;
  void visit(const EdgeBlock& block) override;
  std::vector<std::string> conclude(Peers& peers, const LabelTable& labels) override;
  void for_each_pair(const EdgeCallback& visit) const override;

 private:
  BitSet matched_;
  bool all_matched_ = false;  // Or all but one.
  // These three are set at a pair's lower vertex.
  Array<Vertex> partner_;
  Array<Status> status_;
  Array<double> weight_;  // What the file claims (NaN if nothing), then what the graph says.
};

}  // namespace matchstream
