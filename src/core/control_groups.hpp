// The limits of the process's control groups, of either version.
#pragma once

#include <cstdint>
#include <filesystem>

namespace matchstream {

struct GroupLimits {
  std::uint64_t memory = UINT64_MAX;  ///< Beyond it the process is killed or throttled.
  std::uint64_t cores = UINT64_MAX;   ///< The CPU quota, rounded up.
};

/// `root` holds proc/ and sys/.
GroupLimits control_group_limits(const std::filesystem::path& root = "/");

}  // namespace matchstream
