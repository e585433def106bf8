// The first stage: a price and a few candidate edges per vertex. Each pass proves a bound from the prices, and chooses
// the candidates anew by them.
#pragma once

#include <cstdint>
#include <optional>

#include "common/weighted/lean_solve.hpp"

namespace matchstream::certified_weighted {

class LeanStage {
 public:
  static std::uint64_t least_memory(const GraphInfo& graph);

  /// `bytes` is the whole account. If it `may_hand_over`, that has room for the exact stage.
  LeanStage(MatchRun& run, BestSoFar& best, SolveContext& context, std::uint64_t bytes, bool may_hand_over);

  /// Regains prices from the edges of a checkpoint.
  void resume();
  /// A pass, and unless its bound is good enough, a solve. It may throw `SolveContext::Stopped`.
  Task round();
  /// After that was stopped or cut short.
  void use_what_was_read();

  /// Whether the candidates were all chosen by prices that have come to rest.
  [[nodiscard]] bool has_settled() const { return has_settled_; }

  std::optional<Candidates> candidates;
  LeanSolution solution;

 private:
  [[nodiscard]] std::span<const Candidates::Price> asking_prices() const {
    return bold_prices_.empty() ? prices_->span() : bold_prices_.span();
  }
  void choose_candidates();
  void finish_pass(bool complete);
  void offer(Array<Candidates::Price> proof);
  void solve();

  MatchRun& run_;
  BestSoFar& best_;
  SolveContext& context_;
  unsigned width_;
  bool may_hand_over_;
  double last_share_;
  SharedPrices prices_;  // The lowest that are known to cover every edge. Empty at first.
  double total_ = HUGE_VAL;
  Array<Candidates::Price> bold_prices_;  // If any, the next pass takes them instead.
  Array<Candidates::Price> floors_;
  bool wants_random_ = true;
  bool wants_bold_step_ = false;
  bool has_settled_ = false;
  unsigned solves_ = 0;
};

}  // namespace matchstream::certified_weighted
