#include <fmt/core.h>

#include <array>
#include <cmath>
#include <mutex>

#include "core/text.hpp"
#include "run/goal.hpp"
#include "run/part.hpp"
#include "schedule/metered_scanner.hpp"
#include "verify/pairs_check.hpp"
#include "verify/proof_check.hpp"
#include "verify/shared_pairs_check.hpp"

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

/// `problem` stays empty if the part accounts for every edge.
Task check_part(MeteredScanner& scanner, const ProofCheck* part, bool weighted, const LabelTable& labels,
                std::string& problem) {
  if (part == nullptr) co_return;
  Violation violation;
  const auto judge = [&](std::span<const ProofCheck::Suspect> suspects) {
    Edge lowest = Violation::kNone;
    part->judge(suspects, lowest);
    violation.note(lowest);
  };
  const std::uint64_t proof_bytes = scanner.graph().vertices * (weighted ? 12 : 4);
  Dealer<ProofCheck::Suspect> dealer(scanner.memory(), scanner.shape(proof_bytes), judge);
  const auto post = [&](const EdgeBlock& edges, Mail<ProofCheck::Suspect>& mail) { part->post_suspects(edges, mail); };
  bool complete = false;
  Task pass = scanner.deal(dealer, post, complete, {.weights = weighted});
  co_await pass;
  if (!complete) throw Interrupted();
  if (const std::optional<Edge> edge = violation.conclude(scanner.peers())) {
    problem = fmt::format("the certificate does not account for the edge {} - {}", quote(labels.label(edge->u)),
                          quote(labels.label(edge->v)));
  } else if (!part->surplus_suffices(scanner.peers())) {
    problem = "the edges exceed their prices by more than the certificate's surplus";
  }
}

Task check_pairs(MeteredScanner& scanner, MatchingCheck& pairs, bool weighted) {
  const auto visit = [&](const EdgeBlock& block) { pairs.visit(block); };
  if (!co_await scanner.scan(visit, {.weights = weighted, .parallel = true})) throw Interrupted();
}

void add_verdicts(const Proof& proof, Aim aim, const Tally& matching, VerifyResult& result) {
  result.optimal = result.problems.empty();
  for (const ProofCheck* part : {proof.size.get(), proof.weight.get()}) {
    if (part == nullptr) continue;
    const ProofCheck::Verdict verdict = part->verdict(matching);
    result.optimal &= verdict.optimal;
    if (result.upper_bound) result.size_bound = static_cast<std::uint64_t>(std::min(*result.upper_bound, 0x1p63));
    result.upper_bound = verdict.bound;
  }
  if (aim == Aim::minimize) result.lower_bound = std::exchange(result.upper_bound, result.weight);
}

Task check(MeteredScanner& scanner, MatchingCheck& pairs, const Proof& proof, const LabelTable& labels, Aim aim,
           VerifyResult& result) {
  const bool weighted = aim != Aim::size;
  std::array<std::string, 2> faults;
  std::array tasks{check_pairs(scanner, pairs, weighted),
                   check_part(scanner, proof.size.get(), false, labels, faults[0]),
                   check_part(scanner, proof.weight.get(), true, labels, faults[1])};
  Task pass = together(tasks);
  co_await pass;

  result.problems = pairs.conclude(scanner.peers(), labels);
  Tally matching{.weight = WeightSum(!weighted || scanner.graph().integer_weights)};
  pairs.for_each_pair([&](const WeightedEdge& pair) {
    ++matching.size;
    matching.weight.add(pair.weight);
    matching.magnitude += std::abs(pair.weight);
  });
  result.size = matching.size;
  result.weight = matching.weight.value();
  result.exact_weight = matching.weight.exact_text();
  if (weighted && !scanner.graph().integer_weights) result.tolerance = static_cast<double>(kRoundingTolerance);
  result.maximal = result.problems.empty() && pairs.maximal();

  if (const std::string& fault = faults[faults[0].empty() ? 1 : 0]; !fault.empty()) {
    result.problems.push_back(fault);
  } else if (proof.size || proof.weight) {
    add_verdicts(proof, aim, matching, result);
  }
}

/// A certificate's needs depend on its sets. This much is kept from the labels for it.
std::uint64_t proof_bytes_per_vertex(Aim aim, bool has_capacities) {
  if (has_capacities) return puts_size_first(aim) ? 41 : 21;
  return aim == Aim::size ? 5 : aim == Aim::weight ? 24 : 40;
}

}  // namespace

VerifyResult verify_part(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options,
                         const RankPart& part) {
  Workspace workspace(options.resources);
  File pairs_file = File::open(pairs);
  File proof_file = options.certificate_file.empty() ? File() : File::open(options.certificate_file);
  const Aim aim = aim_of(options.goal, options.weighted);
  const OpenedInput opened = part.open(read_for(aim, input), Order::sorted, workspace);
  const StreamFile& stream = opened.graph.file();
  const GraphInfo& graph = stream.info();
  VerifyResult result;
  if (!opened.conversion) note_repeats(stream, input.reading, aim, result.notes);
  const Capacities capacities = capacities_for(options.goal, stream, workspace, result.notes);
  const bool shared = !capacities.are_all_one();

  const std::uint64_t proof_bytes =
      proof_file.is_open() ? graph.vertices * proof_bytes_per_vertex(aim, shared) + 64 : 0;
  const std::uint64_t pairs_bytes =
      shared ? SharedPairsCheck::memory_for(graph) : PairsCheck::memory_for(graph, aim != Aim::size);
  workspace.require(StreamSource::memory_for(stream, workspace) + pairs_bytes + proof_bytes,
                    "verify on " + format_count(graph.vertices) + " vertices");
  StreamSource source(stream, workspace, part.sharers);
  Scheduler scheduler(source, workspace, part.peers);
  MeteredScanner scanner(scheduler, "verify", workspace.available());
  std::unique_ptr<MatchingCheck> pairs_check;
  if (shared) pairs_check = std::make_unique<SharedPairsCheck>(graph, aim, capacities, scanner.memory(), workspace);
  if (!shared) pairs_check = std::make_unique<PairsCheck>(graph, aim, scanner.memory());
  Charge kept_for_proof(workspace.memory(), proof_bytes);
  LabelTable labels(stream, workspace, LabelTable::Use::finding);

  try {
    kept_for_proof = {};
    Proof proof;
    std::exception_ptr proof_error;  // It waits, so that a fault of the pairs is always the one reported.
    workspace.team().for_each(proof_file.is_open() ? 2 : 1, [&](std::size_t piece, unsigned) {
      CertificateReader reader(std::move(piece == 0 ? pairs_file : proof_file), graph, labels, workspace);
      if (opened.has_sides_from_header()) reader.allow_missing_sides();
      if (piece == 0) return pairs_check->read(reader);
      try {
        proof = read_certificate(reader, {graph, aim, capacities}, scanner.memory());
      } catch (...) {
        proof_error = std::current_exception();
      }
    });
    if (proof_error) std::rethrow_exception(proof_error);
    scheduler.run(check(scanner, *pairs_check, proof, labels, aim, result));
  } catch (const Rejected& problem) {
    result.problems.emplace_back(problem.what());
  }
  if (options.goal.perfect && result.problems.empty()) {
    const std::optional<std::string> lack = lack_of_perfection(result.size, options.goal, capacities, opened);
    if (lack) result.problems.push_back("the matching is not perfect: " + *lack);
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
