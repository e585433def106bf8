// What makes one matching better than another.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace matchstream {

/// The last two want the most pairs first, and then the greatest or the least weight.
enum class Aim : std::uint8_t { size, weight, largest, minimize };

/// As results and certificates name them.
inline constexpr std::array<std::string_view, 4> kAimNames{"size", "weight", "largest", "minimize"};

constexpr std::string_view name_of(Aim aim) { return kAimNames[static_cast<std::size_t>(aim)]; }
constexpr bool puts_size_first(Aim aim) { return aim == Aim::largest || aim == Aim::minimize; }

}  // namespace matchstream
