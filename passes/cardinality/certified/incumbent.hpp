// The largest matching and the lowest proven bound so far, which are the run's answer whenever it ends.
#pragma once

#include <cstdint>
#include <span>

#include "cardinality/certified/residual.hpp"
#include "common/cardinality/tutte_berge.hpp"
#include "run.hpp"

namespace matchstream::certified {

std::uint64_t pairs_in(std::span<const Vertex> mate);

class Incumbent {
 public:
  /// Starts from the run's initial pairs.
  explicit Incumbent(MatchRun& run);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint64_t gap() const { return bound_ - size_; }
  /// The bound for the residual graph.
  [[nodiscard]] std::uint64_t most_pairs() const { return bound_ - residual.settled_pairs(); }
  [[nodiscard]] bool close_enough() const;

  /// After `mate` has changed.
  void count_pairs() { size_ = residual.settled_pairs() + pairs_in(mate.span()); }
  /// Each takes a bound for the residual graph, unless it is no lower.
  void tighten(std::uint64_t bound, Certificate proof);
  void tighten(TutteBerge components, SolveContext& context);
  /// One pass, which joins the `dual_groups` that any edge runs between, and tightens by the outcome.
  Task prove(Array<Vertex> groups);

  /// Between passes. `edges` go into the checkpoint.
  void save(std::span<const Edge> edges = {});
  void conclude();

  Residual residual;  ///< All that is held by vertex is in its numbers.
  Array<Vertex> mate;

 private:
  MatchRun* run_;
  std::uint64_t size_ = 0;
  std::uint64_t bound_;
  Certificate certificate_;
};

}  // namespace matchstream::certified
