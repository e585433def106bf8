// Numbers small integer labels, which are their own codes, by their rank in a bitmap.
#pragma once

#include <algorithm>
#include <cstdint>

#include "ingest/relabel/numbering.hpp"

namespace matchstream {

class RankNumbering final : public Numbering {
 public:
  /// Codes in `u` lie below `u_end`, and those in `v` below `v_end`.
  struct Range {
    std::uint64_t u_end = 0;
    std::uint64_t v_end = 0;
    bool bipartite = false;

    [[nodiscard]] std::uint64_t bits() const { return bipartite ? u_end + v_end : std::max(u_end, v_end); }
  };

  static constexpr std::uint64_t kWordBits = 32;
  struct Word {
    std::uint32_t present;
    std::uint32_t before;  // The labels in all earlier words.
  };

  static std::uint64_t bytes_for(const Range& range) { return (range.bits() / kWordBits + 1) * sizeof(Word); }

  RankNumbering(Spool& spool, const Range& range, Account& memory);

  void translate(const CodedEdges& edges) override;
  void visit_labels(const std::function<void(const Label&)>& visit) const override;

 private:
  void mark(std::span<const std::uint32_t> codes, std::uint64_t offset);
  void rank(std::span<std::uint32_t> codes, std::uint64_t offset) const;

  std::uint64_t v_offset_;  // A right vertex's bit comes after all the left ones.
  Array<Word> words_;
};

}  // namespace matchstream
