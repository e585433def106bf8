#include "schedule/seek/page_cache.hpp"

#include <algorithm>

#include "matchstream/error.hpp"

namespace matchstream {

PageCache::PageCache(MeteredScanner& scanner, PageFile& file, std::uint64_t bytes)
    : scanner_(&scanner),
      file_(&file),
      pages_(scanner.memory(), std::max<std::uint64_t>(std::min(bytes / kBytesPerPage, file.size()), 1)),
      held_(scanner.memory(), pages_.size(), kEmpty) {}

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
  std::uint64_t* const held = &held_[request.first % slots()];
  std::fill_n(held, request.count, kEmpty);
  request.wait();
  for (std::size_t i = 0; i < request.count; ++i) held[i] = request.first + i;
}

void PageCache::load(std::uint64_t number) {
  const std::size_t slot = number % slots();
  while (held_[slot] == kAwaited) receive_oldest();
  if (held_[slot] == number) return;
  held_[slot] = kEmpty;
  file_->read(number, {&pages_[slot], 1});
  held_[slot] = number;
  scanner_->count_random_reads(1, sizeof(Page));
}

void PageCache::request(std::span<std::uint64_t> numbers) {
  while (!requests_.empty()) receive_oldest();
  std::ranges::sort(numbers);
  numbers = numbers.first(std::ranges::unique(numbers).begin() - numbers.begin());
  const auto is_wanted = [&](std::uint64_t number) { return held_[number % slots()] != kAwaited && !holds(number); };
  for (std::size_t i = 0; i < numbers.size();) {
    const std::uint64_t first = numbers[i];
    const std::size_t slot = first % slots();
    const std::size_t most = std::min(slots() - slot, PageFile::kPagesPerStripe - first % PageFile::kPagesPerStripe);
    std::size_t count = 0;
    for (; i < numbers.size() && count < most && numbers[i] == first + count && is_wanted(numbers[i]); ++i) ++count;
    if (count == 0) {
      ++i;
      continue;
    }
    requests_.push_back({first, count, file_->request(first, pages_.span().subspan(slot, count))});
    std::fill_n(&held_[slot], count, kAwaited);
    scanner_->count_random_reads(count, count * sizeof(Page));
  }
}

}  // namespace matchstream
