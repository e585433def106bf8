// Reads the file of --capacities: on each line a label and a number, after the side in a bipartite graph.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "core/capacities.hpp"
#include "core/workspace.hpp"

namespace matchstream {

void read_capacities(const std::filesystem::path& path, const StreamFile& stream, Workspace& workspace,
                     Capacities& capacities, std::vector<std::string>& notes);

}  // namespace matchstream
