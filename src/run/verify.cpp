#include <fmt/core.h>

#include <mutex>

#include "core/text.hpp"
#include "run/part.hpp"
#include "schedule/metered_scanner.hpp"
#include "verify/pairs_check.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

/// The lowest of the edges that break a certificate first in their block, so the same on any threads or ranks.
class Violation {
 public:
  void note(Edge edge) {
    const std::scoped_lock lock(mutex_);
    edge_ = std::min(edge_, edge);
  }

  std::optional<Edge> conclude(Peers& peers) {
    peers.merge(std::span(&edge_, 1), [](Edge a, Edge b) { return std::min(a, b); });
    return edge_.u != kNoVertex ? std::optional(edge_) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  Edge edge_{kNoVertex, kNoVertex};
};

Task check(MeteredScanner& scanner, PairsCheck& pairs, const ProofCheck* proof, const LabelTable& labels, bool weighted,
           VerifyResult& result) {
  Violation violation;
  const auto visit = [&](const EdgeBlock& block) {
    pairs.visit(block);
    if (proof == nullptr) return;
    if (const auto at = proof->first_violation(block)) violation.note({block.u[*at], block.v[*at]});
  };
  const bool complete = co_await scanner.scan(visit, {.weights = weighted, .parallel = true});
  if (!complete) throw Interrupted();

  result.problems = pairs.conclude(scanner.peers(), labels);
  WeightSum value(!weighted || scanner.graph().integer_weights);
  pairs.for_each_pair([&](const WeightedEdge& pair) {
    ++result.size;
    value.add(pair.weight);
  });
  result.weight = value.value();
  result.exact_weight = value.exact_text();
  result.maximal = result.problems.empty() && pairs.maximal();

  if (const std::optional<Edge> edge = violation.conclude(scanner.peers())) {
    result.problems.push_back(fmt::format("the certificate does not account for the edge {} - {}",
                                          quote(labels.label(edge->u)), quote(labels.label(edge->v))));
  } else if (proof != nullptr) {
    const ProofCheck::Verdict verdict = proof->verdict(value);
    result.upper_bound = verdict.upper_bound;
    result.optimal = verdict.optimal && result.problems.empty();
  }
}

}  // namespace

VerifyResult verify_part(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options,
                         const RankPart& part) {
  Workspace workspace(options.resources);
  File pairs_file = File::open(pairs);
  File proof_file = options.certificate_file.empty() ? File() : File::open(options.certificate_file);
  const OpenedInput opened = part.open(input, Order::sorted, workspace);
  const StreamFile& stream = opened.graph.file();
  const GraphInfo& graph = stream.info();

  // A dual certificate's needs depend on its sets; this much is kept from the labels for it.
  const std::uint64_t proof_bytes = proof_file.is_open() ? graph.vertices * (options.weighted ? 24 : 5) + 8 : 0;
  workspace.require(
      StreamSource::memory_for(stream, workspace) + PairsCheck::memory_for(graph, options.weighted) + proof_bytes,
      "verify on " + format_count(graph.vertices) + " vertices");
  StreamSource source(stream, workspace, part.share);
  Scheduler scheduler(source, workspace, part.peers);
  MeteredScanner scanner(scheduler, "verify", workspace.available());
  PairsCheck pairs_check(graph, options.weighted, scanner.memory());
  Charge kept_for_proof(workspace.memory(), proof_bytes);
  LabelTable labels(stream, workspace);

  VerifyResult result;
  try {
    CertificateReader pairs_reader(std::move(pairs_file), graph, labels, workspace);
    pairs_check.read(pairs_reader);
    kept_for_proof = {};
    std::unique_ptr<ProofCheck> proof;
    if (proof_file.is_open()) {
      CertificateReader proof_reader(std::move(proof_file), graph, labels, workspace);
      proof = read_certificate(proof_reader, options.weighted, graph, scanner.memory());
    }
    scheduler.run(check(scanner, pairs_check, proof.get(), labels, options.weighted, result));
  } catch (const Rejected& problem) {
    result.problems.emplace_back(problem.what());
  }
  result.valid = result.problems.empty();
  static_cast<Costs&>(result) = scanner.costs();
  result.conversion = opened.conversion;
  return result;
}

VerifyResult verify(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options) {
  return verify_part(input, pairs, options, {});
}

}  // namespace matchstream
