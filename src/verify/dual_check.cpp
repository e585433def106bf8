#include "matchstream/error.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {

std::unique_ptr<ProofCheck> make_dual_check(CertificateReader& /*reader*/, const GraphInfo& /*graph*/,
                                            Account& /*memory*/) {
  throw UsageError("dual certificates are not available yet");
}

}  // namespace matchstream
