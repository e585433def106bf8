// One row of a comparison on its way: what is to run, and then what came of it.
#pragma once

#include <cstdint>
#include <exception>
#include <variant>

#include "matchstream/results.hpp"
#include "run/plan.hpp"

namespace matchstream {

using Outcome = std::variant<std::monostate, MatchResult, EstimateResult>;

struct Trial {
  [[nodiscard]] bool is_open() const { return outcome.index() == 0 && !refusal; }

  Plan plan;
  Order order;
  bool reorders;  ///< It reads the edges in `order`, shuffled by its seed if that is random; else as they are.
  std::uint64_t budget;
  Outcome outcome;
  std::exception_ptr refusal;
};

}  // namespace matchstream
