// How fast the passes close the gap between a matching and its bound, and whether the run may seek instead.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>

#include "run.hpp"

namespace matchstream {

class Pace {
 public:
  /// One to order the vertices, and one to write their lists.
  static constexpr std::uint64_t kPassesBeforeSeeking = 2;

  explicit Pace(MatchRun& run) : run_(&run), may_seek_(!run.parameters.passes_only) {}

  /// After each round of a pass and a solve.
  void note(double gap) {
    ++rounds_;
    sluggish_rounds_ = gap <= last_gap_ / 2 ? 0 : sluggish_rounds_ + 1;
    last_gap_ = gap;
    idle_rounds_ = gap <= gap_to_beat_ ? 0 : idle_rounds_ + 1;
    if (idle_rounds_ == 0) gap_to_beat_ = gap * 3 / 4;
  }

  /// Whether more rounds will probably cost more than a look at every edge that is left. It says so after `patience`
  /// rounds in a row that did not halve the gap.
  [[nodiscard]] bool is_slow(std::uint64_t patience) const {
    return sluggish_rounds_ >= patience || rounds_ >= std::max(kMostRounds, 3 * patience);
  }
  [[nodiscard]] bool is_idle() const { return idle_rounds_ >= kMostIdleRounds; }
  [[nodiscard]] bool has_stalled() const { return !may_seek_ && is_idle(); }

  /// Ask only if seeking is wanted: it tells the user, once, if that cannot be.
  bool may_seek(bool fits) {
    if (run_->passes_left() < kPassesBeforeSeeking) return false;
    if (may_seek_ && run_->peers().size() > 1) stay_with_passes("several ranks cannot seek");
    if (may_seek_ && !fits) stay_with_passes("seeking needs more `memory`");
    return may_seek_;
  }

  void stay_with_passes(const std::string& reason) {
    may_seek_ = false;
    run_->result.notes.push_back("Seeking would be quicker, but the run stays with passes: " + reason + ".");
  }

 private:
  static constexpr std::uint64_t kMostRounds = 16;
  static constexpr std::uint64_t kMostIdleRounds = 20;

  MatchRun* run_;
  bool may_seek_;
  std::uint64_t rounds_ = 0;
  double last_gap_ = HUGE_VAL;
  std::uint64_t sluggish_rounds_ = 0;
  double gap_to_beat_ = HUGE_VAL;
  std::uint64_t idle_rounds_ = 0;  // Since the gap last shrank by a quarter.
};

}  // namespace matchstream
