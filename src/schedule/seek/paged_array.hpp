// An array on scratch, used at random through a page cache. If the cache holds all of it, no file is ever made.
#pragma once

#include <algorithm>
#include <cstdint>

#include "schedule/seek/page_cache.hpp"

namespace matchstream {

/// It starts as zeros. A failure of the scratch disk is a ResourceError.
template <class Item>
class PagedArray {
 public:
  /// With so much, nothing goes to scratch.
  static constexpr std::uint64_t bytes_for(std::uint64_t size) {
    return pages_for(size) * PageCache::kBytesPerPage + BitSet::bytes_for(pages_for(size));
  }

  /// Takes at most `bytes`, but at least one page and a bit for each.
  PagedArray(MeteredScanner& scanner, std::uint64_t size, std::uint64_t bytes)
      : file_(scanner),
        cache_(scanner, file_, bytes - std::min(bytes, BitSet::bytes_for(pages_for(size))), pages_for(size)) {}

  /// Each reference is valid until the next call.
  const Item& operator[](std::uint64_t i) {
    return reinterpret_cast<const Item*>(cache_[i / kPerPage].bytes.data())[i % kPerPage];
  }
  Item& edit(std::uint64_t i) { return reinterpret_cast<Item*>(cache_.edit(i / kPerPage).bytes.data())[i % kPerPage]; }

 private:
  static constexpr std::uint64_t kPerPage = Page::kBytes / sizeof(Item);
  static constexpr std::uint64_t pages_for(std::uint64_t size) { return size / kPerPage + 1; }

  PageFile file_;
  PageCache cache_;
};

}  // namespace matchstream
