// Checks that a file's pairs are a matching of the graph, and whether it is maximal.
#pragma once

#include <atomic>
#include <cstdint>
#include <string>
#include <vector>

#include "core/aim.hpp"
#include "core/edge.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/peers.hpp"
#include "verify/certificate_reader.hpp"

namespace matchstream {

class MatchingCheck {
 public:
  explicit MatchingCheck(Aim aim) : aim_(aim) {}
  virtual ~MatchingCheck() = default;

  /// Throws Rejected at the first pair that names no vertex, or one that has no room.
  virtual void read(CertificateReader& reader) = 0;
  /// Any number of threads may call it at once. A weighted check needs the block's weights.
  virtual void visit(const EdgeBlock& block) = 0;
  /// After a whole scan: what is wrong with the pairs, in a few sentences at most.
  virtual std::vector<std::string> conclude(Peers& peers, const LabelTable& labels) = 0;

  [[nodiscard]] bool maximal() const { return !extendable_; }
  /// The pairs that are edges, with the graph's weights.
  virtual void for_each_pair(const EdgeCallback& visit) const = 0;

 protected:
  enum Status : std::uint8_t { kUnseen, kSeen, kWrongWeight, kRepeated };

  class Problems {
   public:
    explicit Problems(const LabelTable& labels) : labels_(labels) {}
    void add(const WeightedEdge& pair, Status status);
    std::vector<std::string> sentences() &&;

   private:
    const LabelTable& labels_;
    std::vector<std::string> sentences_;
    std::uint64_t count_ = 0;
  };

  /// The current line: its lower vertex first, and the weight that it claims, or NaN.
  static WeightedEdge read_pair(CertificateReader& reader);
  [[nodiscard]] Status status_of(double claim, double weight) const;
  [[nodiscard]] bool weighted() const { return aim_ != Aim::size; }
  /// Whether an edge that fits would make the matching better.
  [[nodiscard]] bool would_improve(double weight) const { return aim_ != Aim::weight || weight > 0; }

  std::atomic<bool> extendable_ = false;

 private:
  Aim aim_;
};

}  // namespace matchstream
