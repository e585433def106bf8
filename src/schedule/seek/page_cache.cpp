#include "schedule/seek/page_cache.hpp"

#include <algorithm>
#include <bit>
#include <utility>

#include "matchstream/error.hpp"

namespace matchstream {

PageCache::PageCache(MeteredScanner& scanner, PageFile& file, std::uint64_t bytes, std::uint64_t blank_pages)
    : scanner_(&scanner),
      file_(&file),
      first_blank_(file.size()),
      written_(scanner.memory(), blank_pages),
      pages_(scanner.memory(), std::max<std::uint64_t>(std::min(bytes / kBytesPerPage, file.size() + blank_pages), 1)),
      held_(scanner.memory(), slots(), kEmpty),
      changed_(scanner.memory(), slots()),
      table_(scanner.memory(), std::bit_ceil(std::min(kEntriesPerSlot * slots(), file.size() + blank_pages))),
      mask_(table_.size() - 1) {}

PageCache::~PageCache() {
  while (!requests_.empty()) {
    try {
      receive_oldest();
    } catch (const Error&) {  // NOLINT(bugprone-empty-catch): nobody wants these pages any more.
    }
  }
}

void PageCache::receive_oldest() {
  const Request request = std::move(requests_.front());
  requests_.pop_front();
  std::fill_n(&held_[request.slot], request.count, kEmpty);
  request.wait();
  for (std::size_t i = 0; i < request.count; ++i) {
    // A later page of the same batch may have taken its entry.
    if (table_[(request.first + i) & mask_] == request.slot + i) held_[request.slot + i] = request.first + i;
  }
}

void PageCache::vacate(std::size_t slot) {
  while (held_[slot] == kAwaited) receive_oldest();
  if (changed_[slot]) {
    file_->write(held_[slot], {&pages_[slot], 1});
    if (held_[slot] >= first_blank_) written_.set(held_[slot] - first_blank_);
  }
  changed_[slot] = false;
  held_[slot] = kEmpty;
}

/// Empties the next slot in turn, and that of the page which had the same entry.
std::size_t PageCache::assign_slot(std::uint64_t number) {
  std::uint32_t& entry = table_[number & mask_];
  if (held_[entry] < kAwaited && (held_[entry] & mask_) == (number & mask_)) vacate(entry);
  vacate(next_slot_);
  entry = std::exchange(next_slot_, next_slot_ + 1 < slots() ? next_slot_ + 1 : 0);
  return entry;
}

std::size_t PageCache::load(std::uint64_t number) {
  while (held_[table_[number & mask_]] == kAwaited) receive_oldest();
  if (holds(number)) return table_[number & mask_];
  const std::size_t slot = assign_slot(number);
  if (number >= first_blank_ && !written_[number - first_blank_]) {
    pages_[slot] = {};
  } else {
    file_->read(number, {&pages_[slot], 1});
    scanner_->count_random_reads(1, sizeof(Page));
  }
  held_[slot] = number;
  return slot;
}

void PageCache::request(std::span<std::uint64_t> numbers) {
  while (!requests_.empty()) receive_oldest();
  std::ranges::sort(numbers);
  numbers = numbers.first(std::ranges::unique(numbers).begin() - numbers.begin());
  for (std::size_t i = 0; i < numbers.size();) {
    const std::uint64_t first = numbers[i];
    const std::size_t slot = next_slot_;
    const std::size_t most = std::min(slots() - slot, PageFile::kPagesPerStripe - first % PageFile::kPagesPerStripe);
    std::size_t count = 0;
    for (; i < numbers.size() && count < most && numbers[i] == first + count && !holds(numbers[i]); ++i, ++count) {
      assign_slot(numbers[i]);
    }
    if (count == 0) {
      ++i;
      continue;
    }
    requests_.push_back({first, slot, count, file_->request(first, pages_.span().subspan(slot, count))});
    std::fill_n(&held_[slot], count, kAwaited);
    scanner_->count_random_reads(count, count * sizeof(Page));
  }
}

}  // namespace matchstream
