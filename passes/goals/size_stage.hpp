// A run of `certified` inside another run, whose memory, limits and counts it shares.
#pragma once

#include <algorithm>

#include "common/trivial_bounds.hpp"
#include "common/weighted/incumbent.hpp"
#include "registry.hpp"

namespace matchstream::goals {

/// It starts from the incumbent, and leaves the outer run a pass to weigh its pairs.
class SizeStage final : public MatchRun {
 public:
  SizeStage(MatchRun& outer, const Incumbent& best, bool continues)
      : MatchRun(outer, exact(outer.parameters)),
        pairs(outer.tmp_dirs().front()),
        outer_(outer),
        best_(best),
        continues_(continues) {}

  Task run() {
    Task algorithm = find_algorithm("certified").match(*this);
    co_await algorithm;
    hand_back(outer_);
    std::ranges::move(result.notes, std::back_inserter(outer_.result.notes));
  }

  EdgeSpool pairs;
  Solution solution;

  void for_each_initial_pair(const EdgeCallback& visit) override {
    if (continues_) best_.pairs().for_each(visit);
  }
  void for_each_saved_edge(const EdgeCallback& /*visit*/) override {}
  void checkpoint(const std::function<void(const EdgeCallback&, const EdgeCallback&)>& /*list*/) override {}
  [[nodiscard]] double trivial_bound() const override { return header_bound(graph(), false); }
  void record(double /*value*/, double /*upper_bound*/) override {
    outer_.carry_over(passes());
    best_.record();
  }
  void emit(const WeightedEdge& pair) override { pairs.add(pair); }
  void conclude(Solution given) override { solution = std::move(given); }
  [[nodiscard]] bool wants_certificate() const override { return outer_.wants_certificate(); }

 private:
  static Parameters exact(Parameters parameters) {
    parameters.epsilon = 0;
    if (parameters.max_passes) --*parameters.max_passes;
    return parameters;
  }

  MatchRun& outer_;
  const Incumbent& best_;
  bool continues_;  // A greedy matching is no better a start than none.
};

}  // namespace matchstream::goals
