// The pages that were read last, inside the budget. Each page that it reads counts as a random read.
//
// A page has one possible slot, its number modulo the slots, so a stretch of neighbouring pages always fits whole.
#pragma once

#include <cstdint>
#include <deque>
#include <functional>
#include <span>

#include "schedule/seek/page_file.hpp"

namespace matchstream {

class PageCache {
 public:
  static constexpr std::uint64_t kBytesPerPage = sizeof(Page) + sizeof(std::uint64_t);

  /// Takes at most `bytes`, but at least one page.
  PageCache(MeteredScanner& scanner, PageFile& file, std::uint64_t bytes);
  PageCache(const PageCache&) = delete;
  PageCache& operator=(const PageCache&) = delete;
  ~PageCache();

  [[nodiscard]] std::size_t slots() const { return pages_.size(); }
  [[nodiscard]] bool holds(std::uint64_t number) const { return held_[number % slots()] == number; }

  /// Valid until the next call.
  const Page& operator[](std::uint64_t number) {
    const std::size_t slot = number % slots();
    if (held_[slot] != number) load(number);
    return pages_[slot];
  }

  /// Asks the disks for these pages at once, and returns while they work. It sorts `numbers`.
  void request(std::span<std::uint64_t> numbers);

 private:
  static constexpr std::uint64_t kEmpty = UINT64_MAX;
  static constexpr std::uint64_t kAwaited = UINT64_MAX - 1;

  struct Request {
    std::uint64_t first;
    std::size_t count;
    std::function<void()> wait;
  };

  void load(std::uint64_t number);
  void receive_oldest();

  MeteredScanner* scanner_;
  PageFile* file_;
  Array<Page> pages_;
  Array<std::uint64_t> held_;
  std::deque<Request> requests_;
};

}  // namespace matchstream
