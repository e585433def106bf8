// Turns every goal into one: the greatest total gain, in whole numbers, so that prices and bounds are exact.
//
//     gain(edge) = ceil(sign * weight / 2^step) + bonus
//
// The sign is -1 for costs. With a large enough bonus, the matching of greatest gain is a largest one. In the same way,
// each place that a vertex's minimum asks for earns a reward when it is filled.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "core/wide_integer.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

class Gains {
 public:
  /// The most bits of `span()` for solvers that count in 64 bits, and in 128.
  static constexpr int kNarrowBits = 58;
  static constexpr int kWideBits = 92;

  struct Terms {
    int sign = 1;
    int step = 0;
    bool exact = true;       ///< Every weight is a multiple of 2^step.
    double best_weight = 0;  ///< No edge is better,
    Int128 most = 0;         ///< and this is its gain.
    Int128 reward = 0;
  };

  Gains(const GraphInfo& graph, const Terms& terms)
      : terms_(terms),
        first_factor_(std::ldexp(terms.sign, -terms.step / 2)),
        second_factor_(std::ldexp(1.0, terms.step / 2 - terms.step)) {
    const double top = std::ceil(in_steps(terms.best_weight));
    bonus_ = terms.most - static_cast<Int128>(top);
    hopeless_gain_ = -2 * terms.reward - 1;
    hopeless_steps_ = std::nextafter(static_cast<double>(hopeless_gain_ - bonus_), -HUGE_VAL);
    is_narrow_ = bits_in(span()) <= kNarrowBits && std::abs(top) <= 0x1p61;
    needs_no_scaling_ = graph.integer_weights && terms.step == 0;
  }

  /// The weights themselves. Those that are not integers are rounded up, by less than 2^-57 of the heaviest.
  static Gains of_weights(const GraphInfo& graph) {
    constexpr int kFinestStep = -1074;
    const bool exact = graph.integer_weights;
    const int step = exact || graph.max_weight == 0 ? 0 : std::max(std::ilogb(graph.max_weight) - 57, kFinestStep);
    return {graph, {1, step, exact, graph.max_weight, static_cast<Int128>(std::ldexp(graph.max_weight, -step))}};
  }

  /// Whether the weights are ignored, so that only pairs and filled places count.
  [[nodiscard]] bool only_count() const { return terms_.sign == 0; }
  [[nodiscard]] int sign() const { return terms_.sign; }
  [[nodiscard]] int step() const { return terms_.step; }
  [[nodiscard]] bool are_exact() const { return terms_.exact; }
  [[nodiscard]] Int128 most() const { return terms_.most; }
  [[nodiscard]] Int128 bonus() const { return bonus_; }
  [[nodiscard]] Int128 reward() const { return terms_.reward; }
  /// The most that one pair can add, with the rewards at its ends.
  [[nodiscard]] Int128 span() const { return terms_.most + 2 * terms_.reward; }
  [[nodiscard]] bool are_narrow() const { return is_narrow_; }

  /// An edge that is worse than no edge, even with the rewards, gets the highest gain that says so.
  template <class Units>
  [[nodiscard, gnu::always_inline]] Units of(double weight) const {
    const Units steps = needs_no_scaling_ ? terms_.sign * static_cast<std::int64_t>(weight)
                                          : rounded_up<Units>(std::max(in_steps(weight), hopeless_steps_));
    return std::max(steps + static_cast<Units>(bonus_), static_cast<Units>(hopeless_gain_));
  }
  /// Twice the gain: the blossom solver's prices are multiples of a half.
  template <class Units>
  [[nodiscard]] Units halves(double weight) const {
    return 2 * of<Units>(weight);
  }
  /// Whether a matching can be the better for this edge.
  [[nodiscard]] bool can_use(double weight) const { return of<Int128>(weight) > hopeless_gain_ + 1; }

  /// The inverse of `of`, if the gains `are_exact`.
  [[nodiscard]] double weight(std::int64_t gain) const {
    return static_cast<double>(gain - static_cast<std::int64_t>(bonus_)) / second_factor_ / first_factor_ + 0.0;
  }

 private:
  [[nodiscard]] double in_steps(double weight) const {
    const double steps = weight * first_factor_ * second_factor_;
    return steps == 0 && terms_.sign * weight > 0 ? 1 : steps;  // It may have underflowed.
  }

  template <class Units>
  static Units rounded_up(double steps) {
    if (sizeof(Units) == sizeof(std::int64_t) || std::abs(steps) < 0x1p62) {
      const auto towards_zero = static_cast<std::int64_t>(steps);
      return towards_zero + (static_cast<double>(towards_zero) < steps ? 1 : 0);
    }
    const auto high = static_cast<std::int64_t>(steps * 0x1p-62);
    return high * (Units{1} << 62) + static_cast<std::int64_t>(steps - static_cast<double>(high) * 0x1p62);
  }

  Terms terms_;
  double first_factor_;  // In two factors, because 2^-step may be too large for a double.
  double second_factor_;
  Int128 bonus_;
  Int128 hopeless_gain_;
  double hopeless_steps_;
  bool is_narrow_;
  bool needs_no_scaling_;
};

}  // namespace matchstream
