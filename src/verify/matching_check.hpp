// Checks that a file's pairs are a matching of the graph, and whether it is maximal.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "core/edge.hpp"
#include "core/problem.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/peers.hpp"
#include "verify/certificate_reader.hpp"

namespace matchstream {

class MatchingCheck {
 public:
  explicit MatchingCheck(Aim aim) : aim_(aim) {}
  virtual ~MatchingCheck() = default;

  /// For pairs of an earlier graph: one that it no longer has is dropped, and a weight may have changed.
  void forgive_changes() { forgives_changes_ = true; }
  [[nodiscard]] std::uint64_t dropped() const { return dropped_; }

  /// How many of the places that minimums ask for the file's pairs fill.
  [[nodiscard]] virtual std::uint64_t filled() const { return 0; }

  /// Throws Rejected at the first pair that names no vertex, or one that has no room.
  virtual void read(CertificateReader& reader) = 0;
  /// It must see every edge in each round.
  [[nodiscard]] virtual std::uint64_t rounds() const { return 1; }
  virtual void begin_round(std::uint64_t /*round*/) {}
  /// Any number of threads may call it at once. A weighted check needs the block's weights.
  virtual void visit(const EdgeBlock& block) = 0;
  /// Shows `confirmed` the round's pairs that are edges, with the graph's weights.
  virtual void end_round(Peers& peers, const EdgeCallback& confirmed) = 0;

  /// After the last round: what is wrong with the pairs, in a few sentences at most.
  [[nodiscard]] std::vector<std::string> problems(const LabelTable& labels) const;
  [[nodiscard]] bool maximal() const { return !extendable_; }

 protected:
  enum Status : std::uint8_t { kUnseen, kSeen, kWrongWeight, kRepeated };

  /// The next pair that is not dropped: its lower vertex first, and the weight that it claims, or NaN.
  std::optional<WeightedEdge> next_pair(CertificateReader& reader);
  [[nodiscard]] Status status_of(double claim, double weight) const;
  [[nodiscard]] bool weighted() const { return aim_ != Aim::size; }
  /// Whether an edge that fits would make the matching better.
  [[nodiscard]] bool would_improve(double weight) const { return aim_ != Aim::weight || weight > 0; }

  void judge(const WeightedEdge& pair, Status status, const EdgeCallback& confirmed);

  std::atomic<bool> extendable_ = false;

 private:
  Aim aim_;
  bool forgives_changes_ = false;
  std::uint64_t dropped_ = 0;
  std::vector<std::pair<WeightedEdge, Status>> first_faults_;
  std::uint64_t faults_ = 0;
};

}  // namespace matchstream
