#include "core/workspace.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr double kSecondsBetweenReports = 0.1;
constexpr std::uint64_t kScanShare = 32;

Resources with_defaults(Resources resources) {
  if (resources.memory == 0) resources.memory = usable_memory() / 2;
  if (resources.threads == 0) resources.threads = usable_cores();
  return resources;
}

std::vector<std::filesystem::path> scratch_folders(const Resources& resources) {
  std::vector<std::filesystem::path> folders = resources.more_tmp_dirs;
  if (!resources.tmp_dir.empty()) folders.insert(folders.begin(), resources.tmp_dir);
  if (folders.empty()) folders.push_back(default_scratch_folder());
  return folders;
}

std::uint64_t scan_buffers_for(std::uint64_t budget) { return std::clamp(budget / kScanShare, 3 * kMiB, 96 * kMiB); }

}  // namespace

Workspace::Workspace(Resources resources)
    : resources_(with_defaults(std::move(resources))),
      tmp_dirs_(scratch_folders(resources_)),
      memory_("this run", budget() - std::min(budget(), kProcessReserve)),
      team_(std::min<std::uint64_t>(threads(), scan_buffers() / kWorkerBytes)) {}

std::uint64_t Workspace::scan_buffers() const { return scan_buffers_for(budget()); }

std::uint64_t Workspace::mebibytes_for(std::uint64_t more) const {
  // A larger budget also gets larger scan buffers, which the suggestion has to cover.
  const std::uint64_t plain = std::max(budget(), kProcessReserve) + more;
  std::uint64_t enough = plain;
  while (enough < plain + scan_buffers_for(enough) - scan_buffers()) enough += kMiB;
  return (enough + kMiB - 1) / kMiB;
}

void Workspace::require(std::uint64_t bytes, std::string_view what, std::string_view advice) const {
  if (bytes <= memory_.available()) return;
  throw ResourceError(fmt::format("{} does not fit in a memory budget of {}; it needs `memory={}M` or more{}{}", what,
                                  format_bytes(budget()), mebibytes_for(bytes - memory_.available()),
                                  advice.empty() ? "" : ". ", advice));
}

void Workspace::throw_if_cancelled() const {
  if (cancelled()) throw Interrupted();
}

void Workspace::report(const Progress& progress) {
  if (!resources_.on_progress || std::this_thread::get_id() != owner_) return;
  const double now = seconds();
  if (now < next_report_) return;
  next_report_ = now + kSecondsBetweenReports;
  resources_.on_progress(progress);
}

double Workspace::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - started_).count();
}

}  // namespace matchstream
