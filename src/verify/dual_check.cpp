// Checks a weight certificate: the prices of an edge's ends, and of the sets that hold both, reach its weight. No
// matching then outweighs the vertex prices plus, for each set of k vertices, floor(k / 2) times its price.
#include <algorithm>
#include <cmath>

#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kPriceLimit = std::uint64_t{1} << 62;  // Three prices add up within 64 bits.
constexpr std::int64_t kUnitExponentLimit = 1100;
constexpr long double kRealWeightTolerance = 1e-9L;

/// The least double that is not below `count` times 2^exponent.
double scaled_upwards(UInt128 count, int exponent) {
  auto whole = static_cast<double>(count);
  if (static_cast<UInt128>(whole) < count) whole = std::nextafter(whole, HUGE_VAL);
  const double scaled = std::ldexp(whole, exponent);
  return std::ldexp(scaled, -exponent) < whole ? std::nextafter(scaled, HUGE_VAL) : scaled;
}

class DualCheck final : public ProofCheck {
 public:
  DualCheck(CertificateReader& reader, const GraphInfo& graph, Account& memory)
      : integer_weights_(graph.integer_weights), members_(memory, graph.vertices), sets_(memory, 1) {
    BitSet listed(memory, graph.vertices);
    for (bool first = true; reader.next_line(); first = false) {
      const std::string_view kind = reader.field();
      if (kind == "vertex") {
        read_vertex(reader, listed);
      } else if (kind == "set") {
        read_set(reader, memory);
      } else if (kind != "unit") {
        reader.malformed(quote(kind) + " is not 'unit', 'set' or 'vertex'");
      } else if (first) {
        read_unit(reader);
      } else {
        reader.malformed("the unit must be given once, before any price");
      }
    }
    add_up_sets();
  }

  void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const override {
    for (std::size_t i = 0; i < slice.size(); ++i)
      mail.to_second({slice.v[i], slice.u[i], slice.weight[i]}, slice.weight[i] > 0);
  }

  void judge(std::span<const Suspect> suspects, Edge& violation) const override {
    // Multiplying by a power of two is exact. It takes two, as 2^-exponent may be too large for a double.
    const double first_factor = std::ldexp(1.0, -exponent_ / 2);
    const double second_factor = std::ldexp(1.0, exponent_ / 2 - exponent_);
    const auto is_covered = [&](const Suspect& edge) {
      const double in_units = std::max(std::ceil(edge.weight * first_factor * second_factor), 1.0);
      if (in_units >= 0x1p64) return false;
      const auto needed = static_cast<std::uint64_t>(in_units);
      const Member& u = members_[edge.first_end];
      const Member& v = members_[edge.to];
      return u.price + v.price >= needed || u.price + v.price + price_around(u.set, v.set) >= needed;
    };
    for (const Suspect& edge : suspects) {
      if (!is_covered(edge)) violation = std::min(violation, {edge.first_end, edge.to});
    }
  }

  [[nodiscard]] Verdict verdict(const WeightSum& value) const override {
    if (!integer_weights_) {
      const long double bound = std::ldexp(static_cast<long double>(total_), exponent_);
      return {scaled_upwards(total_, exponent_), value.precise() >= bound * (1 - kRealWeightTolerance)};
    }
    // A matching of whole weights has a whole total, so a fraction of the bound is no use to it.
    const UInt128 bound = total_ >> std::clamp(-exponent_, 0, 127);
    const int shift = std::max(exponent_, 0);
    const bool reached = value.whole() >= 0 && static_cast<UInt128>(value.whole()) >> std::min(shift, 127) >= bound;
    return {scaled_upwards(bound, shift), reached};
  }

 private:
  struct [[gnu::packed, gnu::aligned(4)]] Member {
    std::uint64_t price;
    std::uint32_t set;  // The innermost; 0 for none.
  };
  struct [[gnu::packed, gnu::aligned(4)]] Set {
    std::uint64_t price_with_ancestors;
    std::uint32_t parent;
    std::uint32_t size;
    std::uint32_t outermost_similar;  // Reached through parents that are less than twice the size of their child.
  };

  void read_unit(CertificateReader& reader) {
    const std::string_view text = reader.field();
    const std::int64_t exponent = canonical_integer(text).value_or(INT64_MAX);
    if (exponent < -kUnitExponentLimit || exponent > kUnitExponentLimit) {
      reader.malformed(quote(text) + " is not an exponent from -1100 to 1100");
    }
    reader.expect_end_of_line();
    exponent_ = static_cast<int>(exponent);
  }

  static std::uint64_t read_price(CertificateReader& reader, std::uint64_t on_top_of = 0) {
    const std::uint64_t price = reader.whole_number();
    if (price + on_top_of >= kPriceLimit)
      reader.reject("a price, with those of the sets around it, must be below 2^62");
    return price;
  }

  std::uint32_t read_known_set(CertificateReader& reader) const {
    const std::uint64_t set = reader.whole_number();
    if (set > last_set_) reader.reject("it names a set that no earlier line declares");
    return static_cast<std::uint32_t>(set);
  }

  void read_set(CertificateReader& reader, Account& memory) {
    if (reader.whole_number() != std::uint64_t{last_set_} + 1) reader.reject("sets must be numbered 1, 2, 3 and so on");
    if (last_set_ == members_.size()) reader.reject("there are more sets than vertices");
    const std::uint32_t parent = read_known_set(reader);
    const std::uint64_t inherited = sets_[parent].price_with_ancestors;
    const std::uint64_t price = read_price(reader, inherited);
    reader.expect_end_of_line();
    if (++last_set_ == sets_.size()) {
      // Distinct odd sets number at most half the vertices, so the second step is rare.
      Array<Set> larger(memory, 1 + (last_set_ <= members_.size() / 2 ? members_.size() / 2 : members_.size()));
      std::ranges::copy(sets_, larger.begin());
      sets_ = std::move(larger);
    }
    sets_[last_set_] = {.price_with_ancestors = inherited + price, .parent = parent};
  }

  void read_vertex(CertificateReader& reader, BitSet& listed) {
    const std::uint32_t set = read_known_set(reader);
    const std::uint64_t price = read_price(reader);
    const Vertex vertex = reader.vertex();
    if (listed[vertex]) reader.reject("this vertex is listed twice");
    listed.set(vertex);
    members_[vertex] = {price, set};
    ++sets_[set].size;
    total_ += price;
  }

  void add_up_sets() {
    for (std::uint32_t id = last_set_; id > 0; --id) {
      const Set& set = sets_[id];
      sets_[set.parent].size += set.size;
      total_ += UInt128{set.price_with_ancestors - sets_[set.parent].price_with_ancestors} * (set.size / 2);
    }
    for (std::uint64_t id = 1; id <= last_set_; ++id) {
      Set& set = sets_[id];
      const Set& parent = sets_[set.parent];
      set.outermost_similar = set.size > parent.size / 2 ? parent.outermost_similar : static_cast<std::uint32_t>(id);
    }
  }

  /// Of the sets around both. Each step at least doubles the size of one, however deep the nesting.
  [[nodiscard]] std::uint64_t price_around(std::uint32_t a, std::uint32_t b) const {
    while (sets_[a].outermost_similar != sets_[b].outermost_similar) {
      if (sets_[a].outermost_similar < sets_[b].outermost_similar) std::swap(a, b);
      a = sets_[sets_[a].outermost_similar].parent;
    }
    return sets_[std::min(a, b)].price_with_ancestors;
  }

  bool integer_weights_;
  int exponent_ = 0;
  Array<Member> members_;
  Array<Set> sets_;  // Set 0 holds every vertex, at no price.
  std::uint32_t last_set_ = 0;
  UInt128 total_ = 0;
};

}  // namespace

std::unique_ptr<ProofCheck> make_dual_check(CertificateReader& reader, const GraphInfo& graph, Account& memory) {
  return std::make_unique<DualCheck>(reader, graph, memory);
}

}  // namespace matchstream
