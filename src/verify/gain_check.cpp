// Checks a priced part of a certificate of version 2 or 3. In a size part an edge gains 1, or 0 if the size is no aim.
// In a weight part it gains its weight or its negated cost, in steps and rounded up, plus a bonus. What the prices lack
// of the gains must not add up to more than the stated surplus. No matching then gains more than that and the prices'
// total, even with a reward for each filled place that a minimum asks for.
#include <algorithm>
#include <cfloat>
#include <cmath>
#include <mutex>

#include "verify/nested_prices.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

constexpr Int128 kBeyondAnyPrice = Int128{1} << 100;
constexpr Int128 kLargestBonus = Int128{1} << 96;
constexpr Int128 kLargestSurplus = Int128{1} << 125;

/// `value` divided by 2^exponent and rounded up, but no further from 0 than `kBeyondAnyPrice`.
Int128 divided_upwards(Int128 value, int exponent) {
  if (exponent >= 0) return -(-value >> std::min(exponent, 127));
  const Int128 limit = -exponent < 100 ? kBeyondAnyPrice >> -exponent : 1;
  if (value >= limit || value <= -limit) return value > 0 ? kBeyondAnyPrice : -kBeyondAnyPrice;
  return value == 0 ? 0 : value * (Int128{1} << -exponent);
}

class GainCheck final : public ProofCheck {
 public:
  GainCheck(CertificateReader& reader, const Claim& claim, bool counts_pairs, const RecordRoom& room)
      : claim_(claim),
        counts_pairs_(counts_pairs),
        sign_(claim.problem.aim == Aim::minimize ? -1 : 1),
        prices_(claim.problem.capacities, claim.graph.vertices, {room.memory, UINT64_MAX, room.tmp_dir}),
        reward_(claim.problem.has_minimums ? 1 : 0) {
    if (!counts_pairs) {
      step_ = static_cast<int>(reader.wide_number(-1100, 1100));
      bonus_ = reader.wide_number(-kLargestBonus, kLargestBonus);
      if (claim.problem.aim == Aim::weight && bonus_ != 0) reader.reject("the heaviest matching has no bonus");
      if (claim.problem.has_minimums) reward_ = reader.wide_number(0, kLargestBonus);
    }
    prices_.lowest_price = -reward_;
    reader.expect_end_of_line();
    for (unsigned line = 0; reader.next_line(); ++line) {
      const std::string_view kind = reader.field();
      if (prices_.read(kind, reader)) continue;
      if (kind == "unit" && line == 0) {
        const int widest = claim.problem.has_minimums ? 0 : 32;
        unit_ = static_cast<int>(reader.wide_number(-widest, widest));
      } else if (kind == "surplus" && line <= 1) {
        surplus_ = reader.wide_number(0, kLargestSurplus);
      } else {
        reader.malformed(quote(kind) + " is not 'set' or 'vertex', or at the top 'unit' or 'surplus'");
      }
      reader.expect_end_of_line();
    }
    prices_.add_up(reader);
    if (prices_.has_sets() && !claim.problem.capacities.are_default())
      reader.reject("sets prove nothing with capacities");
    if (bits_in(reward_) + bits_in(claim.problem.capacities.required()) > 125)
      reader.reject("the rewards must add up to less than 2^125");
    const Int128 units = prices_.total() + surplus_ + reward_ * claim.problem.capacities.required();
    if (unit_ > 0 && units >> (126 - unit_) != 0) reader.reject("the prices must add up to less than 2^126");
    total_ = unit_ > 0 ? units << unit_ : units >> -unit_;  // Gains are whole, so a fraction is of no use.
  }

  void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const override {
    for (std::size_t i = 0; i < slice.size(); ++i) {
      mail.to_second({slice.v[i], slice.u[i], counts_pairs_ ? 0 : slice.weight[i]});
    }
  }

  void judge(std::span<const Suspect> suspects, Edge& violation) const override {
    Int128 lacking = 0;
    for (const Suspect& edge : suspects) {
      const Int128 gain = gain_of(edge.weight);
      if (gain <= -2 * reward_ || claim_.problem.capacities[edge.first_end] == 0 ||
          claim_.problem.capacities[edge.to] == 0)
        continue;
      const Int128 needed = divided_upwards(gain, unit_);
      const Int128 lack = prices_.lack(edge.first_end, edge.to, needed);
      const bool out_of_range = std::max(gain, needed) >= kBeyondAnyPrice / 2;
      if (out_of_range || (lack != 0 && surplus_ == 0)) violation = std::min(violation, {edge.first_end, edge.to});
      lacking = add_lack(lacking, lack);
    }
    const std::scoped_lock lock(mutex_);
    lacking_ = add_lack(lacking_, lacking);
  }

  [[nodiscard]] bool surplus_suffices(Peers& peers) const override {
    peers.merge(std::span(&lacking_, 1), add_lack);
    return lacking_ <= surplus_;
  }

  [[nodiscard]] Verdict verdict(const Tally& matching) const override {
    const Int128 rest = total_ - reward_ * matching.filled;
    if (counts_pairs_) return {scaled_upwards(rest, 0), (claim_.problem.seeks_size() ? matching.size : 0) >= rest};
    Int128 steps = 0;
    if (__builtin_mul_overflow(-bonus_, Int128{matching.size}, &steps) || __builtin_add_overflow(steps, rest, &steps)) {
      return {sign_ * DBL_MAX, false};
    }
    const double bound = sign_ * std::clamp(scaled_upwards(steps, step_), -DBL_MAX, DBL_MAX) + 0.0;
    if (!claim_.graph.integer_weights) {
      const long double gap = std::ldexp(static_cast<long double>(steps), step_) - sign_ * matching.weight.precise();
      return {bound, gap <= kRealWeightTolerance * matching.magnitude};
    }
    // No total of whole weights lies between this one and the next.
    const Int128 next = divided_upwards(sign_ * matching.weight.whole() + 1, step_);
    return {bound, steps < next && next > -kBeyondAnyPrice};
  }

 private:
  static Int128 add_lack(Int128 a, Int128 b) { return std::min(a + b, kLargestSurplus + 1); }

  [[nodiscard]] Int128 gain_of(double weight) const {
    if (counts_pairs_) return claim_.problem.seeks_size() ? 1 : 0;
    int exponent = 0;
    const auto digits = static_cast<std::int64_t>(std::frexp(weight, &exponent) * 0x1p53);
    return divided_upwards(sign_ * digits, step_ + 53 - exponent) + bonus_;
  }

  Claim claim_;
  bool counts_pairs_;
  int sign_;
  NestedPrices<Int128> prices_;
  Int128 reward_;
  int step_ = 0;
  int unit_ = 0;
  Int128 bonus_ = 0;
  Int128 surplus_ = 0;
  Int128 total_ = 0;  // In steps.
  mutable std::mutex mutex_;
  mutable Int128 lacking_ = 0;
};

}  // namespace

std::unique_ptr<ProofCheck> make_gain_check(CertificateReader& reader, const Claim& claim, bool counts_pairs,
                                            const RecordRoom& room) {
  return std::make_unique<GainCheck>(reader, claim, counts_pairs, room);
}

}  // namespace matchstream
