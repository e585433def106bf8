// Numbers small integer labels by their rank in a bitmap.
#include "ingest/relabel/rank_numbering.hpp"

#include <bit>

namespace matchstream {
namespace {

[[gnu::always_inline]] inline void rank_codes(const RankNumbering::Word* words, std::span<std::uint32_t> codes,
                                              std::uint64_t offset) {
  for (std::uint32_t& code : codes) {
    const std::uint64_t bit = code + offset;
    const RankNumbering::Word word = words[bit / RankNumbering::kWordBits];
    code = word.before + std::popcount(word.present & ((1U << (bit % RankNumbering::kWordBits)) - 1));
  }
}

#if defined(__x86_64__)
/// The same code, compiled for instructions that x86-64 does not promise.
[[gnu::target("popcnt,bmi2")]] void rank_codes_bmi2(const RankNumbering::Word* words, std::span<std::uint32_t> codes,
                                                    std::uint64_t offset) {
  rank_codes(words, codes, offset);
}
#endif

}  // namespace

RankNumbering::RankNumbering(Spool& spool, const Range& range, Account& memory)
    : v_offset_(range.bipartite ? range.u_end : 0), words_(memory, bytes_for(range) / sizeof(Word)) {
  spool.scan("relabel", [&](const CodedEdges& edges) {
    mark(edges.u, 0);
    mark(edges.v, v_offset_);
  });
  for (Word& word : words_) {
    word.before = static_cast<std::uint32_t>(vertices);
    vertices += std::popcount(word.present);
  }
  std::uint32_t first_right = 0;
  rank({&first_right, 1}, v_offset_);
  left_vertices = first_right;
}

void RankNumbering::mark(std::span<const std::uint32_t> codes, std::uint64_t offset) {
  for (const std::uint32_t code : codes) {
    const std::uint64_t bit = code + offset;
    words_[bit / kWordBits].present |= 1U << (bit % kWordBits);
  }
}

void RankNumbering::rank(std::span<std::uint32_t> codes, std::uint64_t offset) const {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("bmi2")) return rank_codes_bmi2(words_.data(), codes, offset);
#endif
  rank_codes(words_.data(), codes, offset);
}

void RankNumbering::translate(const CodedEdges& edges) {
  rank(edges.u, 0);
  rank(edges.v, v_offset_);
}

void RankNumbering::visit_labels(const std::function<void(const Label&)>& visit) const {
  for (std::uint64_t i = 0; i < words_.size(); ++i) {
    for (std::uint32_t rest = words_[i].present; rest != 0; rest &= rest - 1) {
      const std::uint64_t bit = i * kWordBits + std::countr_zero(rest);
      visit(static_cast<std::int64_t>(bit < v_offset_ ? bit : bit - v_offset_));
    }
  }
}

}  // namespace matchstream
