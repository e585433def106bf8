// The pairs of --forbid leave the graph before the run, so that no algorithm or checker need know of them.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "run/opened_input.hpp"

namespace matchstream {

/// Replaces the stream by a copy on scratch without the pairs that the file lists. It keeps all the vertices.
void remove_forbidden_pairs(const std::filesystem::path& path, OpenedInput& opened, Workspace& workspace,
                            std::vector<std::string>& notes);

}  // namespace matchstream
