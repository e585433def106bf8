// The checksum of streams and checkpoints: 64-bit XXH3.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace matchstream {

/// Passing one result as the next `seed` chains the checksum over several pieces.
std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed = 0);

template <class T>
std::span<const std::byte> bytes_of(const T& value) {
  return std::as_bytes(std::span(&value, 1));
}

template <class T>
std::span<std::byte> writable_bytes_of(T& value) {
  return std::as_writable_bytes(std::span(&value, 1));
}

}  // namespace matchstream
