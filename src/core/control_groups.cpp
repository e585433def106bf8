#include "core/control_groups.hpp"

#include <algorithm>
#include <fstream>
#include <string>

namespace matchstream {
namespace {

void lower_memory(const std::filesystem::path& file, GroupLimits& limits) {
  if (std::uint64_t bytes = 0; std::ifstream(file) >> bytes) limits.memory = std::min(limits.memory, bytes);
}

/// No quota is written as "max" or as -1.
void lower_cores(const std::filesystem::path& folder, GroupLimits& limits) {
  std::int64_t quota = 0;
  std::int64_t period = 0;
  if (!(std::ifstream(folder / "cpu.max") >> quota >> period) && std::ifstream(folder / "cpu.cfs_quota_us") >> quota) {
    std::ifstream(folder / "cpu.cfs_period_us") >> period;
  }
  if (quota > 0 && period > 0) limits.cores = std::min<std::uint64_t>(limits.cores, (quota - 1) / period + 1);
}

}  // namespace

GroupLimits control_group_limits(const std::filesystem::path& root) {
  GroupLimits limits;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    const std::size_t first = line.find(':') + 1;
    const std::size_t second = line.find(':', first);
    const std::string controllers = line.substr(first, second - first);  // None in version 2.
    const auto has = [&](const std::string& name) {
      return controllers.empty() || ("," + controllers + ",").find("," + name + ",") != std::string::npos;
    };
    // A limit may be set on the process's group or on any group above it.
    for (std::filesystem::path group = line.substr(second + 1);; group = group.parent_path()) {
      const std::filesystem::path folder = root / "sys/fs/cgroup" / controllers / group.relative_path();
      if (has("cpu")) lower_cores(folder, limits);
      for (const char* file : {"memory.max", "memory.high", "memory.limit_in_bytes"}) {
        if (has("memory")) lower_memory(folder / file, limits);
      }
      if (!group.has_relative_path()) break;
    }
  }
  return limits;
}

}  // namespace matchstream
