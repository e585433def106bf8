// Why a run ended.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace matchstream {

/// The last three are limits that cut a run short. They rise in precedence, so that ranks agree on the highest.
enum class StopReason : std::uint8_t {
  finished,
  optimal,
  epsilon,
  stalled,
  memory,
  scratch,
  max_passes,
  time_limit,
  interrupted
};

/// As results name them.
constexpr std::string_view name_of(StopReason reason) {
  constexpr std::array kNames{"finished", "optimal",    "epsilon",    "stalled",    "memory",
                              "scratch",  "max-passes", "time-limit", "interrupted"};
  return kNames[static_cast<std::size_t>(reason)];
}

}  // namespace matchstream
