// A hash table, of bounded size, that gives label keys consecutive codes as they first appear.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/workspace.hpp"

namespace matchstream {

class Dictionary {
 public:
  /// Keys are looked up this many at a time, so that their cache misses overlap.
  static constexpr std::size_t kGroup = 32;

  Dictionary(Workspace& workspace, std::uint64_t memory)
      : workspace_(&workspace), memory_("the label dictionary", memory, &workspace.memory()) {}

  /// Finds or adds at most `kGroup` keys. Returns false, having done nothing, if they might not fit.
  bool encode(std::span<const std::string_view> keys, std::uint32_t* codes);
  /// Visits the keys in order, each with its code, and forgets them.
  void drain(const std::function<void(std::string_view key, std::uint32_t code)>& visit);

  [[nodiscard]] std::uint32_t size() const { return size_; }

 private:
  /// An entry is a code and a key. A slot is 0, or an entry's place under the top bits of its hash.
  static constexpr std::uint64_t kPlaceMask = (std::uint64_t{1} << 40) - 1;
  static constexpr std::uint64_t kPage = 256 * kKiB;

  [[nodiscard]] const char* entry(std::uint64_t slot) const {
    const std::uint64_t place = (slot & kPlaceMask) - 1;
    return pages_[place / kPage].bytes.data() + place % kPage;
  }
  [[nodiscard]] std::string_view key_of(std::uint64_t slot) const;
  [[nodiscard]] std::uint32_t code_of(std::uint64_t slot) const;
  bool make_room(std::size_t bytes);
  void rebuild(std::size_t slots);
  std::uint64_t& probe(std::string_view key, std::uint64_t hash);
  std::uint64_t add_entry(std::string_view key);
  void sort_from(std::size_t depth, std::span<std::uint64_t> slots) const;

  struct Page {
    Array<char> bytes;
    std::size_t used = 0;
  };

  const Workspace* workspace_;
  Account memory_;
  Array<std::uint64_t> slots_;
  std::vector<Page> pages_;
  std::uint32_t size_ = 0;
};

}  // namespace matchstream
