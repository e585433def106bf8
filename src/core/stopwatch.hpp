// Times a scope.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace matchstream {

/// Adds its own lifetime to a total, if there is one.
class Stopwatch {
 public:
  using Nanoseconds = std::atomic<std::int64_t>;

  explicit Stopwatch(Nanoseconds* total, unsigned threads = 1) : total_(total), threads_(threads) {}
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;
  ~Stopwatch() {
    if (total_ != nullptr)
      *total_ += threads_ * std::chrono::nanoseconds(std::chrono::steady_clock::now() - started_).count();
  }

 private:
  Nanoseconds* total_;
  unsigned threads_;
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
};

}  // namespace matchstream
