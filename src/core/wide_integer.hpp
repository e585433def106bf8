// 128-bit integers, for sums of weights that must not overflow.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>

namespace matchstream {

__extension__ using Int128 = __int128;
__extension__ using UInt128 = unsigned __int128;

/// Of a number that is not negative.
constexpr int bits_in(Int128 number) {
  const auto high = static_cast<std::uint64_t>(number >> 64);
  return static_cast<int>(high != 0 ? 64 + std::bit_width(high) : std::bit_width(static_cast<std::uint64_t>(number)));
}

/// The least double that is not below `count` times 2^exponent.
inline double scaled_upwards(Int128 count, int exponent) {
  auto whole = static_cast<double>(count);
  if (whole < 0x1p127 && static_cast<Int128>(whole) < count) whole = std::nextafter(whole, HUGE_VAL);
  const double scaled = std::ldexp(whole, exponent);
  return std::ldexp(scaled, -exponent) < whole ? std::nextafter(scaled, HUGE_VAL) : scaled;
}

}  // namespace matchstream
