// One line on the terminal that shows how a long job is going.
#pragma once

#include <chrono>
#include <cstdint>
#include <string>

#include "matchstream/options.hpp"

namespace matchstream::cli {

class ProgressBar {
 public:
  void show(const Progress& progress);

 private:
  using Clock = std::chrono::steady_clock;

  // The rate is measured from the first report of the current stage.
  std::string stage_;
  Clock::time_point stage_seen_;
  std::uint64_t done_when_seen_ = 0;
  double rate_ = 0;
};

}  // namespace matchstream::cli
