// Weights as whole numbers of a small unit, so that prices and bounds are computed without rounding.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <limits>

#include "core/wide_integer.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

using Units = std::int64_t;

/// The unit is a power of two. Every weight becomes an even number of units below 2^59, so halves are whole.
class WeightScale {
 public:
  using Units = matchstream::Units;

  /// Integer weights are counted exactly, in halves; others on the fine scale.
  static WeightScale of(const GraphInfo& graph) { return graph.integer_weights ? WeightScale(0, true) : fine(graph); }

  /// Weights are rounded up by less than 2^-57 of the heaviest.
  static WeightScale fine(const GraphInfo& graph) {
    const int top = graph.max_weight > 0 ? std::ilogb(graph.max_weight) : 0;
    return {std::max(top - 57, kSmallestDouble), graph.integer_weights};
  }

  /// Rounded up by less than 2^-29 of the heaviest, so that half the units, and a price, fit in 32 bits.
  static WeightScale coarse(const GraphInfo& graph) {
    const int top = graph.max_weight > 0 ? std::ilogb(graph.max_weight) : 0;
    return {std::max(top - 29, kSmallestDouble), graph.integer_weights};
  }

  /// Whether no weight is rounded.
  [[nodiscard]] bool is_exact() const { return integer_weights_ && step_ <= 0; }
  /// So many units of another scale, rounded down.
  template <class Count>
  [[nodiscard]] Count from(WeightScale other, Count units) const {
    return other.step_ >= step_ ? units << (other.step_ - step_) : units >> (step_ - other.step_);
  }

  /// One unit is 2^exponent.
  [[nodiscard]] int exponent() const { return step_ - 1; }

  /// A positive weight, rounded up.
  [[nodiscard]] Units units(double weight) const {
    if (integer_weights_ && step_ <= 0) return static_cast<Units>(weight) << (1 - step_);
    const double steps = weight * first_factor_ * second_factor_;
    const auto whole = static_cast<Units>(steps);
    return 2 * std::max<Units>(whole + (static_cast<double>(whole) < steps ? 1 : 0), 1);
  }

  /// A price times a factor, rounded up past any error of doubles. It stops at a price that covers every edge.
  [[nodiscard]] static Units times(Units price, double factor) {
    const double steps = static_cast<double>(price) * factor * (0.5 + 0x1p-50);
    return 2 * static_cast<Units>(std::ceil(std::min(steps, 0x1p58)));
  }

  /// The most that a matching can weigh if `total` units bound it.
  [[nodiscard]] double bound(Int128 total) const {
    if (integer_weights_) total = total >> -exponent() << -exponent();
    total = (total + 1) / 2;
    auto steps = static_cast<double>(total);
    if (static_cast<Int128>(steps) < total) steps = std::nextafter(steps, std::numeric_limits<double>::infinity());
    return std::ldexp(steps, step_);
  }

 private:
  static constexpr int kSmallestDouble = -1074;

  WeightScale(int step, bool integer_weights)
      : step_(step),
        integer_weights_(integer_weights),
        first_factor_(std::ldexp(1.0, -step / 2)),
        second_factor_(std::ldexp(1.0, step / 2 - step)) {}

  int step_;  // Weights are rounded to multiples of 2^step.
  bool integer_weights_;
  double first_factor_;  // In two factors, because 2^-step may be too large for a double.
  double second_factor_;
};

}  // namespace matchstream
