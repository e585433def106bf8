#include "verify/proof_check.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

void expect_aim(Aim proven, Aim asked) {
  if (proven == asked) return;
  const auto flag = [](Aim aim) { return aim == Aim::weight ? "weighted" : name_of(aim); };
  const char* bounded = proven == Aim::size ? "the size" : "the weight";
  if (puts_size_first(proven)) bounded = "the size and then the weight";
  if (proven == Aim::size)
    throw UsageError(fmt::format("the certificate bounds {}; leave out `{}=true`", bounded, flag(asked)));
  throw UsageError(fmt::format("the certificate bounds {}; add `{}=true`{}", bounded, flag(proven),
                               puts_size_first(asked) ? ", and no other goal" : ""));
}

void expect_part(CertificateReader& reader, std::string_view name) {
  if (!reader.next_part() || reader.field() != name) reader.malformed(fmt::format("the {} part must begin here", name));
}

}  // namespace

Proof read_certificate(CertificateReader& reader, const Claim& claim, const RecordRoom& room) {
  if (!reader.next_line() || reader.field() != "matchstream-certificate") reader.malformed("this is not a certificate");
  const std::uint64_t version = reader.whole_number();
  if (version < 1 || version > 3) reader.malformed("this certificate's version needs a newer matchstream");
  const std::string_view name = reader.field();
  const auto aim = static_cast<Aim>(std::ranges::find(kAimNames, name) - kAimNames.begin());
  if (aim > (version == 1 ? Aim::weight : Aim::minimize))
    reader.malformed(quote(name) + " is not a goal of this version");
  const bool has_capacities = version != 1 && reader.has_field();
  if (has_capacities && reader.field() != "capacities") reader.malformed("only 'capacities' may follow the goal");
  reader.expect_end_of_line();
  expect_aim(aim, claim.problem.aim);
  if (has_capacities == claim.problem.capacities.are_default()) {
    throw UsageError(has_capacities ? "the certificate is for capacities; give the same `capacity` or `capacities`"
                                    : "the certificate is for one partner each; leave out the capacities");
  }
  if ((version == 3) != claim.problem.has_minimums) {
    throw UsageError(version == 3 ? "the certificate is for minimums; give the same `at_least` or `capacities`"
                                  : "the certificate is not for minimums; leave them out");
  }

  Proof proof;
  if (version == 1 && aim == Aim::size) proof.size = make_tutte_berge_check(reader, claim.graph, room);
  if (version == 1 && aim == Aim::weight) proof.weight = make_dual_check(reader, claim, room);
  if (version == 1) return proof;
  reader.expect_parts();
  if (claim.problem.seeks_count()) {
    expect_part(reader, "size");
    reader.expect_end_of_line();
    proof.size =
        has_capacities ? make_gain_check(reader, claim, true, room) : make_tutte_berge_check(reader, claim.graph, room);
  }
  if (claim.problem.seeks_weight()) {
    expect_part(reader, "weight");
    proof.weight = make_gain_check(reader, claim, false, room);
  }
  if (reader.next_part()) reader.malformed("this goal has no further part");
  return proof;
}

}  // namespace matchstream
