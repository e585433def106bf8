// Checks a size certificate: every edge has an end in the cover, or both ends in one set. A matching then has at most
// one pair per cover vertex, and floor(k / 2) pairs inside a set of k vertices.
#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kUnlisted = 0;  // Set i is stored as i + 1.
constexpr std::uint32_t kCover = UINT32_MAX;

class TutteBergeCheck final : public ProofCheck {
 public:
  TutteBergeCheck(CertificateReader& reader, const GraphInfo& graph, Account& memory) : place_(memory, graph.vertices) {
    BitSet unpaired(memory, graph.vertices + 1);  // By place: the set has an odd number of vertices so far.
    while (reader.next_line()) {
      const std::uint32_t place = read_place(reader, graph);
      if (std::exchange(place_[reader.vertex()], place) != kUnlisted) reader.reject("this vertex is listed twice");
      if (place == kCover) {
        ++bound_;
      } else if (unpaired[place]) {
        unpaired.reset(place);
        ++bound_;
      } else {
        unpaired.set(place);
      }
    }
  }

  [[nodiscard]] std::optional<std::size_t> first_violation(const EdgeBlock& block) const override {
    for (std::size_t i = 0; i < block.size(); ++i) {
      const std::uint32_t a = place_[block.u[i]];
      const std::uint32_t b = place_[block.v[i]];
      if ((a != kCover) & (b != kCover) & ((a != b) | (a == kUnlisted))) return i;
    }
    return std::nullopt;
  }

  [[nodiscard]] Verdict verdict(const WeightSum& value) const override {
    return {static_cast<double>(bound_), value.whole() == bound_};
  }

 private:
  static std::uint32_t read_place(CertificateReader& reader, const GraphInfo& graph) {
    const std::string_view kind = reader.field();
    if (kind == "cover") return kCover;
    if (kind != "set") reader.malformed(quote(kind) + " is neither 'cover' nor 'set'");
    const std::uint64_t set = reader.whole_number();
    if (set >= graph.vertices) reader.reject("a set's number must be below the number of vertices");
    return set + 1;
  }

  Array<std::uint32_t> place_;
  std::uint64_t bound_ = 0;
};

}  // namespace

std::unique_ptr<ProofCheck> make_tutte_berge_check(CertificateReader& reader, const GraphInfo& graph, Account& memory) {
  return std::make_unique<TutteBergeCheck>(reader, graph, memory);
}

}  // namespace matchstream
