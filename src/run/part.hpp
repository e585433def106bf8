// `match` and `verify` for one process of several. On one machine the part is the whole.
#pragma once

#include <filesystem>
#include <functional>

#include "matchstream/matchstream.hpp"
#include "run/opened_input.hpp"
#include "schedule/peers.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {

struct Part {
  Peers* peers = nullptr;
  Share share;  ///< The blocks of the stream that this process scans.
  /// Gives this process's stream, in place of opening the input.
  std::function<Graph(Workspace&)> open;

  [[nodiscard]] OpenedInput open_or_convert(const Input& input, Order order, Workspace& workspace) const {
    return open ? OpenedInput{open(workspace)} : open_input(input, order, false, workspace);
  }
};

/// Only rank 0 writes outputs.
MatchResult match_part(const Input& input, const MatchOptions& options, const Part& part);
VerifyResult verify_part(const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options,
                         const Part& part);

}  // namespace matchstream
