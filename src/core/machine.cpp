#include "core/machine.hpp"

#include <sched.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <string>
#include <thread>

#include "core/control_groups.hpp"

namespace matchstream {

std::uint64_t usable_memory() {
  std::uint64_t least = static_cast<std::uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE);
  for (const auto resource : {RLIMIT_AS, RLIMIT_DATA}) {
    rlimit limit{};
    if (getrlimit(resource, &limit) == 0) least = std::min<std::uint64_t>(least, limit.rlim_cur);
  }
  return std::min(least, control_group_limits().memory);
}

unsigned usable_cores() {
  cpu_set_t cores;
  const unsigned allowed = sched_getaffinity(0, sizeof cores, &cores) == 0
                               ? CPU_COUNT(&cores)
                               : std::max(1U, std::thread::hardware_concurrency());
  return static_cast<unsigned>(std::min<std::uint64_t>(allowed, control_group_limits().cores));
}

std::filesystem::path default_scratch_folder() {
  const char* const chosen = std::getenv("TMPDIR");
  // /tmp comes last: it often lives in RAM, which is what a graph larger than RAM must not fill.
  const char* const first = chosen != nullptr && *chosen != '\0' ? chosen : "/var/tmp";
  for (const char* const folder : {first, "/var/tmp", "/tmp"}) {
    if (access(folder, W_OK | X_OK) == 0) return folder;
  }
  return first;
}

std::uint64_t peak_rss_bytes() {
  // getrusage also counts what the parent held before exec, so it is only the fallback.
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("VmHWM:")) return std::stoull(line.substr(6)) * 1024;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
}

}  // namespace matchstream
