// What only a main program may touch: signals, the allocator's settings and the standard streams.
#pragma once

#include <atomic>
#include <filesystem>
#include <string_view>

namespace matchstream::cli {

/// Installs the signal handlers, and makes the allocator give memory back so that --memory holds.
void prepare_process();

/// Set by the first SIGINT or SIGTERM. A second one ends the process at once.
const std::atomic<bool>& cancel_flag();

/// Throws ResourceError if stdout is full.
void print_out(std::string_view text);
void print_err(std::string_view text);
/// A line on stderr that the next thing printed replaces.
void show_status(std::string_view line);

bool stderr_is_terminal();
bool stdout_is_terminal();
bool names_stdout(const std::filesystem::path& path);

}  // namespace matchstream::cli
