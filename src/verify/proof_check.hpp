// Checks a certificate against every edge. Nothing here is shared with the code that writes certificates.
#pragma once

#include <memory>
#include <span>

#include "core/edge.hpp"
#include "core/weight_sum.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/dealer.hpp"
#include "verify/certificate_reader.hpp"

namespace matchstream {

class ProofCheck {
 public:
  struct Verdict {
    double upper_bound = 0;  // Rounded up.
    bool optimal = false;
  };

  /// An edge that needs a look at what the certificate says of its second end.
  struct Suspect {
    Vertex to;
    Vertex first_end;
    double weight;
  };

  virtual ~ProofCheck() = default;
  /// These two are called from many threads at once. The first clears what edges it can without that look.
  virtual void post_suspects(const EdgeBlock& slice, Mail<Suspect>& mail) const = 0;
  /// Lowers `violation` to each of them that the certificate does not account for.
  virtual void judge(std::span<const Suspect> suspects, Edge& violation) const = 0;
  /// What a certificate with no violation proves about a matching of this value (its size, for a size certificate).
  [[nodiscard]] virtual Verdict verdict(const WeightSum& value) const = 0;
};

/// Each reads the lines after the first, and may throw Rejected or InputError.
std::unique_ptr<ProofCheck> make_tutte_berge_check(CertificateReader& reader, const GraphInfo& graph, Account& memory);
std::unique_ptr<ProofCheck> make_dual_check(CertificateReader& reader, const GraphInfo& graph, Account& memory);

/// Reads a whole certificate, which must be for the given goal.
std::unique_ptr<ProofCheck> read_certificate(CertificateReader& reader, bool weighted, const GraphInfo& graph,
                                             Account& memory);

}  // namespace matchstream
