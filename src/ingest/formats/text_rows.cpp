// Finds the end of each field sixteen bytes at a time.
#include "ingest/formats/text_rows.hpp"

#include <fast_float/fast_float.h>
#if defined(__x86_64__)
#include <emmintrin.h>
#endif

#include <algorithm>
#include <bit>
#include <cmath>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "ingest/bytes/encoding.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

/// The next delimiter, quote, blank, control character or byte outside ASCII.
inline const char* next_stop(const char* at, char delimiter) {
#if defined(__x86_64__)
  for (;; at += 16) {
    const __m128i bytes = _mm_loadu_si128(reinterpret_cast<const __m128i*>(at));
    const __m128i marks =
        _mm_or_si128(_mm_cmpeq_epi8(bytes, _mm_set1_epi8(delimiter)), _mm_cmpeq_epi8(bytes, _mm_set1_epi8('"')));
    const auto stops =
        static_cast<unsigned>(_mm_movemask_epi8(_mm_or_si128(marks, _mm_cmplt_epi8(bytes, _mm_set1_epi8('!')))));
    if (stops != 0) return at + std::countr_zero(stops);
  }
#else
  while (static_cast<signed char>(*at) >= '!' && *at != delimiter && *at != '"') ++at;
  return at;
#endif
}

/// What may start a comment, a tuple, a missing value, a byte-order mark or padding.
constexpr auto kNeedsCare = [] {
  std::array<bool, 256> table{};
  for (const char c : std::string_view("#%({\\`\xEF \t\r")) table[static_cast<unsigned char>(c)] = true;
  return table;
}();

class TextParser {
 public:
  TextParser(const TextShape& shape, TextRows& rows) : shape_(shape), rows_(rows), delimiter_(shape.delimiter) {}

  /// Returns the start of the next line, or null to decline this one.
  const char* read_row(const char* at, std::size_t row) {
    if (at[0] == '/' && at[1] == '/') return nullptr;
    for (std::size_t column = 0; column < shape_.most_fields; ++column) {
      std::string_view field;
      bool is_ascii = true;
      at = read_field(at, field, is_ascii);
      if (at == nullptr) return nullptr;
      if (column == shape_.u || column == shape_.v) {
        if (!accepts_label(field, column == shape_.v ? 1 : 0, is_ascii, row)) return nullptr;
        (column == shape_.u ? rows_.u : rows_.v)[row] = field;
      }
      if (column == shape_.weight && !read_weight_field(field, rows_.weight[row])) return nullptr;
      if (*at == '\r') ++at;
      if (*at == '\n') return column + 1 >= shape_.least_fields ? at + 1 : nullptr;
      if (*at != delimiter_ && (delimiter_ != kBlanks || *at != '\t')) return nullptr;
      ++at;
    }
    return nullptr;
  }

 private:
  const char* read_field(const char* at, std::string_view& field, bool& is_ascii) const {
    const bool quoted = *at == '"';
    if (kNeedsCare[static_cast<unsigned char>(*at)] && (*at != delimiter_ || delimiter_ == kBlanks)) return nullptr;
    const char* const begin = at + (quoted ? 1 : 0);
    for (at = next_stop(begin, delimiter_);; at = next_stop(at + 1, delimiter_)) {
      if ((*at & 0x80) != 0) {
        is_ascii = false;
      } else if (*at == delimiter_ ? !quoted : *at != ' ') {
        break;
      }
    }
    field = {begin, at};
    if (quoted) return *at == '"' ? at + 1 : nullptr;
    return field.ends_with(' ') || (field.empty() && delimiter_ == kBlanks) ? nullptr : at;
  }

  bool accepts_label(std::string_view label, std::size_t end, bool is_ascii, std::size_t row) {
    if (label.size() - 1 >= kMaxLabelBytes || kNeedsCare[static_cast<unsigned char>(label[0])]) return false;
    if (end == 0 && label == shape_.header_label) return false;
    if (shape_.integers[end] && !is_digits(label.substr(label.size() > 1 && label[0] == '-' ? 1 : 0))) return false;
    const bool may_be_spelling =
        shape_.integers[end] ? label[0] == '0' || (label[0] == '-' && label[1] == '0') : label[0] <= '9';
    if (may_be_spelling && rows_.first_spelling == kNone && is_other_spelling(label)) rows_.first_spelling = row;
    if (is_ascii) return true;
    if (rows_.first_accent == kNone && has_utf8_accent(label)) rows_.first_accent = row;
    return is_utf8(label);
  }

  bool read_weight_field(std::string_view field, double& weight) const {
    if (field.empty() || (!shape_.fractions && !is_digits(field))) return false;
    const auto parsed = fast_float::from_chars(field.data(), field.data() + field.size(), weight);
    return parsed.ptr == field.data() + field.size() && std::abs(weight) < 0x1p53;
  }

  const TextShape& shape_;
  TextRows& rows_;
  char delimiter_;
};

}  // namespace

void parse_text_rows(std::string_view text, const TextShape& shape, TextRows& rows) {
  rows.first_accent = rows.first_spelling = kNone;
  TextParser parser(shape, rows);
  const char* line = text.data();
  std::size_t size = 0;
  for (; line != text.data() + text.size() && size != rows.u.size(); ++size) {
    const char* const next = parser.read_row(line, size);
    if (next == nullptr) break;
    line = next;
  }
  rows.size = size;
  rows.bytes = line - text.data();
}

}  // namespace matchstream
