// Reads the table of --capacities: a label, perhaps its side, and its capacity, its minimum or both.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "run/goal.hpp"

namespace matchstream {

/// Changes the loads of the vertices that it lists, from the usual ones of their sides.
void read_capacities(const std::filesystem::path& path, const OpenedInput& opened, Workspace& workspace,
                     Capacities& capacities, LoneLoads& lone, std::vector<std::string>& notes);

}  // namespace matchstream
