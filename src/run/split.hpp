// Cuts a stream into shards, one for each rank of a distributed run.
#pragma once

#include <filesystem>
#include <vector>

#include "core/workspace.hpp"
#include "matchstream/graph.hpp"

namespace matchstream {

inline constexpr unsigned kMaxShards = 1000;  // All are held open until the last is written.

/// Writes PREFIX.0.mes, PREFIX.1.mes, ... and returns their paths. Each has a run of the blocks, and all the labels.
std::vector<std::filesystem::path> split_stream(const Input& input, const std::filesystem::path& prefix,
                                                unsigned shards, bool overwrite, Workspace& workspace);

}  // namespace matchstream
