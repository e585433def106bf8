// Scratch in pages, each with a checksum. What is written counts as the scanner's scratch.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>

#include "core/scratch_file.hpp"
#include "schedule/metered_scanner.hpp"

namespace matchstream {

struct Page {
  static constexpr std::size_t kBytes = 4096 - sizeof(std::uint64_t);

  std::array<std::uint8_t, kBytes> bytes;
  std::uint64_t seal;  ///< Until it is sealed, a word that is stored near the end of `bytes` may spill into it.
};

/// Every failure, and a damaged page, is a ResourceError.
class PageFile {
 public:
  static constexpr std::uint64_t kPagesPerStripe = ScratchFile::kStripe / sizeof(Page);

  /// The file is made when it is first needed.
  explicit PageFile(MeteredScanner& scanner) : scanner_(&scanner) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Throws unless the disks have so much free.
  void require_room(std::uint64_t bytes);

  /// Seals the pages, and writes them from page `first` on.
  void write(std::uint64_t first, std::span<Page> pages);
  /// The same at the end. Returns the number of the first.
  std::uint64_t append(std::span<Page> pages);
  void read(std::uint64_t first, std::span<Page> pages) const;
  /// The same in the background, within one stripe: see `ScratchFile::request`.
  [[nodiscard]] std::function<void()> request(std::uint64_t first, std::span<Page> pages);

 private:
  ScratchFile& opened();
  void check(std::uint64_t first, std::span<const Page> pages) const;

  MeteredScanner* scanner_;
  std::unique_ptr<ScratchFile> file_;
  std::uint64_t size_ = 0;
};

}  // namespace matchstream
