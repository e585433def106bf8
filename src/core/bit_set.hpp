// One charged bit per vertex.
#pragma once

#include <algorithm>
#include <atomic>
#include <bit>
#include <cstdint>
#include <functional>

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
  void assign(std::uint64_t i, bool value) {
    words_[i / 64] = (words_[i / 64] & ~(std::uint64_t{1} << (i % 64))) | std::uint64_t{value} << (i % 64);
  }
  /// Sets each bit from `first`, which starts a word, to before `last` as `value(i)` says; the rest of that word is
  /// cleared.
  template <class Value>
  void assign_each(std::uint64_t first, std::uint64_t last, const Value& value) {
    for (; first < last; first += 64) {
      std::uint64_t word = 0;
      for (std::uint64_t i = std::min(last, first + 64); i-- > first;) word = 2 * word + static_cast<bool>(value(i));
      words_[first / 64] = word;
    }
  }
  /// Sets the bits below `count`, in a set that was clear.
  void set_first(std::uint64_t count) {
    std::fill_n(words_.begin(), count / 64, UINT64_MAX);
    if (count % 64 != 0) words_[count / 64] = (std::uint64_t{1} << (count % 64)) - 1;
  }
  /// From any number of threads at once.
  void set_atomically(std::uint64_t i) {
    const std::atomic_ref word(words_[i / 64]);
    const std::uint64_t bit = std::uint64_t{1} << (i % 64);
    if ((word.load(std::memory_order_relaxed) & bit) == 0) word.fetch_or(bit, std::memory_order_relaxed);
  }
  [[nodiscard]] BitSet copy(Account& account) const {
    BitSet twin(account, 64 * words_.size());
    std::ranges::copy(words_, twin.words_.begin());
    return twin;
  }
  /// These three take a set of the same size.
  void add(const BitSet& other) { std::ranges::transform(words_, other.words_, words_.begin(), std::bit_or()); }
  void keep(const BitSet& other) { std::ranges::transform(words_, other.words_, words_.begin(), std::bit_and()); }
  void remove(const BitSet& other) {
    std::ranges::transform(words_, other.words_, words_.begin(), [](auto ours, auto theirs) { return ours & ~theirs; });
  }
  void clear() { words_.fill(0); }
  [[nodiscard]] std::span<std::uint64_t> words() { return words_.span(); }
  [[nodiscard]] std::span<const std::uint64_t> words() const { return words_.span(); }
  [[nodiscard]] std::uint64_t count() const { return count_below(64 * words_.size()); }
  [[nodiscard]] std::uint64_t count_below(std::uint64_t end) const {
    std::uint64_t ones = end % 64 != 0 ? std::popcount(words_[end / 64] << (64 - end % 64)) : 0;
    for (const std::uint64_t word : words().first(end / 64)) ones += std::popcount(word);
    return ones;
  }

  /// Visits the set bits in ascending order.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each(0, 64 * words_.size(), visit);
  }
  /// Those in the words from bit `first` to just before bit `last`.
  template <class Visit>
  void for_each(std::uint64_t first, std::uint64_t last, const Visit& visit) const {
    for (std::uint64_t i = first / 64; i < (last + 63) / 64; ++i) {
      for (std::uint64_t word = words_[i]; word != 0; word &= word - 1) visit(i * 64 + std::countr_zero(word));
    }
  }

 private:
  Array<std::uint64_t> words_;
};

}  // namespace matchstream
