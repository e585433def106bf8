// An excess of gain over price, or a slack, in 32 bits that keep their order.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/wide_integer.hpp"

namespace matchstream::engine {

inline constexpr int kMantissaBits = 25;

/// Like a float, rounded up. `amount` is not negative.
template <class Amount>
std::uint32_t rank_of(Amount amount) {
  const int shift = std::max(bits_in(amount) - 1 - kMantissaBits, 0);
  return (static_cast<std::uint32_t>(shift) << kMantissaBits) +
         static_cast<std::uint32_t>((amount + (Amount{1} << shift) - 1) >> shift);
}

/// At least the amount that was given this rank.
template <class Amount>
Amount amount_at_most(std::uint32_t rank) {
  const std::uint32_t shift = rank >> kMantissaBits == 0 ? 0 : (rank >> kMantissaBits) - 1;
  return Amount{rank - (shift << kMantissaBits)} << shift;
}

}  // namespace matchstream::engine
