// Numbers in as few whole bytes as their range needs. Both ways touch a whole word, so buffers need 8 bytes to spare.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

namespace matchstream {

static_assert(std::endian::native == std::endian::little);

class Packing {
 public:
  constexpr explicit Packing(unsigned bytes) : bytes_(bytes), mask_(bytes == 0 ? 0 : UINT64_MAX >> (64 - 8 * bytes)) {}
  static Packing up_to(std::uint64_t largest) { return Packing((std::bit_width(largest) + 7) / 8); }

  [[nodiscard]] unsigned bytes() const { return bytes_; }

  /// Returns where the next goes.
  std::uint8_t* store(std::uint8_t* at, std::uint64_t number) const {
    std::memcpy(at, &number, sizeof number);
    return at + bytes_;
  }
  [[nodiscard]] std::uint64_t load(const std::uint8_t* at) const {
    std::uint64_t word = 0;
    std::memcpy(&word, at, sizeof word);
    return word & mask_;
  }

 private:
  unsigned bytes_;
  std::uint64_t mask_;
};

/// A weight as a number: itself if all are positive integers, else its bits. For positive weights, it grows with them.
struct WeightCode {
  bool integers;

  [[nodiscard]] std::uint64_t of(double weight) const {
    return integers ? static_cast<std::int64_t>(weight) : std::bit_cast<std::int64_t>(weight);
  }
  [[nodiscard]] double weight(std::uint64_t code) const {
    return integers ? static_cast<double>(static_cast<std::int64_t>(code)) : std::bit_cast<double>(code);
  }
};

}  // namespace matchstream
