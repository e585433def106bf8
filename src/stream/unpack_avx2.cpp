// The AVX2 kernels: one group per vector, with the prefix sums fused into the unpacking.
#include "stream/unpack.hpp"

#if defined(__x86_64__)
#include <immintrin.h>

#include <array>

#define AVX2 __attribute__((target("avx2")))

namespace matchstream {
namespace avx2 {
namespace {

/// How to spread a group of one width over the lanes. The upper four lanes load from byte width / 2.
struct alignas(32) Spread {
  std::array<std::uint8_t, 32> bytes;
  std::array<std::uint32_t, kGroup> shifts;
  std::array<std::uint32_t, kGroup> masks;
};

constexpr auto kSpreads = [] {
  std::array<Spread, 33> spreads{};
  for (unsigned width = 0; width < spreads.size(); ++width) {
    for (unsigned lane = 0; lane < kGroup; ++lane) {
      const unsigned bit = lane * width - (lane < 4 ? 0 : width / 2 * 8);
      for (unsigned byte = 0; byte < 4; ++byte) spreads[width].bytes[lane * 4 + byte] = bit / 8 + byte;
      spreads[width].shifts[lane] = bit % 8;
      spreads[width].masks[lane] = (std::uint64_t{1} << width) - 1;
    }
  }
  return spreads;
}();

AVX2 inline __m256i load(const void* from) { return _mm256_loadu_si256(static_cast<const __m256i*>(from)); }
AVX2 inline void store(void* to, __m256i lanes) { _mm256_storeu_si256(static_cast<__m256i*>(to), lanes); }
AVX2 inline __m256i add(__m256i a, __m256i b) { return _mm256_add_epi32(a, b); }
AVX2 inline __m256i last_lane(__m256i x) { return _mm256_permutevar8x32_epi32(x, _mm256_set1_epi32(7)); }

AVX2 inline __m256i next_group(PackedColumn& column) {
  const unsigned width = *column.widths++;
  const Spread& spread = kSpreads[width];
  const __m256i raw = _mm256_loadu2_m128i(reinterpret_cast<const __m128i*>(column.bits + width / 2),
                                          reinterpret_cast<const __m128i*>(column.bits));
  column.bits += width;
  const __m256i windows = _mm256_shuffle_epi8(raw, load(spread.bytes.data()));
  return _mm256_and_si256(_mm256_srlv_epi32(windows, load(spread.shifts.data())), load(spread.masks.data()));
}

/// Lane 3 in the upper four lanes, and zero in the lower four.
AVX2 inline __m256i carry_to_upper_half(__m256i x) {
  const __m256i lasts = _mm256_shuffle_epi32(x, 0xFF);
  return _mm256_permute2x128_si256(lasts, lasts, 0x08);
}

AVX2 inline __m256i prefix_sums(__m256i x) {
  x = add(x, _mm256_slli_si256(x, 4));
  x = add(x, _mm256_slli_si256(x, 8));
  return add(x, carry_to_upper_half(x));
}

/// Prefix sums that start over wherever `rows`, which ascends, changes.
AVX2 inline __m256i prefix_sums_by_row(__m256i x, __m256i rows) {
  x = add(x, _mm256_and_si256(_mm256_slli_si256(x, 4), _mm256_cmpeq_epi32(rows, _mm256_slli_si256(rows, 4))));
  x = add(x, _mm256_and_si256(_mm256_slli_si256(x, 8), _mm256_cmpeq_epi32(rows, _mm256_slli_si256(rows, 8))));
  return add(x, _mm256_and_si256(carry_to_upper_half(x), _mm256_cmpeq_epi32(rows, carry_to_upper_half(rows))));
}

AVX2 void values(PackedColumn column, std::size_t groups, std::uint32_t* out) {
  for (std::size_t i = 0; i < groups * kGroup; i += kGroup) store(out + i, next_group(column));
}

AVX2 void loose_edges(PackedColumn us, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v) {
  const __m256i one = _mm256_set1_epi32(1);
  for (std::size_t i = 0; i < groups * kGroup; i += kGroup) {
    const __m256i rows = next_group(us);
    store(u + i, rows);
    store(v + i, add(add(rows, one), next_group(gaps)));
  }
}

AVX2 void sorted_edges(PackedColumn steps, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v) {
  const __m256i one = _mm256_set1_epi32(1);
  __m256i row = _mm256_setzero_si256();
  __m256i column = _mm256_setzero_si256();
  for (std::size_t i = 0; i < groups * kGroup; i += kGroup) {
    const __m256i strides = add(next_group(gaps), one);
    if (*steps.widths == 0) {  // The whole group continues the row, as most do.
      ++steps.widths;
      const __m256i sums = prefix_sums(strides);
      store(u + i, row);
      store(v + i, add(column, sums));
      column = add(column, last_lane(sums));
      continue;
    }
    const __m256i rows = add(row, prefix_sums(next_group(steps)));
    const __m256i starts = _mm256_blendv_epi8(rows, column, _mm256_cmpeq_epi32(rows, row));
    const __m256i columns = add(starts, prefix_sums_by_row(strides, rows));
    store(u + i, rows);
    store(v + i, columns);
    row = last_lane(rows);
    column = last_lane(columns);
  }
}

AVX2 bool in_range(const Vertex* u, const Vertex* v, std::size_t count, Vertex vertices) {
  __m256i unordered = _mm256_setzero_si256();
  __m256i highest = _mm256_setzero_si256();
  std::size_t i = 0;
  for (; i + kGroup <= count; i += kGroup) {
    const __m256i us = load(u + i);
    const __m256i higher = _mm256_max_epu32(us, load(v + i));
    unordered = _mm256_or_si256(unordered, _mm256_cmpeq_epi32(us, higher));
    highest = _mm256_max_epu32(highest, higher);
  }
  const __m256i limit = _mm256_set1_epi32(static_cast<int>(vertices));
  const __m256i wrong = _mm256_or_si256(unordered, _mm256_cmpeq_epi32(highest, _mm256_max_epu32(highest, limit)));
  return _mm256_testz_si256(wrong, wrong) != 0 && portable_unpacker().in_range(u + i, v + i, count - i, vertices);
}

}  // namespace
}  // namespace avx2

const Unpacker* vector_unpacker() {
  static constexpr Unpacker kUnpacker{avx2::values, avx2::loose_edges, avx2::sorted_edges, avx2::in_range};
  return __builtin_cpu_supports("avx2") ? &kUnpacker : nullptr;
}

}  // namespace matchstream

#else

const matchstream::Unpacker* matchstream::vector_unpacker() { return nullptr; }

#endif
