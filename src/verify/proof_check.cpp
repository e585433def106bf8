#include "verify/proof_check.hpp"

#include "matchstream/error.hpp"

namespace matchstream {

std::unique_ptr<ProofCheck> read_certificate(CertificateReader& reader, bool weighted, const GraphInfo& graph,
                                             Account& memory) {
  if (!reader.next_line() || reader.field() != "matchstream-certificate") reader.malformed("this is not a certificate");
  if (reader.whole_number() != 1) reader.malformed("this certificate's version needs a newer matchstream");
  const std::string_view goal = reader.field();
  reader.expect_end_of_line();
  if (goal != "size" && goal != "weight") reader.malformed("the goal is neither 'size' nor 'weight'");
  if (goal == "weight" && !weighted) throw UsageError("the certificate bounds the weight; add --weighted");
  if (goal == "size" && weighted) throw UsageError("the certificate bounds the size; leave out --weighted");
  return (weighted ? make_dual_check : make_tutte_berge_check)(reader, graph, memory);
}

}  // namespace matchstream
