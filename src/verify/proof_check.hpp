// Checks a certificate against every edge. Nothing here is shared with the code that writes certificates.
#pragma once

#include <memory>
#include <span>

#include "core/edge.hpp"
#include "core/problem.hpp"
#include "core/weight_sum.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/dealer.hpp"
#include "schedule/peers.hpp"
#include "verify/certificate_reader.hpp"
#include "verify/vertex_records.hpp"

namespace matchstream {

/// A matching of real weights is optimal within this share of them.
inline constexpr long double kRealWeightTolerance = 1e-9L;

/// The problem that a certificate is to be about.
struct Claim {
  const GraphInfo& graph;
  const Problem& problem;
};

/// What a matching amounts to.
struct Tally {
  std::uint64_t size = 0;
  WeightSum weight;
  long double magnitude = 0;  // The sum of the weights without their signs.
  std::uint64_t filled = 0;   // Of the places that minimums ask for.
};

class ProofCheck {
 public:
  struct Verdict {
    double bound = 0;  // Rounded to the safe side.
    bool optimal = false;
  };

  /// An edge that needs a look at what the certificate says of its second end.
  struct Suspect {
    Vertex to;
    Vertex first_end;
    double weight;
  };

  virtual ~ProofCheck() = default;
  /// It must see every edge in each round.
  [[nodiscard]] virtual std::uint64_t rounds() const { return 1; }
  virtual void begin_round(std::uint64_t /*round*/) {}
  /// These two are called from many threads at once. The first clears what edges it can without that look.
  virtual void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const = 0;
  /// Lowers `violation` to each of them that the certificate does not account for.
  virtual void judge(std::span<const Suspect> suspects, Edge& violation) const = 0;
  /// After a whole scan, for a certificate that lets the edges exceed their prices by a total.
  [[nodiscard]] virtual bool surplus_suffices(Peers& /*peers*/) const { return true; }
  /// What a certificate with no violation proves about a matching.
  [[nodiscard]] virtual Verdict verdict(const Tally& matching) const = 0;
};

/// Each reads the lines after the first, and may throw Rejected or InputError.
std::unique_ptr<ProofCheck> make_tutte_berge_check(CertificateReader& reader, const GraphInfo& graph,
                                                   const RecordRoom& room);
std::unique_ptr<ProofCheck> make_dual_check(CertificateReader& reader, const Claim& claim, const RecordRoom& room);
/// This one reads the rest of its part's first line too.
std::unique_ptr<ProofCheck> make_gain_check(CertificateReader& reader, const Claim& claim, bool counts_pairs,
                                            const RecordRoom& room);

/// A certificate's parts. Each is null if the goal has none such.
struct Proof {
  std::unique_ptr<ProofCheck> size;
  std::unique_ptr<ProofCheck> weight;
};

/// Reads a whole certificate, which must be for the given goal. One of version 2 or 3 needs room for all its records.
Proof read_certificate(CertificateReader& reader, const Claim& claim, const RecordRoom& room);

}  // namespace matchstream
