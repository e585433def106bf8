// Sorts the places of label keys by their keys, in place. Three bytes of each key are kept above its place, so that
// most steps miss no cache.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "core/workspace.hpp"
#include "ingest/relabel/label_key.hpp"

namespace matchstream {

/// `Locate` gives the key of an item whose lower 40 bits are its place. The keys differ.
template <class Locate>
class KeySorter {
 public:
  using Items = std::span<std::uint64_t>;

  KeySorter(Workspace& workspace, Locate locate) : workspace_(workspace), locate_(locate) {}

  void sort(Items items) const {
    const std::size_t piece = items.size() / 8 + kSmall;
    std::vector<Group> pieces;
    for (std::vector<Group> large{{items}}; !large.empty();) {
      const Group group = large.back();
      large.pop_back();
      split(group, true, [&](Group part) { (part.items.size() > piece ? large : pieces).push_back(part); });
    }
    workspace_.team().for_each(pieces.size(), [&](std::size_t i, unsigned) {
      for (std::vector<Group> open{pieces[i]}; !open.empty();) {
        const Group group = open.back();
        open.pop_back();
        split(group, false, [&](Group part) { open.push_back(part); });
      }
    });
  }

 private:
  static constexpr unsigned kPlaceBits = 40;
  static constexpr std::size_t kKept = 3;
  static constexpr std::size_t kSmall = 48;
  static constexpr std::size_t kAhead = 16;

  /// Its keys agree before `depth`, and its items hold their next `kept` bytes just above the place.
  struct Group {
    Items items;
    std::size_t depth = 0;
    std::size_t kept = 0;
  };

  [[nodiscard]] std::string_view key(std::uint64_t item) const { return label_key::at(locate_(item)); }

  /// Skips the bytes in which all keys agree, and keeps the next.
  void refill(Group& group, bool on_all_threads) const {
    const Items items = group.items;
    const std::size_t slices = on_all_threads ? 8 : 1;
    const auto each_slice = [&](auto visit) {
      const auto job = [&](std::size_t slice, unsigned) {
        const std::size_t end = items.size() * (slice + 1) / slices;
        for (std::size_t i = items.size() * slice / slices; i < end; ++i) {
          __builtin_prefetch(locate_(items[std::min(i + kAhead, end - 1)]) + group.depth);
          if (!visit(items[i], slice)) return;
        }
      };
      on_all_threads ? workspace_.team().for_each(slices, job) : job(0, 0);
    };
    const std::string_view first = key(items[0]);
    std::array<std::size_t, 8> common{};
    common.fill(first.size());
    each_slice([&](std::uint64_t item, std::size_t slice) {
      const std::string_view other = key(item);
      const std::size_t agreed = std::mismatch(first.begin() + group.depth, first.begin() + common[slice],
                                               other.begin() + group.depth, other.end())
                                     .first -
                                 first.begin();
      if (agreed != common[slice]) common[slice] = agreed;
      return agreed != group.depth;
    });
    group.depth = std::ranges::min(common);
    each_slice([&](std::uint64_t& item, std::size_t) {
      const std::string_view bytes = key(item).substr(group.depth, kKept);
      item &= (std::uint64_t{1} << kPlaceBits) - 1;
      for (std::size_t i = 0; i < bytes.size(); ++i)
        item |= std::uint64_t{static_cast<unsigned char>(bytes[i])} << (56 - 8 * i);
      return true;
    });
    group.kept = kKept;
  }

  /// Orders the group by one byte or by all that are kept, and passes on the parts that are not in order yet.
  template <class Pass>
  void split(Group group, bool on_all_threads, Pass pass) const {
    const Items items = group.items;
    if (items.size() < 2) return;
    if (group.kept == 0) refill(group, on_all_threads);
    if (items.size() <= kSmall) {
      std::ranges::sort(items);
      for (std::size_t begin = 0, end = 1; begin < items.size(); begin = end++) {
        while (end < items.size() && (items[end] ^ items[begin]) >> kPlaceBits == 0) ++end;
        if (end - begin > 1) pass({items.subspan(begin, end - begin), group.depth + group.kept});
      }
      return;
    }
    workspace_.throw_if_cancelled();
    const auto byte_of = [shift = kPlaceBits + 8 * (group.kept - 1)](std::uint64_t item) {
      return item >> shift & 255;
    };
    std::array<std::size_t, 256> next{};
    std::array<std::size_t, 256> ends{};
    for (const std::uint64_t item : items) ++ends[byte_of(item)];
    for (std::size_t byte = 1; byte < ends.size(); ++byte) ends[byte] += next[byte] = ends[byte - 1];
    // Each swap puts one item where it belongs, and none waits for the one before.
    for (bool unfinished = true; std::exchange(unfinished, false);) {
      for (std::size_t byte = 0; byte < ends.size(); ++byte) {
        for (std::size_t i = next[byte]; i < ends[byte]; ++i) std::swap(items[i], items[next[byte_of(items[i])]++]);
        unfinished |= next[byte] != ends[byte];
      }
    }
    for (std::size_t byte = 0, begin = 0; byte < ends.size(); begin = ends[byte++]) {
      if (ends[byte] - begin > 1) pass({items.subspan(begin, ends[byte] - begin), group.depth + 1, group.kept - 1});
    }
  }

  Workspace& workspace_;
  Locate locate_;
};

}  // namespace matchstream
