#include <fmt/core.h>

#include <mutex>

#include "core/text.hpp"
#include "run/part.hpp"
#include "schedule/metered_scanner.hpp"
#include "verify/pairs_check.hpp"
#include "verify/proof_check.hpp"

namespace matchstream {
namespace {

/// The lowest edge that breaks a certificate, so the same on any threads or ranks.
class Violation {
 public:
  static constexpr Edge kNone{kNoVertex, kNoVertex};

  void note(Edge edge) {
    if (edge == kNone) return;
    const std::scoped_lock lock(mutex_);
    edge_ = std::min(edge_, edge);
  }

  std::optional<Edge> conclude(Peers& peers) {
    peers.merge(std::span(&edge_, 1), [](Edge a, Edge b) { return std::min(a, b); });
    return edge_ != kNone ? std::optional(edge_) : std::nullopt;
  }

 private:
  std::mutex mutex_;
  Edge edge_ = kNone;
};

Task check(MeteredScanner& scanner, PairsCheck& pairs, const ProofCheck* proof, const LabelTable& labels, bool weighted,
           VerifyResult& result) {
  Violation violation;
  const auto judge = [&](std::span<const ProofCheck::Suspect> suspects) {
    Edge lowest = Violation::kNone;
    if (proof != nullptr) proof->judge(suspects, lowest);
    violation.note(lowest);
  };
  const std::uint64_t proof_bytes = scanner.graph().vertices * (weighted ? 12 : 4);
  Dealer<ProofCheck::Suspect> dealer(scanner.memory(), scanner.shape(proof_bytes), judge);
  const auto post = [&](const EdgeBlock& edges, Mail<ProofCheck::Suspect>& mail) {
    pairs.visit(edges);
    if (proof != nullptr) proof->post_suspects(edges, mail);
  };
  bool complete = false;
  Task pass = scanner.deal(dealer, post, complete, {.weights = weighted});
  co_await pass;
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
  StreamSource source(stream, workspace, part.sharers);
  Scheduler scheduler(source, workspace, part.peers);
  MeteredScanner scanner(scheduler, "verify", workspace.available());
  PairsCheck pairs_check(graph, options.weighted, scanner.memory());
  Charge kept_for_proof(workspace.memory(), proof_bytes);
  LabelTable labels(stream, workspace, LabelTable::Use::finding);

  VerifyResult result;
  try {
    kept_for_proof = {};
    std::unique_ptr<ProofCheck> proof;
    std::exception_ptr proof_error;  // It waits, so that a fault of the pairs is always the one reported.
    workspace.team().for_each(proof_file.is_open() ? 2 : 1, [&](std::size_t piece, unsigned) {
      CertificateReader reader(std::move(piece == 0 ? pairs_file : proof_file), graph, labels, workspace);
      if (piece == 0) return pairs_check.read(reader);
      try {
        proof = read_certificate(reader, options.weighted, graph, scanner.memory());
      } catch (...) {
        proof_error = std::current_exception();
      }
    });
    if (proof_error) std::rethrow_exception(proof_error);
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
