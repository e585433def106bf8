// One run of an estimator.
#pragma once

#include <cstdint>
#include <string>

#include "matchstream/error.hpp"
#include "run/plan.hpp"

namespace matchstream {

class EstimateRecorder final : public EstimateRun {
 public:
  EstimateRecorder(const Plan& plan, Scheduler& scheduler, std::uint64_t memory_limit)
      // An estimate of part of a pass means nothing, so only cancellation may cut one short.
      : EstimateRun(scheduler, std::string(plan.algorithm->name), memory_limit, without_limits(plan.parameters),
                    plan.seed),
        plan_(plan) {}

  Task execute() {
    Task estimator = plan_.algorithm->estimate(*this);
    co_await estimator;
    if (cut_short_by()) throw Interrupted();
    plan_.describe(*this, result);
  }

 private:
  static Parameters without_limits(Parameters given) {
    given.max_passes.reset();
    given.time_limit.reset();
    return given;
  }

  Plan plan_;
};

}  // namespace matchstream
