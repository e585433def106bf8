// One line on the terminal that shows how a long job is going.
#include "progress_bar.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "process.hpp"
#include "report/figures.hpp"

namespace matchstream::cli {
namespace {

std::string gauge(double share) {
  constexpr std::size_t kCells = 16;
  return fmt::format("[{:<{}}] {:3.0f}%", std::string(static_cast<std::size_t>(share * kCells), '#'), kCells,
                     100 * share);
}

}  // namespace

void ProgressBar::show(const Progress& progress) {
  const Clock::time_point now = Clock::now();
  std::string line = progress.pass > 0 ? fmt::format("pass {}", progress.pass) : std::string(progress.stage);
  if (line != stage_ || progress.done < done_when_seen_) {
    // One scan is as fast as the last, so the old rate stands until there is a new one.
    if (progress.pass < 2) rate_ = 0;
    stage_ = line;
    stage_seen_ = now;
    done_when_seen_ = progress.done;
  } else if (now > stage_seen_) {
    rate_ =
        static_cast<double>(progress.done - done_when_seen_) / std::chrono::duration<double>(now - stage_seen_).count();
  }

  const std::uint64_t total = std::max(progress.total, progress.done);
  if (progress.total > 0) {
    line += " " + gauge(static_cast<double>(progress.done) / static_cast<double>(total));
  } else if (progress.done > 0) {
    line += fmt::format(" {} edges", format_count(progress.done));
  }
  if (rate_ > 0) {
    line += fmt::format("  {:.1f}M edges/s", rate_ / 1e6);
    const double seconds_left = static_cast<double>(total - progress.done) / rate_;
    if (seconds_left > 0) line += fmt::format("  {} left", format_seconds(seconds_left));
  }
  if (progress.value) line += "  best " + format_value(*progress.value);
  show_status(line);
}

}  // namespace matchstream::cli
