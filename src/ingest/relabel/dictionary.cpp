// Open addressing over pages of keys. A hash only finds candidates: keys are always compared whole.
#include "ingest/relabel/dictionary.hpp"

#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstring>

#include "core/random.hpp"
#include "ingest/relabel/label_key.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kCodeBytes = sizeof(std::uint32_t);
constexpr std::size_t kFirstSlots = 4096;
constexpr std::uint32_t kMaxCodes = 1U << 31;

std::uint64_t hash_key(std::string_view key) { return XXH3_64bits(key.data(), key.size()); }

/// From the low bits, since a slot keeps the high ones.
std::size_t home(std::uint64_t hash, std::size_t slots) { return scale(hash << 24, slots); }

}  // namespace

std::string_view Dictionary::key_of(std::uint64_t slot) const { return label_key::at(entry(slot) + kCodeBytes); }

std::uint32_t Dictionary::code_of(std::uint64_t slot) const {
  std::uint32_t code = 0;
  std::memcpy(&code, entry(slot), kCodeBytes);
  return code;
}

bool Dictionary::encode(std::span<const std::string_view> keys, std::uint32_t* codes) {
  std::size_t bytes = 0;
  for (const std::string_view key : keys) bytes += kCodeBytes + key.size();
  if (!make_room(bytes)) return false;

  std::array<std::uint64_t, kGroup> hashes{};
  for (std::size_t i = 0; i < keys.size(); ++i) {
    hashes[i] = hash_key(keys[i]);
    __builtin_prefetch(&slots_[home(hashes[i], slots_.size())]);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    const std::uint64_t slot = slots_[home(hashes[i], slots_.size())];
    if (slot != 0) __builtin_prefetch(entry(slot));
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    std::uint64_t& slot = probe(keys[i], hashes[i]);
    if (slot == 0) slot = (hashes[i] & ~kPlaceMask) | add_entry(keys[i]);
    codes[i] = code_of(slot);
  }
  return true;
}

std::uint64_t& Dictionary::probe(std::string_view key, std::uint64_t hash) {
  for (std::size_t i = home(hash, slots_.size());; i = i + 1 == slots_.size() ? 0 : i + 1) {
    std::uint64_t& slot = slots_[i];
    if (slot == 0 || ((slot ^ hash) <= kPlaceMask && key_of(slot) == key)) return slot;
  }
}

std::uint64_t Dictionary::add_entry(std::string_view key) {
  Page& page = pages_.back();
  const std::uint64_t place = (pages_.size() - 1) * kPage + page.used + 1;
  std::memcpy(&page.bytes[page.used], &size_, kCodeBytes);
  key.copy(&page.bytes[page.used + kCodeBytes], key.size());
  page.used += kCodeBytes + key.size();
  ++size_;
  return place;
}

bool Dictionary::make_room(std::size_t bytes) {
  static_assert(kGroup * (kCodeBytes + label_key::kMaxBytes) <= kPage);
  if (pages_.empty() || pages_.back().used + bytes > kPage) {
    if (memory_.available() < kPage || (pages_.size() + 1) * kPage > kPlaceMask) return false;
    pages_.push_back({Array<char>(memory_, kPage)});
  }
  if ((size_ + kGroup) * 4 <= slots_.size() * 3) return size_ < kMaxCodes;
  // Double, unless that would leave too little for the keys that fill the new slots.
  const std::uint64_t bytes_per_slot = sizeof(std::uint64_t) + pages_.size() * kPage / (slots_.size() + kFirstSlots);
  const std::size_t more = std::min(std::max(slots_.size(), kFirstSlots), memory_.available() / bytes_per_slot);
  if (more < slots_.size() / 8 + 2 * kGroup) return false;
  rebuild(slots_.size() + more);
  return true;
}

void Dictionary::rebuild(std::size_t slots) {
  slots_ = {};  // The pages hold all that is needed, so the two tables never coexist.
  slots_ = Array<std::uint64_t>(memory_, slots);
  for (std::size_t page = 0; page < pages_.size(); ++page) {
    workspace_->throw_if_cancelled();
    for (std::size_t at = 0; at < pages_[page].used;) {
      const std::uint64_t place = page * kPage + at + 1;
      const std::string_view key = key_of(place);
      const std::uint64_t hash = hash_key(key);
      probe(key, hash) = (hash & ~kPlaceMask) | place;
      at += kCodeBytes + key.size();
    }
  }
}

/// The keys agree before `depth`. Their next bytes replace the hash bits, so that comparing them misses no cache.
void Dictionary::sort_from(std::size_t depth, std::span<std::uint64_t> slots) const {
  constexpr std::size_t kStep = 3;
  constexpr std::size_t kMaxDepth = 256;
  if (slots.size() <= kGroup / 4 || depth > kMaxDepth) {
    std::ranges::sort(slots, {}, [&](std::uint64_t slot) { return key_of(slot); });
    return;
  }
  workspace_->throw_if_cancelled();
  for (std::uint64_t& slot : slots) {
    const std::string_view key = key_of(slot);
    slot &= kPlaceMask;
    for (std::size_t i = 0; i < kStep && depth + i < key.size(); ++i) {
      slot |= std::uint64_t{static_cast<unsigned char>(key[depth + i])} << (56 - 8 * i);
    }
  }
  const auto bytes_of = [](std::uint64_t slot) { return slot & ~kPlaceMask; };
  if (!std::ranges::is_sorted(slots, {}, bytes_of)) std::ranges::sort(slots, {}, bytes_of);
  for (std::size_t begin = 0, end = 1; begin < slots.size(); begin = end++) {
    while (end < slots.size() && bytes_of(slots[end]) == bytes_of(slots[begin])) ++end;
    if (end - begin > 1) sort_from(depth + kStep, slots.subspan(begin, end - begin));
  }
}

void Dictionary::drain(const std::function<void(std::string_view, std::uint32_t)>& visit) {
  const std::span used(slots_.begin(), std::remove(slots_.begin(), slots_.end(), 0));
  sort_from(0, used);
  for (std::size_t i = 0; i < used.size(); ++i) {
    workspace_->throw_if_cancelled();
    __builtin_prefetch(entry(used[std::min(i + kGroup, used.size() - 1)]));
    visit(key_of(used[i]), code_of(used[i]));
  }
  slots_ = {};
  pages_.clear();
  size_ = 0;
}

}  // namespace matchstream
