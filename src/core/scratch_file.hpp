// Scratch space, striped over the scratch folders, and read and written through STXXL's files and requests.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace matchstream {

/// Its files have no names, so they vanish however the process ends. Every failure is a ResourceError.
class ScratchFile {
 public:
  static constexpr std::uint64_t kStripe = std::uint64_t{128} << 10;

  explicit ScratchFile(std::span<const std::filesystem::path> folders);
  ScratchFile(const ScratchFile&) = delete;
  ScratchFile& operator=(const ScratchFile&) = delete;
  ~ScratchFile();

  /// Any number of threads may call these two.
  void write(std::uint64_t offset, std::span<const std::byte> bytes);
  void read(std::uint64_t offset, std::span<std::byte> into) const;

  /// Queues a read within one stripe, which its disk serves meanwhile. Returns the function that waits for it, which
  /// must be called once, before `into` or this file goes.
  [[nodiscard]] std::function<void()> request(std::uint64_t offset, std::span<std::byte> into);

  /// Gives back the disk space of what lies before this byte, in whole stripes.
  void discard_before(std::uint64_t offset);
  /// How much more can be written, as far as the disks tell.
  [[nodiscard]] std::uint64_t room() const;
  /// For messages: the file that holds this byte.
  [[nodiscard]] const std::string& name(std::uint64_t offset) const;

 private:
  class Disk;
  struct Place {
    Disk* disk;
    std::uint64_t offset;
    std::uint64_t contiguous;
  };

  [[nodiscard]] Place locate(std::uint64_t offset) const;

  std::vector<std::unique_ptr<Disk>> disks_;
  std::uint64_t discarded_ = 0;  // On each disk.
};

}  // namespace matchstream
