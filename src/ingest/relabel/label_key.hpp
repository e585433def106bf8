// A label and its side as bytes that compare in id order: left before right; integers by value, then text by length
// and bytes. A key starts with two bytes that hold its side, its kind and its length.
#pragma once

#include <array>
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

inline std::uint64_t word_at(const char* bytes) {
  std::uint64_t word = 0;
  std::memcpy(&word, bytes, sizeof word);
  return word;
}

/// A key that is not written anywhere yet.
struct Parts {
  Parts() = default;
  Parts(std::int64_t number, bool right) : bits(__builtin_bswap64(static_cast<std::uint64_t>(number) ^ kSignBit)) {
    head = {static_cast<char>(right ? kRight : 0), sizeof bits};
  }
  Parts(std::string_view name, bool right) : text(name.data()), bits(name.size()) {
    head = {static_cast<char>((right ? kRight : 0) | kText | (name.size() >> 8)), static_cast<char>(name.size())};
  }

  [[nodiscard]] std::string_view body() const {
    return text != nullptr ? std::string_view(text, bits)
                           : std::string_view(reinterpret_cast<const char*>(&bits), sizeof bits);
  }
  [[nodiscard]] bool equals(const char* key) const {
    if (std::memcmp(key, head.data(), kHead) != 0) return false;
    key += kHead;
    if (text == nullptr) return word_at(key) == bits;
    if (bits < 8) return std::memcmp(key, text, bits) == 0;
    std::uint64_t difference = word_at(key + bits - 8) ^ word_at(text + bits - 8);
    for (std::size_t at = 0; at + 8 < bits; at += 8) difference |= word_at(key + at) ^ word_at(text + at);
    return difference == 0;
  }
  friend bool operator==(const Parts& a, const Parts& b) { return a.head == b.head && a.body() == b.body(); }

  const char* text = nullptr;
  std::uint64_t bits = 0;  // Of an integer, as they are stored; or the length of the text.
  std::array<char, kHead> head{};
};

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

inline Parts parts_of(std::string_view key) {
  return std::visit([&](auto value) { return Parts(value, is_right(key)); }, label(key));
}

}  // namespace matchstream::label_key
