// One call's resources, with the defaults resolved.
#pragma once

#include <chrono>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string_view>
#include <thread>
#include <vector>

#include "core/machine.hpp"
#include "core/team.hpp"
#include "matchstream/memory.hpp"
#include "matchstream/options.hpp"

namespace matchstream {

inline constexpr std::uint64_t kKiB = 1024;
inline constexpr std::uint64_t kMiB = 1024 * kKiB;

/// Set aside from every budget for code, libraries, stacks and allocations too small to charge.
inline constexpr std::uint64_t kProcessReserve = 9 * kMiB;

/// A scanning thread's decoded columns, its segment, its decoder and its stack, all at their largest.
inline constexpr std::uint64_t kWorkerBytes = 3 * kMiB / 2;

class Workspace {
 public:
  explicit Workspace(Resources resources);

  [[nodiscard]] std::uint64_t budget() const { return resources_.memory; }
  [[nodiscard]] unsigned threads() const { return resources_.threads; }
  /// As many of those threads as the scan buffers allow.
  [[nodiscard]] Team& team() { return team_; }
  [[nodiscard]] std::uint64_t seed() const { return resources_.seed; }
  /// For a scratch file that is not striped.
  [[nodiscard]] const std::filesystem::path& tmp_dir() const { return tmp_dirs_.front(); }
  [[nodiscard]] std::span<const std::filesystem::path> tmp_dirs() const { return tmp_dirs_; }

  /// The root of the ledger: the budget less the process reserve.
  [[nodiscard]] Account& memory() { return memory_; }
  [[nodiscard]] std::uint64_t available() const { return memory_.available(); }
  /// What a scan's buffers are charged. It follows the budget alone, so that threads never change a result.
  [[nodiscard]] std::uint64_t scan_buffers() const;
  /// The --memory, in MiB, that would allow so many bytes more.
  [[nodiscard]] std::uint64_t mebibytes_for(std::uint64_t more) const;
  /// Throws ResourceError, naming the --memory that would do, unless `bytes` more can be charged.
  void require(std::uint64_t bytes, std::string_view what, std::string_view advice = {}) const;

  [[nodiscard]] bool cancelled() const { return resources_.cancel != nullptr && resources_.cancel->load(); }
  void throw_if_cancelled() const;
  /// Passes progress on, a few times a second. Calls from other threads than the owner's are dropped.
  void report(const Progress& progress);
  void announce(std::string_view sentence) const {
    if (resources_.on_notice) resources_.on_notice(sentence);
  }
  [[nodiscard]] double seconds() const;

 private:
  Resources resources_;
  std::vector<std::filesystem::path> tmp_dirs_;
  Account memory_;
  Team team_;
  std::thread::id owner_ = std::this_thread::get_id();
  std::chrono::steady_clock::time_point started_ = std::chrono::steady_clock::now();
  double next_report_ = 0;
};

}  // namespace matchstream
