// Counts good edges with independent samples at falling rates, each cancelled when it grows too large.
#pragma once

#include <cstdint>
#include <limits>
#include <optional>

#include "common/estimators/interval.hpp"

namespace matchstream {

struct RateSchedule {
  std::uint64_t slack = 0;  ///< Later edges that a good edge may have at each end; at least the arboricity.
  double ratio = 2;         ///< Between one level's rate and the next.
  /// A level is cancelled when it holds more edges than this. Unset: what our confidence needs.
  std::optional<double> cancel_above;
  /// Below rate 1, the answer comes from the highest rate whose level ends with at most this many.
  double choose_up_to = std::numeric_limits<double>::infinity();
  double scale = 1;  ///< The statistic is this many times the good edges.
};

/// Makes the pass and reports the result.
Task estimate_at_parallel_rates(EstimateRun& run, const RateSchedule& schedule);

}  // namespace matchstream
