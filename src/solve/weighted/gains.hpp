// What a pair is worth under any goal, as a whole number: its weight or its negated cost, counted in steps, plus a
// bonus.
//
// With a large enough bonus the heaviest matching is a largest one. The bonus is added to integers, so it costs no
// precision.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/wide_integer.hpp"

namespace matchstream {

class Gains {
 public:
  /// The best gain has at most so many bits: where a double must hold it, and at all.
  static constexpr int kNarrowBits = 52;
  static constexpr int kWideBits = 92;

  /// A step is 2^`step`. No edge may be better than `best_weight`, which gains `most`.
  Gains(bool negated, int step, double best_weight, Int128 most)
      : Gains(negated ? -1.0 : 1.0, step, best_weight, most) {}
  /// Every edge gains 1.
  static Gains equal() { return {0.0, 0, 0, 1}; }

  [[nodiscard]] bool are_equal() const { return sign_ == 0; }
  [[nodiscard]] int step() const { return step_; }
  [[nodiscard]] Int128 bonus() const { return bonus_; }
  [[nodiscard]] Int128 most() const { return most_; }
  /// Whether `of` may count in 64 bits.
  [[nodiscard]] bool is_narrow() const { return is_narrow_; }

  /// Rounded up. An edge that is worse than no edge gains -1.
  template <class Count>
  [[nodiscard]] Count of(double weight) const {
    const double steps = std::max(in_steps(weight), hopeless_);
    Count whole = 0;
    if (sizeof(Count) == sizeof(std::int64_t) || std::abs(steps) < 0x1p62) {
      const auto towards_zero = static_cast<std::int64_t>(steps);
      whole = towards_zero + (static_cast<double>(towards_zero) < steps ? 1 : 0);
    } else {
      const auto high = static_cast<std::int64_t>(steps * 0x1p-62);
      whole = high * (Count{1} << 62) + static_cast<std::int64_t>(steps - static_cast<double>(high) * 0x1p62);
    }
    return std::max<Count>(whole + static_cast<Count>(bonus_), -1);
  }

  /// The weight of a positive gain, if no weight was rounded.
  [[nodiscard]] double weight(Int128 gain) const {
    return static_cast<double>(gain - bonus_) / second_factor_ / first_factor_ + 0.0;
  }

 private:
  Gains(double sign, int step, double best_weight, Int128 most)
      : sign_(sign),
        first_factor_(std::ldexp(sign, -step / 2)),
        second_factor_(std::ldexp(1.0, step / 2 - step)),
        step_(step),
        most_(most) {
    const double top = std::ceil(in_steps(best_weight));
    bonus_ = most - static_cast<Int128>(top);
    hopeless_ = std::nextafter(static_cast<double>(-bonus_ - 1), -HUGE_VAL);
    is_narrow_ = most < Int128{1} << kNarrowBits && std::abs(top) <= 0x1p61;
  }

  [[nodiscard]] double in_steps(double weight) const {
    const double steps = weight * first_factor_ * second_factor_;
    return steps == 0 && sign_ * weight > 0 ? 1 : steps;  // It may have underflowed.
  }

  double sign_;
  double first_factor_;  // In two factors, because 2^-step may be too large for a double.
  double second_factor_;
  int step_;
  Int128 most_;
  Int128 bonus_;
  double hopeless_;
  bool is_narrow_;
};

/// For the blossom solver, which counts in halves.
struct WideScale {
  using Units = Int128;

  [[nodiscard]] Units units(double weight) const { return 2 * gains.of<Units>(weight); }

  Gains gains;
};

}  // namespace matchstream
