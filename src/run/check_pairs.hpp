// The passes that check a file's pairs against the graph, for `verify` and for `--initial`.
#pragma once

#include <memory>

#include "matchstream/error.hpp"
#include "schedule/metered_scanner.hpp"
#include "verify/pairs_check.hpp"
#include "verify/shared_pairs_check.hpp"

namespace matchstream {

inline std::unique_ptr<MatchingCheck> make_matching_check(const GraphInfo& graph, const Problem& problem,
                                                          const RecordRoom& room, const Workspace& workspace) {
  if (problem.capacities.are_default()) return std::make_unique<PairsCheck>(graph, problem.aim, room);
  return std::make_unique<SharedPairsCheck>(graph, problem.aim, problem.capacities, room.memory, workspace);
}

/// `confirmed` gets the pairs that are edges.
inline Task check_pairs(MeteredScanner& scanner, MatchingCheck& pairs, bool weighted, EdgeCallback confirmed) {
  const auto visit = [&](const EdgeBlock& block) { pairs.visit(block); };
  for (std::uint64_t round = 0; round < pairs.rounds(); ++round) {
    pairs.begin_round(round);
    if (!co_await scanner.scan(visit, {.weights = weighted, .parallel = true})) throw Interrupted();
    pairs.end_round(scanner.peers(), confirmed);
  }
}

}  // namespace matchstream
