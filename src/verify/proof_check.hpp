// Checks a certificate against every edge. Nothing here is shared with the code that writes certificates.
#pragma once

#include <cstddef>
#include <memory>
#include <optional>

#include "core/weight_sum.hpp"
#include "matchstream/algorithm.hpp"
#include "verify/certificate_reader.hpp"

namespace matchstream {

class ProofCheck {
 public:
  struct Verdict {
    double upper_bound = 0;  // Rounded up.
    bool optimal = false;
  };

  virtual ~ProofCheck() = default;
  /// The first edge of the block that the certificate does not account for. Called from many threads at once.
  [[nodiscard]] virtual std::optional<std::size_t> first_violation(const EdgeBlock& block) const = 0;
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
