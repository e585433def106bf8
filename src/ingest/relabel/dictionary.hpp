// A hash table, of bounded size, that gives label keys consecutive codes as they first appear.
// One thread adds keys, while any number of others look keys up.
#pragma once

#include <cstdint>
#include <functional>
#include <shared_mutex>
#include <span>
#include <string_view>
#include <vector>

#include "core/workspace.hpp"
#include "ingest/relabel/label_key.hpp"

namespace matchstream {

class Dictionary {
 public:
  /// Keys are added this many at a time, so that their cache misses overlap.
  static constexpr std::size_t kGroup = 48;
  static constexpr std::uint32_t kUnknown = UINT32_MAX;
  using Keys = std::span<const label_key::Parts>;

  Dictionary(Workspace& workspace, std::uint64_t memory)
      : workspace_(&workspace),
        page_bits_(memory >= 16 * kMiB ? kHugePageBits : kSmallPageBits),
        memory_("the label dictionary", memory, &workspace.memory()) {}

  /// Finds or adds at most `kGroup` keys. Returns false, having done nothing, if they might not fit.
  bool encode(Keys keys, std::uint32_t* codes);
  /// For the other threads, which `hold` the table meanwhile. Now and then a key that is there stays `kUnknown`.
  void find(Keys keys, std::uint32_t* codes) const;
  [[nodiscard]] std::shared_lock<std::shared_mutex> hold() const { return std::shared_lock(moving_, std::try_to_lock); }
  /// Visits the keys in order, each with its code, and forgets them.
  void drain(const std::function<void(std::string_view key, std::uint32_t code)>& visit);

  [[nodiscard]] std::uint32_t size() const { return size_; }
  /// Codes last until it changes.
  [[nodiscard]] std::uint64_t epoch() const { return epoch_; }

 private:
  /// An entry is a code and a key. A slot is 0, or an entry's place under the top bits of its hash.
  static constexpr std::uint64_t kPlaceMask = (std::uint64_t{1} << 40) - 1;
  /// Where memory allows, keys lie on huge pages, which saves most of the time of a lookup.
  static constexpr unsigned kSmallPageBits = 18;
  static constexpr unsigned kHugePageBits = 21;

  [[nodiscard]] std::uint64_t page_bytes() const { return std::uint64_t{1} << page_bits_; }
  [[nodiscard]] const char* entry(std::uint64_t slot) const {
    const std::uint64_t place = (slot & kPlaceMask) - 1;
    return page_starts_[place >> page_bits_] + (place & (page_bytes() - 1));
  }
  [[nodiscard]] std::string_view key_of(std::uint64_t slot) const;
  [[nodiscard]] std::uint32_t code_of(std::uint64_t slot) const;
  bool make_room(std::size_t bytes);
  void rebuild(std::size_t slots);
  /// The first slot with these hash bits, or 0.
  [[nodiscard]] std::uint64_t likely_slot(std::uint64_t hash) const;
  template <class Visit>
  void for_each_fetched(Keys keys, Visit visit) const;
  /// The slot that has the key, or the empty one where it belongs.
  [[nodiscard]] std::pair<std::size_t, std::uint64_t> probe(const label_key::Parts& key, std::uint64_t hash) const;
  std::uint64_t add_entry(const label_key::Parts& key);

  struct Page {
    Array<char> bytes;
    std::size_t used = 0;
  };

  Workspace* workspace_;
  unsigned page_bits_;
  Account memory_;
  Array<std::uint64_t> slots_;
  std::vector<const char*> page_starts_;
  std::uint64_t epoch_ = 1;
  alignas(64) mutable std::shared_mutex moving_;  // Taken to move or free what the others read.
  alignas(64) std::vector<Page> pages_;
  std::uint32_t size_ = 0;
};

}  // namespace matchstream
