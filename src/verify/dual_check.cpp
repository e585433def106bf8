// Checks a weight certificate: the prices of an edge's ends, and of the sets that hold both, reach its weight. No
// matching then outweighs the vertex prices plus, for each set of k vertices, floor(k / 2) times its price.
#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "verify/nested_prices.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr std::int64_t kUnitExponentLimit = 1100;

class DualCheck final : public ProofCheck {
 public:
  DualCheck(CertificateReader& reader, const Claim& claim, const RecordRoom& room)
      : integer_weights_(claim.graph.integer_weights), prices_(claim.problem.capacities, claim.graph.vertices, room) {
    for (bool first = true; reader.next_line(); first = false) {
      const std::string_view kind = reader.field();
      if (prices_.read(kind, reader)) continue;
      if (kind != "unit") {
        reader.malformed(quote(kind) + " is not 'unit', 'set' or 'vertex'");
      } else if (first) {
        read_unit(reader);
      } else {
        reader.malformed("the unit must be given once, before any price");
      }
    }
    prices_.add_up(reader);
  }

  [[nodiscard]] std::uint64_t rounds() const override { return prices_.members.rounds(); }
  void begin_round(std::uint64_t round) override { prices_.members.begin_round(round); }

  void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const override {
    for (std::size_t i = 0; i < slice.size(); ++i) {
      const bool is_due = prices_.members.holds(slice.u[i]) && prices_.members.holds(slice.v[i]);
      mail.to_second({slice.v[i], slice.u[i], slice.weight[i]}, is_due & (slice.weight[i] > 0));
    }
  }

  void judge(std::span<const Suspect> suspects, Edge& violation) const override {
    // Multiplying by a power of two is exact. It takes two, as 2^-exponent may be too large for a double.
    const double first_factor = std::ldexp(1.0, -exponent_ / 2);
    const double second_factor = std::ldexp(1.0, exponent_ / 2 - exponent_);
    const auto is_covered = [&](const Suspect& edge) {
      const double in_units = std::max(std::ceil(edge.weight * first_factor * second_factor), 1.0);
      return in_units < 0x1p64 && prices_.lack(edge.first_end, edge.to, static_cast<std::uint64_t>(in_units)) == 0;
    };
    for (const Suspect& edge : suspects) {
      if (!is_covered(edge)) violation = std::min(violation, {edge.first_end, edge.to});
    }
  }

  [[nodiscard]] Verdict verdict(const Tally& matching) const override {
    const WeightSum& value = matching.weight;
    const auto total = static_cast<Int128>(prices_.total());
    if (!integer_weights_) {
      const long double bound = std::ldexp(static_cast<long double>(total), exponent_);
      return {scaled_upwards(total, exponent_), value.precise() >= bound * (1 - kRealWeightTolerance)};
    }
    // A matching of whole weights has a whole total, so a fraction of the bound is no use to it.
    const Int128 bound = total >> std::clamp(-exponent_, 0, 127);
    const int shift = std::max(exponent_, 0);
    const bool reached = value.whole() >> std::min(shift, 127) >= bound;
    return {scaled_upwards(bound, shift), reached};
  }

 private:
  void read_unit(CertificateReader& reader) {
    const std::string_view text = reader.field();
    const std::int64_t exponent = canonical_integer(text).value_or(INT64_MAX);
    if (exponent < -kUnitExponentLimit || exponent > kUnitExponentLimit) {
      reader.malformed(quote(text) + " is not an exponent from -1100 to 1100");
    }
    reader.expect_end_of_line();
    exponent_ = static_cast<int>(exponent);
  }

  bool integer_weights_;
  int exponent_ = 0;
  NestedPrices<std::uint64_t> prices_;
};

}  // namespace

std::unique_ptr<ProofCheck> make_dual_check(CertificateReader& reader, const Claim& claim, const RecordRoom& room) {
  return std::make_unique<DualCheck>(reader, claim, room);
}

}  // namespace matchstream
