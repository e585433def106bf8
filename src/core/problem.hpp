// What makes one matching better than another. In this order: how many of the places that minimums ask for it fills,
// its size, and its weight. The first two add up to its count.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

#include "core/capacities.hpp"

namespace matchstream {

/// The last two want the most pairs first, and then the greatest or the least weight.
enum class Aim : std::uint8_t { size, weight, largest, minimize };

/// As results and certificates name them.
inline constexpr std::array<std::string_view, 4> kAimNames{"size", "weight", "largest", "minimize"};

constexpr std::string_view name_of(Aim aim) { return kAimNames[static_cast<std::size_t>(aim)]; }
constexpr bool puts_size_first(Aim aim) { return aim == Aim::largest || aim == Aim::minimize; }

struct Problem {
  Problem(Aim given_aim, Capacities given)
      : aim(given_aim), capacities(std::move(given)), has_minimums(capacities.required() != 0) {}

  [[nodiscard]] bool seeks_size() const { return aim != Aim::weight; }
  [[nodiscard]] bool seeks_weight() const { return aim != Aim::size; }
  [[nodiscard]] bool seeks_count() const { return seeks_size() || has_minimums; }
  /// A weight times this is a profit, of which more is better.
  [[nodiscard]] int sign() const { return aim == Aim::minimize ? -1 : 1; }
  /// The size or the weight alone, with one partner each: what the registered algorithms solve.
  [[nodiscard]] bool is_plain() const { return !puts_size_first(aim) && capacities.are_default(); }

  Aim aim;
  Capacities capacities;
  bool has_minimums;
};

}  // namespace matchstream
