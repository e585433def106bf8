// `match` and `verify` for one process of several. On one machine the part is the whole.
#pragma once

#include <filesystem>
#include <optional>

#include "matchstream/matchstream.hpp"
#include "run/opened_input.hpp"
#include "schedule/peers.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {

struct RankPart {
  Peers* peers = nullptr;
  std::optional<Graph> graph;        ///< This process's stream or shard, in place of the input.
  Peers* sharers = nullptr;          ///< The peers, if they all read this same file.
  std::uint64_t reserved_bytes = 0;  ///< Taken from the budget for talking to the peers.

  [[nodiscard]] OpenedInput open(const Input& input, Order order, Workspace& workspace) const {
    workspace.require(reserved_bytes, "a rank");
    workspace.memory().charge(reserved_bytes);
    return graph ? OpenedInput{*graph} : open_input(input, order, false, workspace);
  }
};

/// Only rank 0 writes outputs.
MatchResult match_part(const Input& input, const MatchOptions& options, const RankPart& part);
VerifyResult verify_part(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options,
                         const RankPart& part);

}  // namespace matchstream
