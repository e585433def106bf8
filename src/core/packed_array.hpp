// A charged array of numbers, each in as few bits as the largest needs.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#include "matchstream/memory.hpp"

namespace matchstream {

/// It starts as zeros. `largest` is below 2^56, so that any number lies within one word.
class PackedArray {
 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t size, std::uint64_t largest) {
    return size * std::bit_width(largest) / 8 + sizeof(std::uint64_t);
  }

  PackedArray() = default;
  PackedArray(Account& memory, std::uint64_t size, std::uint64_t largest)
      : bytes_(memory, bytes_for(size, largest)),
        width_(std::bit_width(largest)),
        mask_((std::uint64_t{1} << width_) - 1) {}

  [[nodiscard]] bool empty() const { return bytes_.empty(); }
  [[nodiscard]] const void* address(std::uint64_t i) const { return &bytes_[i * width_ / 8]; }
  [[nodiscard]] std::uint64_t operator[](std::uint64_t i) const { return word(i) >> (i * width_ % 8) & mask_; }
  void set(std::uint64_t i, std::uint64_t number) {
    const unsigned shift = i * width_ % 8;
    const std::uint64_t changed = (word(i) & ~(mask_ << shift)) | number << shift;
    std::memcpy(&bytes_[i * width_ / 8], &changed, sizeof changed);
  }

 private:
  [[nodiscard]] std::uint64_t word(std::uint64_t i) const {
    std::uint64_t loaded = 0;
    std::memcpy(&loaded, address(i), sizeof loaded);
    return loaded;
  }

  Array<std::uint8_t> bytes_;
  std::uint64_t width_ = 0;
  std::uint64_t mask_ = 0;
};

}  // namespace matchstream
