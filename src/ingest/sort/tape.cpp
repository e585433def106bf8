// Append-only working storage that starts in memory and continues in a nameless scratch file.
#include "ingest/sort/tape.hpp"

#include <algorithm>
#include <cstring>

namespace matchstream {

Tape::Tape(Workspace& workspace, std::uint64_t resident_bytes)
    : workspace_(&workspace), resident_pages_(std::min(resident_bytes, kMaxResidentBytes) / kPage) {}

void Tape::append(std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    if (tail_.empty()) tail_ = Array<std::byte>(workspace_->memory(), kPage);
    const std::size_t count = std::min<std::uint64_t>(bytes.size(), kPage - size_ % kPage);
    std::memcpy(tail_.data() + size_ % kPage, bytes.data(), count);
    bytes = bytes.subspan(count);
    size_ += count;
    if (size_ % kPage == 0) turn_page();
  }
}

void Tape::turn_page() {
  if (pages_.size() < resident_pages_) {
    pages_.push_back(std::exchange(tail_, {}));
    return;
  }
  if (!file_) file_ = std::make_unique<ScratchFile>(workspace_->tmp_dirs());
  file_->write(size_ - (resident_pages_ + 1) * kPage, tail_.span());
}

void Tape::read(std::uint64_t offset, std::span<std::byte> into) const {
  const std::uint64_t file_begin = pages_.size() * kPage;
  const std::uint64_t tail_begin = size_ / kPage * kPage;
  while (!into.empty()) {
    const bool in_file = offset >= file_begin && offset < tail_begin;
    const std::size_t count =
        std::min<std::uint64_t>(into.size(), in_file ? tail_begin - offset : kPage - offset % kPage);
    if (in_file) {
      file_->read(offset - file_begin, into.first(count));
    } else {
      const Array<std::byte>& page = offset < file_begin ? pages_[offset / kPage] : tail_;
      std::memcpy(into.data(), page.data() + offset % kPage, count);
    }
    offset += count;
    into = into.subspan(count);
  }
}

void Tape::discard_before(std::uint64_t offset) {
  while (freed_pages_ < std::min<std::uint64_t>(pages_.size(), offset / kPage)) pages_[freed_pages_++] = {};
  if (file_ && offset > pages_.size() * kPage) file_->discard_before(offset - pages_.size() * kPage);
}

void TapeReader::refill() {
  held_ -= used_;
  std::memmove(buffer_.data(), buffer_.data() + std::exchange(used_, 0), held_);
  const std::size_t count = std::min(kBuffer - held_, end_ - next_);
  tape_->read(next_, std::as_writable_bytes(buffer_.span().subspan(held_, count)));
  next_ += count;
  held_ += count;
}

}  // namespace matchstream
