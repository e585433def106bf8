// A run of a plain algorithm inside another run, whose memory, limits and counts it shares.
#pragma once

#include <algorithm>
#include <cstdint>

#include "common/trivial_bounds.hpp"
#include "core/spool.hpp"
#include "registry.hpp"

namespace matchstream::goals {

class Stage final : public MatchRun {
 public:
  /// It leaves the outer run so many passes. `initial` and `lens` may be null.
  Stage(MatchRun& outer, std::string_view algorithm, std::uint64_t spared_passes, const EdgeSpool* initial,
        const Lens* lens)
      : MatchRun(outer, exact_within(outer.parameters, spared_passes), lens),
        pairs(outer.tmp_dirs().front()),
        outer_(outer),
        algorithm_(find_algorithm(algorithm)),
        initial_(initial) {}

  Task run() {
    Task algorithm = algorithm_.match(*this);
    co_await algorithm;
    hand_back(outer_);
    std::vector<std::string>& notes = outer_.result.notes;
    for (const std::string& note : result.notes) {
      if (std::ranges::find(notes, note) == notes.end()) notes.push_back(note);
    }
  }

  EdgeSpool pairs;
  Conclusion conclusion;  ///< It has a certificate if one is wanted, unless its bound is the trivial one.

  void for_each_initial_pair(const EdgeCallback& visit) override {
    if (initial_ != nullptr) initial_->for_each(visit);
  }
  void for_each_saved_edge(const EdgeCallback& /*visit*/) override {}
  void checkpoint(const std::function<void(const EdgeCallback&, const EdgeCallback&)>& /*list*/) override {}
  [[nodiscard]] double trivial_bound() const override { return header_bound(graph(), algorithm_.goal == Goal::weight); }
  void record(double /*value*/, double /*upper_bound*/) override {}
  void emit(const WeightedEdge& pair) override { pairs.add(pair); }
  void conclude(Conclusion given) override { conclusion = std::move(given); }
  [[nodiscard]] bool wants_certificate() const override { return outer_.wants_certificate(); }

 private:
  static Parameters exact_within(Parameters parameters, std::uint64_t spared_passes) {
    parameters.epsilon = 0;
    if (parameters.max_passes) *parameters.max_passes -= std::min(*parameters.max_passes, spared_passes);
    return parameters;
  }

  MatchRun& outer_;
  const Algorithm& algorithm_;
  const EdgeSpool* initial_;
};

}  // namespace matchstream::goals
