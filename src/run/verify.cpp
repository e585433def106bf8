#include <fmt/core.h>

#include <array>
#include <cmath>
#include <mutex>

#include "core/text.hpp"
#include "run/check_pairs.hpp"
#include "run/goal.hpp"
#include "run/part.hpp"
#include "schedule/metered_scanner.hpp"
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

/// `problem` stays empty if the part accounts for every edge.
Task check_part(MeteredScanner& scanner, ProofCheck* part, bool weighted, const LabelTable& labels,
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
  for (std::uint64_t round = 0; round < part->rounds(); ++round) {
    part->begin_round(round);
    bool complete = false;
    Task pass = scanner.deal(dealer, post, complete, {.weights = weighted});
    co_await pass;
    if (!complete) throw Interrupted();
  }
  if (const std::optional<Edge> edge = violation.conclude(scanner.peers())) {
    problem = fmt::format("the certificate does not account for the edge {} - {}", quote(labels.label(edge->u)),
                          quote(labels.label(edge->v)));
  } else if (!part->surplus_suffices(scanner.peers())) {
    problem = "the edges exceed their prices by more than the certificate's surplus";
  }
}

void add_verdicts(const Proof& proof, Aim aim, const Tally& matching, VerifyResult& result) {
  result.optimal = result.problems.empty();
  for (const ProofCheck* part : {proof.size.get(), proof.weight.get()}) {
    if (part == nullptr) continue;
    const ProofCheck::Verdict verdict = part->verdict(matching);
    result.optimal &= verdict.optimal;
    if (result.upper_bound && puts_size_first(aim))
      result.size_bound = static_cast<std::uint64_t>(std::min(*result.upper_bound, 0x1p63));
    result.upper_bound = verdict.bound;
  }
  if (aim == Aim::minimize) result.lower_bound = std::exchange(result.upper_bound, result.weight);
}

Task check(MeteredScanner& scanner, MatchingCheck& pairs, const Proof& proof, const LabelTable& labels,
           const StatedProblem& stated, VerifyResult& result) {
  const Aim aim = stated.problem.aim;
  const bool weighted = aim != Aim::size;
  std::array<std::string, 2> faults;
  Tally matching{.weight = WeightSum(!weighted || scanner.graph().integer_weights)};
  const auto tally = [&](const WeightedEdge& pair) {
    ++matching.size;
    matching.weight.add(pair.weight);
    matching.magnitude += std::abs(pair.weight);
  };
  std::array tasks{check_pairs(scanner, pairs, weighted, tally),
                   check_part(scanner, proof.size.get(), false, labels, faults[0]),
                   check_part(scanner, proof.weight.get(), true, labels, faults[1])};
  Task passes = together(tasks);
  co_await passes;

  result.problems = pairs.problems(labels);
  matching.filled = pairs.filled();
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
  const std::uint64_t missing = stated.problem.capacities.required() + stated.lone.required - matching.filled;
  if (missing != 0 && result.problems.empty())
    result.problems.push_back(
        fmt::format("the minimums are not met: {} empty", counted(missing, "place stays", "places stay")));
}

/// The memory for the pairs and for the certificate.
struct Needs {
  [[nodiscard]] std::uint64_t total() const { return pairs + records + beside_records; }

  std::uint64_t pairs;
  std::uint64_t records = 0;
  std::uint64_t beside_records = 0;  // A guess, since that depends on the sets.
};

/// For one pass; or if `in_rounds`, for as many as are tolerable. Certificates of later versions know no rounds.
Needs needs_of(const Claim& claim, bool has_proof, bool in_rounds) {
  const std::uint64_t vertices = claim.graph.vertices;
  const bool weighted = claim.problem.aim != Aim::size;
  if (!claim.problem.capacities.are_default()) {
    return {SharedPairsCheck::memory_for(claim.graph),
            has_proof ? vertices * (claim.problem.seeks_count() && weighted ? 41 : 21) + 64 : 0};
  }
  const std::uint64_t pairs = PairsCheck::memory_for(claim.graph, weighted, in_rounds ? RecordRoom::kMostRanges : 1);
  if (!has_proof) return {pairs};
  if (puts_size_first(claim.problem.aim)) return {pairs, 40 * vertices + 64};
  const std::uint64_t record_bytes = weighted ? 12 : 4;
  const std::uint64_t beside = (weighted && !in_rounds ? 12 * vertices : vertices / 2) + 64;
  return {pairs, in_rounds ? RecordRoom::least_bytes(vertices, record_bytes) : vertices * record_bytes, beside};
}

/// As near to `most` as `available` allows. A sixteenth of it stays for the dealer.
Needs share_out(std::uint64_t available, const Needs& least, const Needs& most) {
  if (most.total() <= available) return most;
  const std::uint64_t spare = (available - least.total()) / 16 * 15;
  const std::uint64_t for_records = std::min(spare / 3 * 2, std::max(most.records, least.records) - least.records);
  return {least.pairs + spare - for_records, least.records + for_records};
}

}  // namespace

VerifyResult verify_part(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options,
                         const RankPart& part) {
  Workspace workspace(options.resources);
  File pairs_file = File::open(pairs);
  File proof_file = options.certificate_file.empty() ? File() : File::open(options.certificate_file);
  const Aim aim = aim_of(options.goal, options.weighted);
  OpenedInput opened = part.open(read_for(aim, input), Order::sorted, workspace);
  VerifyResult result;
  if (!opened.conversion) note_repeats(opened.graph.file(), input.reading, aim, result.notes);
  const StatedProblem stated = state_problem(aim, options.goal, opened, workspace, result.notes);
  const Problem& problem = stated.problem;
  const StreamFile& stream = opened.graph.file();
  const GraphInfo& graph = stream.info();
  const Claim claim{graph, problem};

  const Needs most = needs_of(claim, proof_file.is_open(), false);
  const Needs least = needs_of(claim, proof_file.is_open(), part.peers == nullptr);
  workspace.require(StreamSource::memory_for(stream, workspace) + least.total(),
                    "verify on " + format_count(graph.vertices) + " vertices");
  StreamSource source(stream, workspace, part.sharers);
  Scheduler scheduler(source, workspace, part.peers);
  Charge kept_from_labels(workspace.memory(), most.total() <= workspace.available() ? most.total() : least.total());
  LabelTable labels(stream, workspace, LabelTable::Use::finding);
  kept_from_labels = {};
  MeteredScanner scanner(scheduler, "verify", workspace.available());
  const Needs shares = share_out(workspace.available(), least, most);
  const auto pairs_check =
      make_matching_check(graph, problem, {scanner.memory(), shares.pairs, workspace.tmp_dir()}, workspace);

  try {
    Proof proof;
    std::exception_ptr proof_error;  // It waits, so that a fault of the pairs is always the one reported.
    workspace.team().for_each(proof_file.is_open() ? 2 : 1, [&](std::size_t piece, unsigned) {
      CertificateReader reader(std::move(piece == 0 ? pairs_file : proof_file), graph, labels, workspace);
      if (opened.has_sides_from_header()) reader.allow_missing_sides();
      if (piece == 0) return pairs_check->read(reader);
      try {
        proof = read_certificate(reader, claim, {scanner.memory(), shares.records, workspace.tmp_dir()});
      } catch (...) {
        proof_error = std::current_exception();
      }
    });
    if (proof_error) std::rethrow_exception(proof_error);
    scheduler.run(check(scanner, *pairs_check, proof, labels, stated, result));
  } catch (const Rejected& fault) {
    result.problems.emplace_back(fault.what());
  }
  if (options.goal.perfect && result.problems.empty()) {
    const std::optional<std::string> lack = lack_of_perfection(result.size, graph, problem.capacities, stated.lone);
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
