// A set of numbers that knows each member's rank, and so renumbers them from 0 in their order.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>

#include "core/bit_set.hpp"

namespace matchstream {

class RankedBits {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t bits) { return BitSet::bytes_for(bits) * 3 / 2; }

  /// Fewer than 2^32 bits are set.
  RankedBits(BitSet members, Account& memory) : members_(std::move(members)), before_(memory, members_.words().size()) {
    for (std::size_t i = 0; i < before_.size(); ++i) {
      before_[i] = count_;
      count_ += std::popcount(members_.words()[i]);
    }
  }

  [[nodiscard]] const BitSet& members() const { return members_; }
  [[nodiscard]] std::uint32_t count() const { return count_; }
  /// How many members are below `i`, which is within the set's range.
  [[nodiscard]] std::uint32_t rank(std::uint64_t i) const {
    return before_[i / 64] + std::popcount(members_.words()[i / 64] & ((std::uint64_t{1} << (i % 64)) - 1));
  }
  /// The member of that rank.
  [[nodiscard]] std::uint64_t select(std::uint32_t rank) const {
    const std::size_t at = std::ranges::upper_bound(before_, rank) - before_.begin() - 1;
    std::uint64_t word = members_.words()[at];
    for (std::uint32_t lower = rank - before_[at]; lower > 0; --lower) word &= word - 1;
    return 64 * at + std::countr_zero(word);
  }

 private:
  BitSet members_;
  Array<std::uint32_t> before_;
  std::uint32_t count_ = 0;
};

}  // namespace matchstream
