// The JSON that only the commands print. The results' own `to_json` is in the public API.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <utility>
#include <variant>
#include <vector>

#include "matchstream/results.hpp"

namespace matchstream {

/// One process's share of a distributed run.
struct RankCosts {
  std::uint64_t bytes_read = 0;
  std::uint64_t bytes_sent = 0;
  std::uint64_t peak_rss_bytes = 0;
};

/// With a `ranks` array, if there are any.
std::string to_json(const MatchResult& result, std::span<const RankCosts> ranks);
std::string to_json(const VerifyResult& result, std::span<const RankCosts> ranks);

struct GenerateResult;
std::string to_json(const GenerateResult& result);

using JsonField =
    std::pair<std::string, std::variant<bool, std::uint64_t, double, std::string, std::vector<std::string>>>;

std::string to_json(const std::vector<JsonField>& fields);
/// The graph's keys, then the others.
std::string to_json(const GraphInfo& graph, const std::vector<JsonField>& others = {});

}  // namespace matchstream
