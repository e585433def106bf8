// Append-only working storage that starts in memory and continues in a nameless scratch file.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <vector>

#include "core/scratch_file.hpp"
#include "core/workspace.hpp"

namespace matchstream {

/// No tape keeps more in memory, whatever the budget: the page cache serves the rest nearly as fast.
inline constexpr std::uint64_t kMaxResidentBytes = 32 * kMiB;

class Tape {
 public:
  static constexpr std::uint64_t kPage = 128 * kKiB;

  /// Charges, as it grows, at most `resident_bytes` and one page.
  Tape(Workspace& workspace, std::uint64_t resident_bytes);

  void append(std::span<const std::byte> bytes);
  /// Any number of threads may read while none appends.
  void read(std::uint64_t offset, std::span<std::byte> into) const;
  /// Gives back the memory and the disk space of what will not be read again.
  void discard_before(std::uint64_t offset);

  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  void turn_page();

  Workspace* workspace_;
  std::uint64_t resident_pages_;
  std::vector<Array<std::byte>> pages_;  // The first pages; then comes the file, then the tail.
  std::unique_ptr<ScratchFile> file_;
  Array<std::byte> tail_;
  std::uint64_t size_ = 0;
  std::uint64_t freed_pages_ = 0;
};

/// Reads a stretch of a tape in small pieces.
class TapeReader {
 public:
  static constexpr std::uint64_t kBuffer = 16 * kKiB;

  TapeReader(const Tape& tape, std::uint64_t begin, std::uint64_t end, Account& memory)
      : tape_(&tape), next_(begin), end_(end), buffer_(memory, kBuffer) {}

  [[nodiscard]] bool done() const { return used_ == held_ && next_ == end_; }
  /// The next `count` bytes, at most `kBuffer`. They stay valid until the next `peek`.
  const char* peek(std::size_t count) {
    if (held_ - used_ < count) refill();
    return buffer_.data() + used_;
  }
  void skip(std::size_t count) { used_ += count; }

 private:
  void refill();

  const Tape* tape_;
  std::uint64_t next_;
  std::uint64_t end_;
  Array<char> buffer_;
  std::size_t used_ = 0;
  std::size_t held_ = 0;
};

}  // namespace matchstream
