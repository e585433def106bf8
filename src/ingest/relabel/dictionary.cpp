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

inline std::uint64_t Dictionary::likely_slot(std::uint64_t hash) const {
  // Most keys are in one of their first slots, and which one is too random for a branch.
  std::size_t at = home(hash, slots_.size());
  std::uint64_t slot = 0;
#pragma GCC unroll 4
  for (std::size_t near = 0; near < kNear; ++near) {
    const std::uint64_t candidate = load(slots_[at++]);
    slot |= candidate & -static_cast<std::uint64_t>((slot == 0) & ((candidate ^ hash) <= kPlaceMask));
  }
  for (; slot == 0 && at != slots_.size() && load(slots_[at - 1]) != 0; ++at) {
    if (const std::uint64_t candidate = load(slots_[at]); (candidate ^ hash) <= kPlaceMask) slot = candidate;
  }
  return slot;
}

/// Three steps, each some keys behind the one before, so that what it reads has reached the cache.
template <class Visit>
void Dictionary::for_each_fetched(Keys keys, Visit visit) const {
  constexpr std::size_t kLag = 16;
  std::array<std::uint64_t, 4 * kLag> hashes;
  std::array<std::uint64_t, 4 * kLag> likely;
  for (std::size_t i = 0; i < keys.size() + 2 * kLag; ++i) {
    if (i < keys.size()) {
      const std::uint64_t hash = hashes[i % hashes.size()] = hash_key(keys[i]);
      __builtin_prefetch(&slots_[home(hash, slots_.size())]);
    }
    if (const std::size_t k = i - kLag; k < keys.size()) {
      if (const std::uint64_t slot = likely[k % likely.size()] = likely_slot(hashes[k % hashes.size()])) {
        __builtin_prefetch(entry(slot));
        __builtin_prefetch(entry(slot) + kCodeBytes + label_key::kHead - 1 + keys[k].body().size());
      }
    }
    if (const std::size_t k = i - 2 * kLag; k < keys.size())
      visit(k, hashes[k % hashes.size()], likely[k % likely.size()]);
  }
}

inline std::pair<std::size_t, std::uint64_t> Dictionary::probe(const label_key::Parts& key, std::uint64_t hash) const {
  for (std::size_t at = home(hash, slots_.size());; at = at + 1 == slots_.size() ? 0 : at + 1) {
    const std::uint64_t slot = load(slots_[at]);
    if (slot == 0 || ((slot ^ hash) <= kPlaceMask && key.equals(entry(slot) + kCodeBytes))) return {at, slot};
  }
}

void Dictionary::find(Keys keys, std::uint32_t* codes) const {
  if (slots_.empty()) {
    std::fill_n(codes, keys.size(), kUnknown);
    return;
  }
  for_each_fetched(keys, [&](std::size_t i, std::uint64_t /*hash*/, std::uint64_t slot) {
    codes[i] = slot != 0 && keys[i].equals(entry(slot) + kCodeBytes) ? code_of(slot) : kUnknown;
  });
}

bool Dictionary::encode(Keys keys, std::uint32_t* codes) {
  std::size_t bytes = 0;
  for (const label_key::Parts& key : keys) bytes += kCodeBytes + label_key::kHead + key.body().size();
  if (!make_room(bytes)) return false;
  for_each_fetched(keys, [&](std::size_t i, std::uint64_t hash, std::uint64_t /*likely*/) {
    auto [at, slot] = probe(keys[i], hash);
    if (slot == 0) {
      slot = (hash & ~kPlaceMask) | add_entry(keys[i]);
      __atomic_store_n(&slots_[at], slot, __ATOMIC_RELEASE);
    }
    codes[i] = code_of(slot);
  });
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
