// A list that waits on scratch while memory is put to other use. It is written and read in order.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "schedule/seek/page_file.hpp"

namespace matchstream {

/// Its buffer is too small to be charged, and a list that fits there needs no file.
template <class Item>
class Parked {
 public:
  explicit Parked(MeteredScanner& scanner, std::span<const Item> items = {}) : file_(scanner) {
    for (const Item& item : items) add(item);
  }

  [[nodiscard]] std::uint64_t size() const { return size_; }

  /// If the scratch disk fails, it throws ResourceError, and the list is as it was.
  void add(const Item& item) {
    if (open_items_ == kPerPage) turn_page();
    reinterpret_cast<Item*>(buffer_.back().bytes.data())[open_items_++] = item;
    ++size_;
  }

  template <class Visit>
  void for_each_piece(const Visit& visit) const {
    const auto show = [&](const Page& page, std::size_t items) {
      visit(std::span(reinterpret_cast<const Item*>(page.bytes.data()), items));
    };
    std::vector<Page> pages(std::min(file_.size(), kBufferedPages));
    for (std::uint64_t first = 0; first < file_.size(); first += kBufferedPages) {
      file_.read(first, pages);
      for (const Page& page : pages) show(page, kPerPage);
    }
    for (const Page& page : buffer_) show(page, &page == &buffer_.back() ? open_items_ : kPerPage);
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_piece([&](std::span<const Item> piece) { std::ranges::for_each(piece, std::cref(visit)); });
  }

  [[nodiscard]] Array<Item> fetch(Account& memory) const {
    Array<Item> items(memory, size_);
    Item* next = items.data();
    for_each_piece([&](std::span<const Item> piece) { next = std::ranges::copy(piece, next).out; });
    return items;
  }

 private:
  static constexpr std::size_t kPerPage = Page::kBytes / sizeof(Item);
  static constexpr std::uint64_t kBufferedPages = 8;

  void turn_page() {
    if (buffer_.size() == kBufferedPages) {
      file_.append(buffer_);
      buffer_.clear();
    }
    buffer_.emplace_back();
    open_items_ = 0;
  }

  PageFile file_;
  std::vector<Page> buffer_;  // The last pages, of which the very last is open.
  std::size_t open_items_ = kPerPage;
  std::uint64_t size_ = 0;
};

}  // namespace matchstream
