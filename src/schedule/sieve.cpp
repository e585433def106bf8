// Each test has a portable form for one edge, and an AVX2 form that gives a bit for each of eight.
#include "schedule/sieve.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#define MATCHSTREAM_AVX2 [[gnu::target("avx2")]]
#endif

namespace matchstream {
namespace {

#ifdef MATCHSTREAM_AVX2
constexpr unsigned kAllLanes = 0xFF;

/// For each set of lanes, their numbers in order.
constexpr auto kPackings = [] {
  std::array<std::uint64_t, kAllLanes + 1> packings{};
  for (unsigned lanes = 0; lanes <= kAllLanes; ++lanes) {
    for (unsigned lane = 8; lane-- > 0;) {
      if (((lanes >> lane) & 1) != 0) packings[lanes] = packings[lanes] << 8 | lane;
    }
  }
  return packings;
}();

MATCHSTREAM_AVX2 inline __m256i packing_of(unsigned lanes) {
  return _mm256_cvtepu8_epi32(_mm_cvtsi64_si128(static_cast<std::int64_t>(kPackings[lanes])));
}

MATCHSTREAM_AVX2 inline unsigned signs(__m256i lanes) { return _mm256_movemask_ps(_mm256_castsi256_ps(lanes)); }

MATCHSTREAM_AVX2 inline unsigned members_among(const BitSet& set, __m256i vertices) {
  const auto* words = reinterpret_cast<const int*>(set.words().data());
  const __m256i found = _mm256_i32gather_epi32(words, _mm256_srli_epi32(vertices, 5), 4);
  return signs(_mm256_sllv_epi32(found, _mm256_andnot_si256(vertices, _mm256_set1_epi32(31))));
}

/// The same, with one look if all lie in one row.
MATCHSTREAM_AVX2 inline unsigned members_among_rows(const BitSet& set, __m256i rows) {
  const __m256i first = _mm256_broadcastd_epi32(_mm256_castsi256_si128(rows));
  if (signs(_mm256_cmpeq_epi32(rows, first)) != kAllLanes) return members_among(set, rows);
  return set[static_cast<Vertex>(_mm256_cvtsi256_si32(rows))] ? kAllLanes : 0;
}

MATCHSTREAM_AVX2 inline __m256i lanes_of(std::uint32_t value) { return _mm256_set1_epi32(static_cast<int>(value)); }
MATCHSTREAM_AVX2 inline __m256i folded(__m256i bits) { return _mm256_xor_si256(bits, _mm256_srli_epi32(bits, 15)); }

/// Does all whole groups of eight, and returns how many edges it kept.
template <class Test>
MATCHSTREAM_AVX2 std::size_t sift_groups(const EdgeBlock& edges, const Test test, Vertex* kept_u, Vertex* kept_v) {
  const Vertex* const all_u = edges.u.data();
  const Vertex* const all_v = edges.v.data();
  std::size_t kept = 0;
  for (std::size_t i = 0, size = edges.size(); i + 8 <= size; i += 8) {
    const __m256i u = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(all_u + i));
    const __m256i v = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(all_v + i));
    const unsigned lanes = test.lanes(u, v);
    const __m256i packing = packing_of(lanes);
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(kept_u + kept), _mm256_permutevar8x32_epi32(u, packing));
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(kept_v + kept), _mm256_permutevar8x32_epi32(v, packing));
    kept += std::popcount(lanes);
  }
  return kept;
}

/// Looks at whole groups of eight from `next` on, and returns the new end of `starts`.
MATCHSTREAM_AVX2 std::uint32_t* find_rows(std::span<const Vertex> u, std::size_t& next, std::uint32_t* starts) {
  std::size_t i = next;
  for (; i + 8 <= u.size(); i += 8) {
    const __m256i rows = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&u[i]));
    const __m256i before = _mm256_loadu_si256(reinterpret_cast<const __m256i*>(&u[i - 1]));
    const unsigned lanes = signs(_mm256_cmpeq_epi32(rows, before)) ^ kAllLanes;
    _mm256_storeu_si256(reinterpret_cast<__m256i*>(starts), _mm256_add_epi32(packing_of(lanes), lanes_of(i)));
    starts += std::popcount(lanes);
  }
  next = i;
  return starts;
}
#endif

struct BothEnds {
  bool operator()(Vertex u, Vertex v) const { return (*set)[u] + (*set)[v] == 2 * inside; }
#ifdef MATCHSTREAM_AVX2
  [[nodiscard]] MATCHSTREAM_AVX2 unsigned lanes(__m256i u, __m256i v) const {
    const unsigned flip = inside ? 0 : kAllLanes;
    const unsigned rows = members_among_rows(*set, u) ^ flip;
    return rows == 0 ? 0 : rows & (members_among(*set, v) ^ flip);
  }
#endif

  const BitSet* set;
  bool inside;
};

struct SameEnds {
  bool operator()(Vertex u, Vertex v) const { return u == v; }
#ifdef MATCHSTREAM_AVX2
  [[nodiscard]] MATCHSTREAM_AVX2 static unsigned lanes(__m256i u, __m256i v) { return signs(_mm256_cmpeq_epi32(u, v)); }
#endif
};

template <class Test>
struct Not {
  bool operator()(Vertex u, Vertex v) const { return !test(u, v); }
#ifdef MATCHSTREAM_AVX2
  [[nodiscard]] MATCHSTREAM_AVX2 unsigned lanes(__m256i u, __m256i v) const { return test.lanes(u, v) ^ kAllLanes; }
#endif

  Test test;
};

struct EitherEndOrLucky {
  bool operator()(Vertex u, Vertex v) const {
    return (set != nullptr && ((*set)[u & mask] || (*set)[v & mask])) || edge_luck(u, v, seed) < share;
  }
#ifdef MATCHSTREAM_AVX2
  [[nodiscard]] MATCHSTREAM_AVX2 unsigned lanes(__m256i u, __m256i v) const {
    const unsigned members = set == nullptr ? 0
                                            : members_among_rows(*set, _mm256_and_si256(u, lanes_of(mask))) |
                                                  members_among(*set, _mm256_and_si256(v, lanes_of(mask)));
    if (share == 0) return members;
    __m256i bits = _mm256_mullo_epi32(_mm256_add_epi32(u, lanes_of(seed)), lanes_of(0x9E3779B1U));
    bits = _mm256_mullo_epi32(_mm256_xor_si256(folded(bits), v), lanes_of(0x85EBCA6BU));
    bits = _mm256_mullo_epi32(folded(bits), lanes_of(0xC2B2AE35U));
    return members | signs(_mm256_cmpeq_epi32(bits, _mm256_min_epu32(bits, lanes_of(share - 1))));
  }
#endif

  const BitSet* set;
  Vertex mask;
  std::uint32_t share;
  std::uint32_t seed;
};

bool has_vectors() {
#ifdef MATCHSTREAM_AVX2
  return __builtin_cpu_supports("avx2") != 0;
#else
  return false;
#endif
}

}  // namespace

RoughSet::RoughSet(const BitSet& members, Account& memory) {
  constexpr std::uint64_t kBitsPerMember = 256;
  const std::uint64_t count = members.count();
  if (count == 0) return;
  bits_ = &members;
  const std::uint64_t words = std::bit_ceil(count * kBitsPerMember / 64);
  if (kFoldShare * words > members.words().size()) return;
  folded_ = BitSet(memory, 64 * words);
  for (std::size_t i = 0; i < members.words().size(); ++i) folded_.words()[i & (words - 1)] |= members.words()[i];
  bits_ = &folded_;
  mask_ = 64 * words - 1;
}

Sieve::Sieve(bool portable) : vectors_(!portable && has_vectors()) {}

template <class Test>
EdgeBlock Sieve::sift(const EdgeBlock& edges, const Test& test) {
  std::size_t done = 0;
  std::size_t kept = 0;
#ifdef MATCHSTREAM_AVX2
  if (vectors_) {
    kept = sift_groups(edges, test, u_.data(), v_.data());
    done = edges.size() / 8 * 8;
  }
#endif
  for (; done < edges.size(); ++done) {
    const Vertex u = u_[kept] = edges.u[done];
    const Vertex v = v_[kept] = edges.v[done];
    kept += test(u, v);
  }
  return first(kept);
}

std::span<const std::uint32_t> Sieve::rows(const EdgeBlock& edges) {
  u_[0] = 0;
  std::uint32_t* end = u_.data() + 1;
  std::size_t next = 1;
#ifdef MATCHSTREAM_AVX2
  if (vectors_) end = find_rows(edges.u, next, end);
#endif
  for (; next < edges.size(); ++next) {
    *end = next;
    end += edges.u[next] != edges.u[next - 1];
  }
  if (edges.size() != 0) *end++ = edges.size();
  return {u_.data(), end};
}

EdgeBlock Sieve::both_ends(const EdgeBlock& edges, const BitSet& vertices, bool inside) {
  return sift(edges, BothEnds{&vertices, inside});
}

EdgeBlock Sieve::not_both_ends(const EdgeBlock& edges, const BitSet& vertices) {
  return sift(edges, Not<BothEnds>{{&vertices, true}});
}

EdgeBlock Sieve::without_loops(const EdgeBlock& edges) { return sift(edges, Not<SameEnds>{}); }

EdgeBlock Sieve::either_end_or_lucky(const EdgeBlock& edges, const RoughSet& vertices, std::uint32_t share,
                                     std::uint32_t seed) {
  return sift(edges, EitherEndOrLucky{vertices.bits_, vertices.mask_, share, seed});
}

}  // namespace matchstream
