// What the operating system lets this process use.
#pragma once

#include <cstdint>
#include <filesystem>

namespace matchstream {

/// The least of the machine's RAM, the limits of the process's control groups, and its resource limits.
std::uint64_t usable_memory();
/// The cores that the process may run on, or as many as its CPU quota pays for.
unsigned usable_cores();
/// The first of $TMPDIR, /var/tmp and /tmp that can be written to.
std::filesystem::path default_scratch_folder();
/// The process's peak resident set, as GNU time reports it.
std::uint64_t peak_rss_bytes();

}  // namespace matchstream
