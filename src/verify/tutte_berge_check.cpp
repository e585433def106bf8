// Checks a size certificate: every edge has an end in the cover, or both ends in one set. A matching then has at most
// one pair per cover vertex, and floor(k / 2) pairs inside a set of k vertices.
#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "verify/edges_outside.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr std::uint32_t kUnlisted = 0;  // Set i is stored as i + 1.
constexpr std::uint32_t kCover = UINT32_MAX;

class TutteBergeCheck final : public ProofCheck {
 public:
  TutteBergeCheck(CertificateReader& reader, const GraphInfo& graph, const RecordRoom& room)
      : set_(graph.vertices, room), cover_(room.memory, graph.vertices) {
    BitSet listed(room.memory, graph.vertices);
    BitSet unpaired(room.memory, graph.vertices + 1);  // By set: it has an odd number of vertices so far.
    std::uint32_t main_set = kCover;
    for (std::uint64_t lead = 0; reader.next_line();) {
      const std::uint32_t place = read_place(reader, graph);
      const Vertex v = reader.vertex();
      if (listed[v]) reader.reject("this vertex is listed twice");
      listed.set(v);
      if (place == kCover) {
        cover_.set(v);
        ++bound_;
        continue;
      }
      set_.set(v, place);
      bound_ += unpaired[place];
      unpaired.assign(place, !unpaired[place]);
      if (lead == 0) main_set = place;
      lead = place == main_set ? lead + 1 : lead - 1;
    }
    listed = {};
    unpaired = {};
    summarise(main_set, graph.vertices, room.memory);
  }

  [[nodiscard]] std::uint64_t rounds() const override { return has_minor_sets_ ? set_.rounds() : 1; }
  void begin_round(std::uint64_t round) override {
    if (has_minor_sets_) set_.begin_round(round);
  }

  void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const override {
    if (!any_elsewhere_) return;
    Mail<Suspect> out = mail;
    for_each_edge_outside(slice, cover_, [&](std::size_t i) {
      const Vertex u = slice.u[i];
      const Vertex v = slice.v[i];
      if (elsewhere_[u] || elsewhere_[v]) out.to_second({v, u, 1});
    });
    mail = out;
  }

  void judge(std::span<const Suspect> suspects, Edge& violation) const override {
    for (const Suspect& edge : suspects) {
      if (has_minor_sets_ && !(set_.holds(edge.to) && set_.holds(edge.first_end))) continue;
      if (!has_minor_sets_ || set_[edge.to] != set_[edge.first_end] || set_[edge.to] == kUnlisted)
        violation = std::min(violation, {edge.first_end, edge.to});
    }
  }

  [[nodiscard]] Verdict verdict(const Tally& matching) const override {
    return {static_cast<double>(bound_), matching.size == bound_};
  }

 private:
  /// Nearly all edges touch the cover or lie in one large set, which two bits per vertex can show. Any set may serve as
  /// that main one; the majority vote above finds the best, if one holds most vertices.
  void summarise(std::uint32_t main_set, std::uint64_t vertices, Account& memory) {
    elsewhere_ = BitSet(memory, vertices);
    elsewhere_.set_first(vertices);
    elsewhere_.remove(cover_);
    set_.for_each([&](Vertex v, std::uint32_t set) {
      if (set == main_set) elsewhere_.reset(v);
      has_minor_sets_ |= set != main_set && set != kUnlisted;
    });
    any_elsewhere_ = elsewhere_.count() != 0;
  }

  static std::uint32_t read_place(CertificateReader& reader, const GraphInfo& graph) {
    const std::string_view kind = reader.field();
    if (kind == "cover") return kCover;
    if (kind != "set") reader.malformed(quote(kind) + " is neither 'cover' nor 'set'");
    const std::uint64_t set = reader.whole_number();
    if (set >= graph.vertices) reader.reject("a set's number must be below the number of vertices");
    return set + 1;
  }

  VertexRecords<std::uint32_t> set_;
  BitSet cover_;
  BitSet elsewhere_;  // In neither the cover nor the main set.
  bool any_elsewhere_ = false;
  bool has_minor_sets_ = false;
  std::uint64_t bound_ = 0;
};

}  // namespace

std::unique_ptr<ProofCheck> make_tutte_berge_check(CertificateReader& reader, const GraphInfo& graph,
                                                   const RecordRoom& room) {
  return std::make_unique<TutteBergeCheck>(reader, graph, room);
}

}  // namespace matchstream
