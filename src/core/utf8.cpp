#include "core/utf8.hpp"

#include <array>
#include <bit>

namespace matchstream {
namespace {

struct Character {
  std::size_t length = 0;  // 0 if the bytes do not form one.
  char32_t code = 0;

  [[nodiscard]] bool is_well_formed() const {
    constexpr std::array<char32_t, 4> kLeastCode{0, 0x80, 0x800, 0x10000};
    return length != 0 && code >= kLeastCode[length - 1] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
  }
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return {1, lead};
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  if (length < 2 || length > 4 || length > text.size()) return {};
  char32_t code = lead & (0x7FU >> length);
  for (const char next : text.substr(1, length - 1)) {
    if ((next & 0xC0) != 0x80) return {};
    code = code << 6 | (next & 0x3F);
  }
  return {length, code};
}

}  // namespace

bool is_utf8(std::string_view text) {
  while (!text.empty()) {
    const std::size_t length = first_character(text).length;
    if (length == 0) return false;
    text.remove_prefix(length);
  }
  return true;
}

std::string repair_utf8(std::string_view text) {
  std::string repaired;
  while (!text.empty()) {
    const Character first = first_character(text);
    repaired += first.is_well_formed() ? text.substr(0, first.length) : "\xEF\xBF\xBD";
    text.remove_prefix(first.is_well_formed() ? first.length : 1);
  }
  return repaired;
}

}  // namespace matchstream
