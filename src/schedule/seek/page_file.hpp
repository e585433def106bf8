// Scratch in pages, each with a checksum. What is written counts as the scanner's scratch.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <functional>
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

  explicit PageFile(MeteredScanner& scanner) : scanner_(&scanner), file_(scanner.tmp_dirs()) {}

  [[nodiscard]] std::uint64_t size() const { return size_; }
  /// Throws unless the disks have so much free.
  void require_room(std::uint64_t bytes) const;

  /// Seals the pages, and returns the number of the first.
  std::uint64_t append(std::span<Page> pages);
  void read(std::uint64_t first, std::span<Page> pages) const;
  /// The same in the background, within one stripe: see `ScratchFile::request`.
  [[nodiscard]] std::function<void()> request(std::uint64_t first, std::span<Page> pages);

 private:
  void check(std::uint64_t first, std::span<const Page> pages) const;

  MeteredScanner* scanner_;
  ScratchFile file_;
  std::uint64_t size_ = 0;
};

/// A list of vertices that waits on scratch while its memory is put to other use.
class Parked {
 public:
  Parked(MeteredScanner& scanner, std::span<const Vertex> vertices);
  [[nodiscard]] Array<Vertex> fetch(Account& memory) const;

 private:
  PageFile file_;
  std::size_t size_;
};

}  // namespace matchstream
