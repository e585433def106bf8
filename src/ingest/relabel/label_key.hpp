// A label and its side as bytes that compare in id order: left before right; integers by value, then text by length
// and bytes. A key starts with two bytes that hold its side, its kind and its length.
#pragma once

#include <cstdint>
#include <cstring>
#include <string_view>

#include "ingest/relabel/numbering.hpp"
#include "stream/writer.hpp"

namespace matchstream::label_key {

inline constexpr std::size_t kHead = 2;
inline constexpr std::size_t kMaxBytes = kHead + kMaxLabelBytes;
inline constexpr unsigned kRight = 0x80;
inline constexpr unsigned kText = 0x40;
inline constexpr std::uint64_t kSignBit = std::uint64_t{1} << 63;

/// Writes the key at `out`, and returns it.
inline std::string_view write(char* out, const Label& label, bool right) {
  const auto* text = std::get_if<std::string_view>(&label);
  const std::size_t length = text != nullptr ? text->size() : sizeof(std::int64_t);
  out[0] = static_cast<char>((right ? kRight : 0) | (text != nullptr ? kText : 0) | (length >> 8));
  out[1] = static_cast<char>(length);
  if (text != nullptr) {
    text->copy(out + kHead, length);
  } else {
    const std::uint64_t bits = static_cast<std::uint64_t>(std::get<std::int64_t>(label)) ^ kSignBit;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < sizeof bits; ++i) out[kHead + i] = static_cast<char>(bits >> (56 - 8 * i));
  }
  return {out, kHead + length};
}

inline std::size_t size(const char* key) {
  return kHead + ((static_cast<unsigned char>(key[0]) % kText) << 8) + static_cast<unsigned char>(key[1]);
}
inline std::string_view at(const char* key) { return {key, size(key)}; }
inline bool is_right(std::string_view key) { return (static_cast<unsigned char>(key[0]) & kRight) != 0; }
inline bool is_text(std::string_view key) { return (static_cast<unsigned char>(key[0]) & kText) != 0; }

inline Label label(std::string_view key) {
  if (is_text(key)) return key.substr(kHead);
  std::uint64_t bits = 0;
  for (const char byte : key.substr(kHead)) bits = bits << 8 | static_cast<unsigned char>(byte);
  return static_cast<std::int64_t>(bits ^ kSignBit);
}

}  // namespace matchstream::label_key
