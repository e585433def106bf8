// Lets threads take numbered turns.
#pragma once

#include <atomic>
#include <chrono>
#include <cstdint>

namespace matchstream {

class alignas(64) Baton {
 public:
  /// Returns once all earlier turns have passed it on; false if it was dropped.
  bool await(std::uint64_t turn) const {
    // A turn is usually microseconds away, which is less than it costs to sleep and be woken.
    constexpr std::chrono::microseconds kSpin(50);
    const auto wanted = static_cast<std::uint32_t>(turn) * kStep;
    std::uint32_t state = state_;
    if (state == wanted) return true;
    const auto spin_until = std::chrono::steady_clock::now() + kSpin;
    for (; state != wanted; state = state_) {
      if ((state & kDropped) != 0) return false;
      if (std::chrono::steady_clock::now() > spin_until) state_.wait(state);
    }
    return true;
  }

  void pass_on() {
    state_ += kStep;
    state_.notify_all();
  }

  /// Releases all who wait, because a turn will never be passed on.
  void drop() {
    state_ |= kDropped;
    state_.notify_all();
  }

 private:
  static constexpr std::uint32_t kDropped = 1;
  static constexpr std::uint32_t kStep = 2;

  std::atomic<std::uint32_t> state_ = 0;  // The width of a futex. Turns wrap round, which is harmless.
};

}  // namespace matchstream
