// Lets a long solve be abandoned within milliseconds.
#pragma once

#include <cstdint>
#include <functional>
#include <utility>

namespace matchstream {

class Interruption {
 public:
  /// Thrown by `poll`. Solvers poll only where their matching is valid.
  struct Raised {};

  explicit Interruption(std::function<bool()> stop) : stop_(std::move(stop)) {}

  void poll() {
    if (++steps_ == 0 && stop_ && stop_()) throw Raised();
  }

 private:
  std::function<bool()> stop_;
  std::uint16_t steps_ = 0;
};

}  // namespace matchstream
