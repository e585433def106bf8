// What the sorter sorts: a few 64-bit words, compared in order.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>

namespace matchstream {

template <std::size_t Words>
using Record = std::array<std::uint64_t, Words>;

template <std::size_t Words>
using RecordVisit = std::function<void(std::span<const Record<Words>>)>;

/// The same order as `operator<`, in a form that compiles to less.
struct RecordLess {
  template <std::size_t Words>
  bool operator()(const Record<Words>& a, const Record<Words>& b) const {
    for (std::size_t i = 0; i + 1 < Words; ++i) {
      if (a[i] != b[i]) return a[i] < b[i];
    }
    return a.back() < b.back();
  }
};

}  // namespace matchstream
