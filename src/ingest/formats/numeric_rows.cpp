// Parses both labels of a row in one AVX2 register, or else eight digits at a time in a machine word.
#include "ingest/formats/numeric_rows.hpp"

#include <fast_float/fast_float.h>
#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

namespace matchstream {
namespace {

static_assert(std::endian::native == std::endian::little);

/// Each step takes the position in the line, and returns the one after what it read, or null to decline the row.
using Cursor = const char*;

constexpr std::uint64_t kEachByte = 0x0101010101010101;
constexpr std::array<std::uint64_t, 9> kPowersOfTen = {1,       10,        100,        1'000,      10'000,
                                                       100'000, 1'000'000, 10'000'000, 100'000'000};

/// Up to 19 digits, with no leading zero.
inline Cursor read_integer(Cursor begin, std::uint64_t& value) {
  Cursor at = begin;
  value = 0;
  for (int word = 0; word < 3; ++word) {
    std::uint64_t digits = 0;
    std::memcpy(&digits, at, sizeof digits);
    digits ^= '0' * kEachByte;
    const int count = std::countr_zero(((digits + 0x76 * kEachByte) | digits) & (0x80 * kEachByte)) / 8;
    if (count == 0) break;
    digits <<= 64 - 8 * count;
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF;
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF;
    value = value * kPowersOfTen[count] + ((digits * 10'000 + (digits >> 32)) & 0xFFFFFFFF);
    at += count;
    if (count < 8) break;
  }
  return at == begin || at - begin > 19 || (*begin == '0' && at - begin > 1) ? nullptr : at;
}

inline Cursor skip_padding(Cursor at, char delimiter) {
  while (is_blank(*at) && (delimiter == kBlanks || *at != delimiter)) ++at;
  return at;
}

inline Cursor skip_delimiter(Cursor at, char delimiter) {
  if (*at == delimiter && is_digit(at[1])) return at + 1;
  const Cursor next = skip_padding(at, delimiter);
  if (delimiter == kBlanks) return next == at ? nullptr : next;
  return *next == delimiter ? skip_padding(next + 1, delimiter) : nullptr;
}

inline Cursor read_weight(Cursor at, Cursor end, const NumericShape& shape, double& weight) {
  std::uint64_t whole = 0;
  Cursor after = read_integer(at, whole);
  weight = static_cast<double>(whole);
  if (after == nullptr || *after == '.' || *after == 'e' || *after == 'E') {
    if (!shape.fractions) return nullptr;
    after = fast_float::from_chars(at, end, weight).ptr;
    if (after == at || (weight < 0 && !shape.negatives)) return nullptr;
  }
  return std::abs(weight) < 0x1p53 ? after : nullptr;
}

/// Passes the ignored columns and the line end.
inline Cursor finish_line(Cursor at, const NumericShape& shape) {
  const char delimiter = shape.delimiter;
  for (std::size_t column = 0; *skip_padding(at, delimiter) != '\n'; ++column) {
    at = skip_delimiter(at, delimiter);
    if (at == nullptr || column == shape.ignored_columns) return nullptr;
    for (; *at != '\n' && *at != delimiter && !(delimiter == kBlanks && is_blank(*at)); ++at) {
      if (*at == '"' || *at == '\0') return nullptr;
    }
  }
  return skip_padding(at, delimiter) + 1;
}

struct PortableLabels {
  static Cursor read(Cursor at, char delimiter, std::uint64_t& u, std::uint64_t& v) {
    at = read_integer(skip_padding(at, delimiter), u);
    if (at != nullptr) at = skip_delimiter(at, delimiter);
    return at == nullptr ? nullptr : read_integer(at, v);
  }
};

template <class Labels>
inline void parse_rows(std::string_view text, const NumericShape shape, NumericRows& rows) {
  std::int64_t* const us = rows.u.data();
  std::int64_t* const vs = rows.v.data();
  double* const weights = rows.weight.data();
  const std::size_t capacity = rows.u.size();
  const Cursor end = text.data() + text.size();
  Cursor line = text.data();
  std::size_t size = 0;
  for (; line != end && size != capacity; ++size) {
    Cursor at = line;
    if (shape.prefix != 0) {
      if (at[0] != shape.prefix || !is_blank(at[1])) break;
      at += 2;
    }
    std::uint64_t u = 0;
    std::uint64_t v = 0;
    at = Labels::read(at, shape.delimiter, u, v);
    if (at == nullptr || u < shape.min_label || v < shape.min_label || u > shape.max_u || v > shape.max_v) break;
    if (shape.weighted) {
      at = skip_delimiter(at, shape.delimiter);
      if (at != nullptr) at = read_weight(at, end, shape, weights[size]);
      if (at == nullptr) break;
    }
    at = *at == '\n' ? at + 1 : finish_line(at, shape);
    if (at == nullptr) break;
    us[size] = static_cast<std::int64_t>(u);
    vs[size] = static_cast<std::int64_t>(v);
    line = at;
  }
  rows.size = size;
  rows.bytes = line - text.data();
}

#if defined(__x86_64__)
struct Avx2Labels {
  /// Sixteen bytes from offset n make a shuffle that moves n digits to the end and zeroes the rest.
  static constexpr std::array<std::int8_t, 32> kAlignRight = {-1, -1, -1, -1, -1, -1, -1, -1, -1, -1, -1,
                                                              -1, -1, -1, -1, -1, 0,  1,  2,  3,  4,  5,
                                                              6,  7,  8,  9,  10, 11, 12, 13, 14, 15};

  __attribute__((target("avx2,bmi"))) static __m256i load_halves(const void* low, const void* high) {
    return _mm256_loadu2_m128i(static_cast<const __m128i*>(high), static_cast<const __m128i*>(low));
  }

  /// A bit for each of 32 bytes that is no digit.
  __attribute__((target("avx2,bmi"))) static unsigned stops_at(Cursor at) {
    const __m256i bytes = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(at));
    // The shift takes '0' to the lowest signed byte, so that one comparison finds all that is not a digit.
    const __m256i shifted = _mm256_add_epi8(bytes, _mm256_set1_epi8(128 - '0'));
    return static_cast<unsigned>(_mm256_movemask_epi8(_mm256_cmpgt_epi8(shifted, _mm256_set1_epi8(-119))));
  }

  /// The last 16 digits of a number take a half of the register, and this is what up to three before them add.
  static std::uint64_t leading_part(Cursor at, unsigned digits) {
    std::uint32_t bytes = 0;
    std::memcpy(&bytes, at, sizeof bytes);
    const std::uint64_t lead = std::uint64_t{bytes & 0x0F0F0F} << 8 * (3 - digits);
    return ((lead & 15) * 100 + (lead >> 8 & 15) * 10 + (lead >> 16 & 15)) * 10'000'000'000'000'000;
  }

  __attribute__((target("avx2,bmi"))) static Cursor read(Cursor at, char delimiter, std::uint64_t& u,
                                                         std::uint64_t& v) {
    const unsigned stops = stops_at(at);
    const unsigned u_digits = _tzcnt_u32(stops);
    const Cursor second = at + u_digits + 1;
    unsigned v_digits = _tzcnt_u32(_blsr_u32(stops)) - u_digits - 1;
    if (u_digits < 20 && _blsr_u32(stops) == 0) v_digits = _tzcnt_u32(stops_at(second));
    if (u_digits - 1 >= 19 || v_digits - 1 >= 19 ||
        (at[u_digits] != delimiter && (delimiter != kBlanks || at[u_digits] != '\t')) || (*at == '0' && u_digits > 1) ||
        (*second == '0' && v_digits > 1)) {
      return PortableLabels::read(at, delimiter, u, v);
    }
    const unsigned u_lead = std::max(u_digits, 16U) - 16;
    const unsigned v_lead = std::max(v_digits, 16U) - 16;
    __m256i sums =
        _mm256_shuffle_epi8(_mm256_and_si256(load_halves(at + u_lead, second + v_lead), _mm256_set1_epi8(0x0F)),
                            load_halves(&kAlignRight[u_digits - u_lead], &kAlignRight[v_digits - v_lead]));
    sums = _mm256_maddubs_epi16(sums, _mm256_set1_epi16(1 << 8 | 10));
    sums = _mm256_madd_epi16(sums, _mm256_set1_epi32(1 << 16 | 100));
    sums = _mm256_madd_epi16(_mm256_packus_epi32(sums, sums), _mm256_set1_epi32(1 << 16 | 10'000));
    sums = _mm256_add_epi64(_mm256_mul_epu32(sums, _mm256_set1_epi64x(100'000'000)), _mm256_srli_epi64(sums, 32));
    u = _mm256_extract_epi64(sums, 0);
    v = _mm256_extract_epi64(sums, 2);
    if ((u_lead | v_lead) != 0) {
      u += leading_part(at, u_lead);
      v += leading_part(second, v_lead);
    }
    return second + v_digits;
  }
};

__attribute__((target("avx2,bmi"), flatten)) void parse_rows_avx2(std::string_view text, const NumericShape& shape,
                                                                  NumericRows& rows) {
  parse_rows<Avx2Labels>(text, shape, rows);
}
#endif

}  // namespace

void parse_numeric_rows_portable(std::string_view text, const NumericShape& shape, NumericRows& rows) {
  parse_rows<PortableLabels>(text, shape, rows);
}

void parse_numeric_rows(std::string_view text, const NumericShape& shape, NumericRows& rows) {
#if defined(__x86_64__)
  static const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi");
  if (has_avx2) return parse_rows_avx2(text, shape, rows);
#endif
  parse_numeric_rows_portable(text, shape, rows);
}

}  // namespace matchstream
