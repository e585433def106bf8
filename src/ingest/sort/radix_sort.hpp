// Sorts records in memory: three counting passes over the leading bits that differ, then comparisons among ties.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>

#include "ingest/sort/record.hpp"

namespace matchstream {

/// Leaves the records of `from`, fewer than 2^32, sorted in `to`. It overwrites `from`.
template <std::size_t Words>
void radix_sort(std::span<Record<Words>> from, Record<Words>* to) {
  constexpr unsigned kPasses = 3;
  constexpr unsigned kMaxDigitBits = 11;
  const std::size_t size = from.size();
  const bool sorted = std::ranges::is_sorted(from, RecordLess{});
  if (sorted || size < 256) {
    std::ranges::copy(from, to);
    if (!sorted) std::sort(to, to + size, RecordLess{});
    return;
  }

  std::uint64_t differing = 0;
  for (const auto& record : from) differing |= record[0] ^ from[0][0];
  const auto bits = static_cast<unsigned>(std::bit_width(differing));
  const unsigned digit_bits = std::min(kMaxDigitBits, (bits + kPasses - 1) / kPasses);
  const unsigned low_bits = bits - std::min(bits, kPasses * digit_bits);
  const std::uint64_t mask = (std::uint64_t{1} << digit_bits) - 1;

  std::array<std::array<std::uint32_t, 1 << kMaxDigitBits>, kPasses> places{};
  for (const auto& record : from) {
    const std::uint64_t key = record[0] >> low_bits;
    ++places[0][key & mask];
    ++places[1][(key >> digit_bits) & mask];
    ++places[2][(key >> digit_bits >> digit_bits) & mask];
  }
  Record<Words>* source = from.data();
  Record<Words>* target = to;
  for (unsigned pass = 0; pass < kPasses; ++pass, std::swap(source, target)) {
    auto& place = places[pass];
    std::uint32_t total = 0;
    for (std::uint64_t digit = 0; digit <= mask; ++digit) total += std::exchange(place[digit], total);
    const unsigned shift = low_bits + pass * digit_bits;
    for (std::size_t i = 0; i < size; ++i) target[place[(source[i][0] >> shift) & mask]++] = source[i];
  }

  if (Words == 1 && low_bits == 0) return;
  for (std::size_t begin = 0, end = 1; begin < size; begin = end++) {
    while (end < size && (to[end][0] ^ to[begin][0]) >> low_bits == 0) ++end;
    if (end - begin > 1) std::sort(to + begin, to + end, RecordLess{});
  }
}

}  // namespace matchstream
