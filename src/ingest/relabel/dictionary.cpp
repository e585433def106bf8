// Open addressing over pages of keys. A hash only finds candidates: keys are always compared whole.
#include "ingest/relabel/dictionary.hpp"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <mutex>

#include "core/random.hpp"
#include "ingest/relabel/key_sorter.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kCodeBytes = sizeof(std::uint32_t);
constexpr std::size_t kNear = 4;  // Keys start in buckets of so many slots, which share a cache line.
constexpr std::size_t kFirstSlots = 4096;
constexpr std::uint32_t kMaxCodes = 1U << 31;

[[gnu::always_inline]] inline std::uint64_t hash_key(const label_key::Parts& key) {
  const std::uint64_t side = static_cast<unsigned char>(key.head[0]) * kGoldenRatio;
  return key.text != nullptr ? XXH3_64bits(key.text, key.bits) ^ side : mix(key.bits + side);
}

/// With the entry that it points to.
std::uint64_t load(const std::uint64_t& slot) { return __atomic_load_n(&slot, __ATOMIC_ACQUIRE); }

/// From the low bits, since a slot keeps the high ones.
std::size_t home(std::uint64_t hash, std::size_t slots) { return scale(hash << 24, slots / kNear) * kNear; }

}  // namespace

std::string_view Dictionary::key_of(std::uint64_t slot) const { return label_key::at(entry(slot) + kCodeBytes); }

std::uint32_t Dictionary::code_of(std::uint64_t slot) const {
  std::uint32_t code = 0;
  std::memcpy(&code, entry(slot), kCodeBytes);
  return code;
}

void Dictionary::fetch(Keys keys, Words& hashes, Words& likely) const {
  const std::uint64_t* const slots = slots_.data();
  const std::size_t size = slots_.size();
  for (std::size_t i = 0; i < keys.size(); ++i) {
    hashes[i] = hash_key(keys[i]);
    __builtin_prefetch(&slots[home(hashes[i], size)]);
  }
  for (std::size_t i = 0; i < keys.size(); ++i) {
    // Most keys are in one of their first slots, and which one is too random for a branch.
    std::size_t at = home(hashes[i], size);
    std::uint64_t slot = 0;
    for (std::size_t near = 0; near < kNear; ++near) {
      const std::uint64_t candidate = load(slots[at++]);
      const std::uint64_t mask = -static_cast<std::uint64_t>((candidate ^ hashes[i]) <= kPlaceMask);
      slot = (candidate & mask) | (slot & ~mask);
    }
    for (; slot == 0 && at != size && load(slots[at - 1]) != 0; ++at) {
      if (const std::uint64_t candidate = load(slots[at]); (candidate ^ hashes[i]) <= kPlaceMask) slot = candidate;
    }
    likely[i] = slot;
    if (slot == 0) continue;
    __builtin_prefetch(entry(slot));
    __builtin_prefetch(entry(slot) + kCodeBytes + label_key::kHead - 1 + keys[i].body().size());
  }
}

inline std::pair<std::size_t, std::uint64_t> Dictionary::probe(const label_key::Parts& key, std::uint64_t hash) const {
  for (std::size_t at = home(hash, slots_.size());; at = at + 1 == slots_.size() ? 0 : at + 1) {
    const std::uint64_t slot = load(slots_[at]);
    if (slot == 0 || ((slot ^ hash) <= kPlaceMask && key.equals(entry(slot) + kCodeBytes))) return {at, slot};
  }
}

void Dictionary::find(Keys keys, std::uint32_t* codes) const {
  std::fill_n(codes, keys.size(), kUnknown);
  if (slots_.empty()) return;
  Words hashes;
  Words likely;
  fetch(keys, hashes, likely);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (likely[i] != 0 && keys[i].equals(entry(likely[i]) + kCodeBytes)) codes[i] = code_of(likely[i]);
  }
}

bool Dictionary::encode(Keys keys, std::uint32_t* codes) {
  std::size_t bytes = 0;
  for (const label_key::Parts& key : keys) bytes += kCodeBytes + label_key::kHead + key.body().size();
  if (!make_room(bytes)) return false;
  Words hashes;
  Words likely;
  fetch(keys, hashes, likely);
  for (std::size_t i = 0; i < keys.size(); ++i) {
    auto [at, slot] = probe(keys[i], hashes[i]);
    if (slot == 0) {
      slot = (hashes[i] & ~kPlaceMask) | add_entry(keys[i]);
      __atomic_store_n(&slots_[at], slot, __ATOMIC_RELEASE);
    }
    codes[i] = code_of(slot);
  }
  return true;
}

std::uint64_t Dictionary::add_entry(const label_key::Parts& key) {
  Page& page = pages_.back();
  const std::uint64_t place = (pages_.size() - 1) * page_bytes() + page.used + 1;
  char* const out = &page.bytes[page.used];
  std::memcpy(out, &size_, kCodeBytes);
  std::memcpy(out + kCodeBytes, key.head.data(), label_key::kHead);
  page.used += kCodeBytes + label_key::kHead + key.body().copy(out + kCodeBytes + label_key::kHead, kMaxLabelBytes);
  ++size_;
  return place;
}

bool Dictionary::make_room(std::size_t bytes) {
  static_assert(kGroup * (kCodeBytes + label_key::kMaxBytes) <= 1U << kSmallPageBits);
  if (pages_.empty() || pages_.back().used + bytes > page_bytes()) {
    if (memory_.available() < page_bytes() || (pages_.size() + 1) * page_bytes() > kPlaceMask) return false;
    pages_.push_back({Array<char>(memory_, page_bytes())});
    std::unique_lock lock(moving_, std::defer_lock);
    if (page_starts_.size() == page_starts_.capacity()) lock.lock();
    page_starts_.push_back(pages_.back().bytes.data());
  }
  if ((size_ + kGroup) * 4 <= slots_.size() * 3) return size_ < kMaxCodes;
  // Double, unless that would leave too little for the keys that fill the new slots.
  const std::uint64_t bytes_per_slot =
      sizeof(std::uint64_t) + pages_.size() * page_bytes() / (slots_.size() + kFirstSlots);
  const std::size_t more = std::min(std::max(slots_.size(), kFirstSlots), memory_.available() / bytes_per_slot);
  if (more < slots_.size() / 8 + 2 * kGroup) return false;
  rebuild(slots_.size() + more);
  return true;
}

void Dictionary::rebuild(std::size_t slots) {
  const std::scoped_lock lock(moving_);
  slots_ = {};  // The pages hold all that is needed, so the two tables never coexist.
  slots_ = Array<std::uint64_t>(memory_, slots);
  workspace_->team().for_each(pages_.size(), [&](std::size_t page, unsigned) {
    workspace_->throw_if_cancelled();
    std::array<std::pair<std::size_t, std::uint64_t>, kGroup> group;
    for (std::size_t at = 0; at < pages_[page].used;) {
      std::size_t count = 0;
      for (; count < kGroup && at < pages_[page].used; ++count) {
        const std::uint64_t place = page * page_bytes() + at + 1;
        const std::string_view key = key_of(place);
        const std::uint64_t hash = hash_key(label_key::parts_of(key));
        group[count] = {home(hash, slots), (hash & ~kPlaceMask) | place};
        __builtin_prefetch(&slots_[group[count].first], 1);
        at += kCodeBytes + key.size();
      }
      for (auto [index, slot] : std::span(group).first(count)) {
        while (load(slots_[index]) != 0 || !__sync_bool_compare_and_swap(&slots_[index], 0, slot))
          index = index + 1 == slots ? 0 : index + 1;
      }
    }
  });
}

void Dictionary::drain(const std::function<void(std::string_view, std::uint32_t)>& visit) {
  const std::scoped_lock lock(moving_);
  ++epoch_;
  const std::span used(slots_.begin(), std::remove(slots_.begin(), slots_.end(), 0));
  KeySorter(*workspace_, [this](std::uint64_t slot) { return entry(slot) + kCodeBytes; }).sort(used);
  for (std::size_t i = 0; i < used.size(); ++i) {
    workspace_->throw_if_cancelled();
    __builtin_prefetch(entry(used[std::min(i + kGroup, used.size() - 1)]));
    visit(key_of(used[i]), code_of(used[i]));
  }
  slots_ = {};
  pages_.clear();
  page_starts_.clear();
  size_ = 0;
}

}  // namespace matchstream
