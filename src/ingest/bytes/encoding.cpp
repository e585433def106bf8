// Recognises UTF-16 and UTF-32, with or without a mark, and transcodes them.
#include "ingest/bytes/encoding.hpp"

#include <fmt/core.h>

#include <bit>

#include "ingest/bytes/code_page.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

struct WideEncoding {
  std::size_t width;
  bool big_endian;

  [[nodiscard]] char32_t unit(std::string_view bytes, std::size_t at) const {
    char32_t value = 0;
    for (std::size_t i = 0; i < width; ++i) {
      value = value << 8 | static_cast<unsigned char>(bytes[at + (big_endian ? i : width - 1 - i)]);
    }
    return value;
  }

  [[nodiscard]] bool is_marked(std::string_view start) const {
    return start.size() >= width && unit(start, 0) == 0xFEFF;
  }

  /// Unmarked UTF-32 is not looked for: binary pairs of small numbers would pass for it.
  [[nodiscard]] bool looks_like_text(std::string_view start) const {
    if (width != 2 || start.size() < 6) return false;
    std::size_t ascii = 0;
    for (std::size_t at = 0; at + width <= start.size(); at += width) {
      const char32_t code = unit(start, at);
      if (code < ' ' && code != '\t' && code != '\n' && code != '\r') return false;
      ascii += code < 0x80 ? 1 : 0;
    }
    return ascii * 2 > start.size() / width;
  }
};

void append_utf8(std::string& out, char32_t code) {
  const int extra = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  out += static_cast<char>(extra == 0 ? code : (0xFF80U >> extra) | (code >> (6 * extra)));
  for (int i = extra - 1; i >= 0; --i) out += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
}

class WideText final : public ByteStream {
 public:
  WideText(Bytes wide, WideEncoding encoding) : ByteStream(wide->name()), wide_(std::move(wide)), encoding_(encoding) {}

 private:
  std::size_t produce(std::span<char> into) override {
    if (taken_ == text_.size()) transcode();
    const std::size_t count = text_.copy(into.data(), into.size(), taken_);
    taken_ += count;
    return count;
  }

  void transcode() {
    text_.clear();
    taken_ = 0;
    const std::size_t count = wide_->read(input_);
    if (count % encoding_.width != 0) malformed();
    for (std::size_t at = 0; at < count; at += encoding_.width) {
      const char32_t code = encoding_.unit(input_, at);
      const bool is_low = code >> 10 == 0xDC00 >> 10;
      if (is_low != (high_ != 0) || code > 0x10FFFF) malformed();
      if (code >> 10 == 0xD800 >> 10) {
        high_ = code;
      } else {
        append_utf8(text_, is_low ? 0x10000 + ((high_ & 0x3FF) << 10 | (code & 0x3FF)) : code);
        high_ = 0;
      }
    }
    if (high_ != 0 && count < input_.size()) malformed();
  }

  [[noreturn]] void malformed() const {
    throw InputError(
        fmt::format("{}: the UTF-{} text is cut short or damaged; save it again", name(), 8 * encoding_.width));
  }

  Bytes wide_;
  WideEncoding encoding_;
  std::string input_ = std::string(16 * kKiB, '\0');
  std::string text_;
  std::size_t taken_ = 0;
  char32_t high_ = 0;  // The first half of a surrogate pair.
};

}  // namespace

Bytes decoded_text(Bytes bytes, const std::string& code_page) {
  bool is_unicode = false;
  const std::string_view start = bytes->peek(512);
  for (const WideEncoding encoding : {WideEncoding{4, false}, {4, true}, {2, false}, {2, true}}) {
    if (encoding.is_marked(start) || encoding.looks_like_text(start)) {
      bytes = std::make_unique<WideText>(std::move(bytes), encoding);
      is_unicode = true;
      break;
    }
  }
  if (std::string mark(bytes->peek(kByteOrderMark.size())); mark == kByteOrderMark) {
    bytes->read(mark);
    is_unicode = true;
  }
  return is_unicode || code_page.empty() ? std::move(bytes) : from_code_page(std::move(bytes), code_page);
}

bool has_utf8_accent(std::string_view text) {
  const auto is_letter = [](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; };
  for (std::size_t at = text.find('\xC3', 1); at < text.size() - 1; at = text.find('\xC3', at + 1)) {
    // In a double-byte code page, the second byte of a character can pass for a letter.
    const bool after_letter = is_letter(text[at - 1]) && (at == 1 || (text[at - 2] & 0x80) == 0);
    if (after_letter && (text[at + 1] & 0xC0) == 0x80) return true;
  }
  return false;
}

}  // namespace matchstream
