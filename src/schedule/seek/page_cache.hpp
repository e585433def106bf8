// The pages that were read last, inside the budget. Each page that it reads counts as a random read.
//
// Slots are reused in turn. A table finds a page's slot by the low bits of its number; it has several entries for each
// slot, so two pages seldom compete for one, and a stretch of neighbouring pages never does.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>

#include "core/bit_set.hpp"
#include "schedule/seek/page_file.hpp"

namespace matchstream {

class PageCache {
 public:
  static constexpr std::uint64_t kEntriesPerSlot = 8;
  /// The table's size is rounded up to a power of two.
  static constexpr std::uint64_t kBytesPerPage =
      sizeof(Page) + sizeof(std::uint64_t) + sizeof(bool) + 2 * kEntriesPerSlot * sizeof(std::uint32_t);

  /// Takes at most `bytes`, but at least one page. `blank_pages` beyond the file's end may be used too, and start as
  /// zeros; each takes a bit more.
  PageCache(MeteredScanner& scanner, PageFile& file, std::uint64_t bytes, std::uint64_t blank_pages = 0);
  PageCache(const PageCache&) = delete;
  PageCache& operator=(const PageCache&) = delete;
  ~PageCache();

  [[nodiscard]] std::size_t slots() const { return pages_.size(); }
  [[nodiscard]] bool holds(std::uint64_t number) const { return held_[table_[number & mask_]] == number; }

  /// Valid until the next call.
  const Page& operator[](std::uint64_t number) { return pages_[slot_of(number)]; }
  /// The same for a page that is changed. It is written when it loses its slot.
  Page& edit(std::uint64_t number) {
    const std::size_t slot = slot_of(number);
    changed_[slot] = true;
    return pages_[slot];
  }

  /// Asks the disks for these pages at once, and returns while they work. It sorts `numbers`, which are
  /// at most as many as the slots, and not blank.
  void request(std::span<std::uint64_t> numbers);

 private:
  static constexpr std::uint64_t kEmpty = UINT64_MAX;
  static constexpr std::uint64_t kAwaited = UINT64_MAX - 1;

  struct Request {
    std::uint64_t first;
    std::size_t slot;
    std::size_t count;
    std::function<void()> wait;
  };

  std::size_t slot_of(std::uint64_t number) {
    const std::size_t slot = table_[number & mask_];
    return held_[slot] == number ? slot : load(number);
  }
  std::size_t load(std::uint64_t number);
  std::size_t assign_slot(std::uint64_t number);
  void vacate(std::size_t slot);
  void receive_oldest();

  MeteredScanner* scanner_;
  PageFile* file_;
  std::uint64_t first_blank_;
  BitSet written_;  // Of the blank pages.
  Array<Page> pages_;
  Array<std::uint64_t> held_;
  Array<bool> changed_;
  Array<std::uint32_t> table_;
  std::uint64_t mask_;
  std::size_t next_slot_ = 0;
  std::deque<Request> requests_;
};

}  // namespace matchstream
