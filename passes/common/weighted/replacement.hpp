// The step of both of McGregor's weighted algorithms: an edge replaces the matched edges that it touches if it
// outweighs them by a factor of 1 + gamma.
//
// Departure: his Lemma 3 bounds the optimum by charging it to the edges that were ever matched. Here the charge is
// made explicit, as a price per vertex of 1 + gamma times the heaviest edge it held during the pass. Those prices
// cover every edge and total no more than the lemma's bound, so the bound comes with a certificate.
#pragma once

#include <cstdint>

#include "common/weighted/fixed_point.hpp"
#include "run.hpp"

namespace matchstream {

/// 1/sqrt(2) gives the best ratio for one pass, 1/(3 + 2 sqrt(2)).
inline constexpr double kOnePassGamma = 0.7071067811865476;

class ReplacementMatching {
 public:
  static constexpr std::uint64_t kBytesPerVertex = sizeof(Vertex) + 2 * sizeof(double) + sizeof(std::int64_t);

  explicit ReplacementMatching(MatchRun& run);

  /// Adds a pair of free vertices.
  void add(const WeightedEdge& pair);
  /// One pass, which is recorded unless `complete` comes back false.
  Task pass(double gamma, bool& complete);

  [[nodiscard]] long double weight() const;
  /// The lowest that a whole pass has proven.
  [[nodiscard]] double upper_bound() const { return upper_bound_; }
  void for_each_pair(const EdgeCallback& visit) const;
  void conclude(bool guarantee_holds);

 private:
  void replace(const WeightedEdge& edge);
  void prove(double gamma);

  MatchRun& run_;
  FixedPoint scale_;
  Array<Vertex> mates_;
  Array<double> held_;      // The weight of the vertex's matched edge, or 0.
  Array<double> heaviest_;  // The most that it held in this pass.
  Array<std::int64_t> proof_;
  double upper_bound_;
};

}  // namespace matchstream
