// One charged bit per vertex.
#pragma once

#include <bit>
#include <cstdint>

#include "matchstream/memory.hpp"

namespace matchstream {

class BitSet {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t bits) { return (bits + 63) / 64 * 8; }

  BitSet() = default;
  BitSet(Account& account, std::uint64_t bits) : words_(account, bytes_for(bits) / 8) {}

  [[nodiscard]] bool operator[](std::uint64_t i) const { return ((words_[i / 64] >> (i % 64)) & 1) != 0; }
  void set(std::uint64_t i) { words_[i / 64] |= std::uint64_t{1} << (i % 64); }
  void reset(std::uint64_t i) { words_[i / 64] &= ~(std::uint64_t{1} << (i % 64)); }
  void clear() { words_.fill(0); }
  [[nodiscard]] std::span<std::uint64_t> words() { return words_.span(); }

  /// Visits the set bits in ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (std::uint64_t i = 0; i < words_.size(); ++i) {
      for (std::uint64_t word = words_[i]; word != 0; word &= word - 1) visit(i * 64 + std::countr_zero(word));
    }
  }

 private:
  Array<std::uint64_t> words_;
};

}  // namespace matchstream
