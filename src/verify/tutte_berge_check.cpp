// Checks a size certificate: every edge has an end in the cover, or both ends in one set. A matching then has at most
// one pair per cover vertex, and floor(k / 2) pairs inside a set of k vertices.
#include <optional>

#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "schedule/sieve.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kUnlisted = 0;  // Set i is stored as i + 1.
constexpr std::uint32_t kCover = UINT32_MAX;

class TutteBergeCheck final : public ProofCheck {
 public:
  TutteBergeCheck(CertificateReader& reader, const GraphInfo& graph, Account& memory)
      : place_(memory, graph.vertices), cover_(memory, graph.vertices), elsewhere_(memory, graph.vertices) {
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
    summarise(memory);
  }

  void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const override {
    if (roughly_elsewhere_->empty()) return;
    Sieve sieve;
    const EdgeBlock left =
        sieve.either_end_or_lucky(any_cover_ ? sieve.both_ends(slice, cover_, false) : slice, *roughly_elsewhere_);
    for (std::size_t i = 0; i < left.size(); ++i) mail.to_second({left.v[i], left.u[i], 1});
  }

  void judge(std::span<const Suspect> suspects, Edge& violation) const override {
    for (const Suspect& edge : suspects) {
      const std::uint32_t place = place_[edge.to];
      if (place != place_[edge.first_end] || place == kUnlisted)
        violation = std::min(violation, {edge.first_end, edge.to});
    }
  }

  [[nodiscard]] Verdict verdict(const Tally& matching) const override {
    return {static_cast<double>(bound_), matching.size == bound_};
  }

 private:
  /// Nearly all edges touch the cover or lie in one large set, which two bits per vertex can show. Any set may serve as
  /// that main one; a majority vote finds the best, if one holds most vertices.
  void summarise(Account& memory) {
    std::uint32_t main_set = kCover;
    for (std::size_t v = 0, lead = 0; v < place_.size(); v += place_.size() / 4096 + 1) {
      if (place_[v] == kCover || place_[v] == kUnlisted) continue;
      if (lead == 0) main_set = place_[v];
      lead = place_[v] == main_set ? lead + 1 : lead - 1;
    }
    cover_.assign_each(0, place_.size(), [&](Vertex v) { return place_[v] == kCover; });
    elsewhere_.assign_each(0, place_.size(),
                           [&](Vertex v) { return Vertex{place_[v] != kCover} & Vertex{place_[v] != main_set}; });
    any_cover_ = cover_.count() != 0;
    roughly_elsewhere_.emplace(elsewhere_, memory);
  }

  static std::uint32_t read_place(CertificateReader& reader, const GraphInfo& graph) {
    const std::string_view kind = reader.field();
    if (kind == "cover") return kCover;
    if (kind != "set") reader.malformed(quote(kind) + " is neither 'cover' nor 'set'");
    const std::uint64_t set = reader.whole_number();
    if (set >= graph.vertices) reader.reject("a set's number must be below the number of vertices");
    return set + 1;
  }

  Array<std::uint32_t> place_;
  BitSet cover_;
  BitSet elsewhere_;  // In neither the cover nor the main set.
  bool any_cover_ = false;
  std::optional<RoughSet> roughly_elsewhere_;
  std::uint64_t bound_ = 0;
};

}  // namespace

std::unique_ptr<ProofCheck> make_tutte_berge_check(CertificateReader& reader, const GraphInfo& graph, Account& memory) {
  return std::make_unique<TutteBergeCheck>(reader, graph, memory);
}

}  // namespace matchstream
