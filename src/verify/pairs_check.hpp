// Checks that a file's pairs are disjoint edges of the graph, and whether they are maximal.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "core/bit_set.hpp"
#include "core/edge.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/peers.hpp"
#include "verify/certificate_reader.hpp"

namespace matchstream {

class PairsCheck {
 public:
  static std::uint64_t memory_for(const GraphInfo& graph, bool weighted) {
    return graph.vertices * (sizeof(Vertex) + 1 + (weighted ? sizeof(double) : 0)) + BitSet::bytes_for(graph.vertices);
  }

  PairsCheck(const GraphInfo& graph, bool weighted, Account& memory);

  /// Throws Rejected at the first pair that names no vertex, or shares one.
  void read(CertificateReader& reader);
  /// Any number of threads may call it at once. A weighted check needs the block's weights.
  void visit(const EdgeBlock& block);
  /// After a whole scan: what is wrong with the pairs, in a few sentences at most.
  std::vector<std::string> conclude(Peers& peers, const LabelTable& labels);

  [[nodiscard]] bool maximal() const { return !extendable_; }
  /// The pairs that are edges, with the graph's weights.
  void for_each_pair(const std::function<void(const WeightedEdge&)>& visit) const;

 private:
  enum Status : std::uint8_t { kUnseen, kSeen, kWrongWeight };

  bool weighted_;
  BitSet matched_;
  bool all_matched_ = false;  // Or all but one.
  // These three are set at a pair's lower vertex.
  Array<Vertex> partner_;
  Array<Status> status_;
  Array<double> weight_;  // What the file claims (NaN if nothing), then what the graph says.
  std::atomic<bool> extendable_ = false;
};

}  // namespace matchstream
