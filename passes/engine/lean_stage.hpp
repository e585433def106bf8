// The engine's opening for one partner each: a price and a few candidate edges per vertex, solved only nearly. Each
// pass proves a bound from the prices, and chooses the candidates anew by them.
#pragma once

#include <cstdint>
#include <optional>

#include "common/weighted/incumbent.hpp"
#include "common/weighted/lean_solve.hpp"
#include "engine/master.hpp"

namespace matchstream::engine {

class LeanStage {
 public:
  static std::uint64_t least_memory(const GraphInfo& graph);

  struct Outlook {
    std::uint64_t budget;
    bool exact_can_follow;  ///< In any way,
    bool exact_fits;        ///< without a seek,
    bool exact_takes_over;  ///< and from these candidates.
  };
  LeanStage(MatchRun& run, Incumbent& best, const Gains& gains, SolveContext& context, Outlook outlook);

  /// Rounds, as long as they are the best use of a pass. It may throw `SolveContext::Stopped`.
  Task run(bool resumes);
  /// Moves as many candidates as fit to `kept`.
  WarmStart hand_over(WeightedAdjacency& kept);

 private:
  using Price = Candidates::Price;

  Task run_rounds();
  Task round();
  [[nodiscard]] bool is_over() const { return best_.weight_is_close_enough(0) || run_.cut_short_by(); }
  [[nodiscard]] std::span<const Price> asking_prices() const {
    return bold_prices_.empty() ? prices_->span() : bold_prices_.span();
  }
  void choose_candidates();
  void finish_pass(bool complete);
  void offer(Array<Price> proof);
  void solve();
  void offer_and_save();

  MatchRun& run_;
  Incumbent& best_;
  FixedPoint scale_;
  SolveContext& context_;
  Outlook outlook_;
  unsigned width_;
  std::optional<Candidates> candidates_;
  LeanSolution solution_;
  std::shared_ptr<Array<Price>> prices_ = std::make_shared<Array<Price>>();  // The lowest known to cover every edge.
  double total_ = HUGE_VAL;                                                  // Of those.
  double gain_ = 0;                                                          // Of its best matching.
  Array<Price> bold_prices_;  // If any, the next pass takes them instead.
  Array<Price> floors_;
  bool wants_random_ = true;
  bool wants_bold_step_ = false;
  bool has_settled_ = false;  // The candidates were all chosen by prices that have come to rest.
  unsigned solves_ = 0;
};

}  // namespace matchstream::engine
