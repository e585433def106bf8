#include "schedule/seek/page_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// With its number, so that a page in the wrong place fails too.
std::uint64_t seal_of(const Page& page, std::uint64_t number) {
  return checksum(std::as_bytes(std::span(page.bytes)), 0) + number;
}

}  // namespace

ScratchFile& PageFile::opened() {
  if (!file_) file_ = std::make_unique<ScratchFile>(scanner_->tmp_dirs());
  return *file_;
}

void PageFile::require_room(std::uint64_t bytes) {
  if (const std::uint64_t room = opened().room(); room < bytes) {
    throw ResourceError(fmt::format("seeking needs about {} of scratch, but {} are free; name more with `tmp_dir`",
                                    format_bytes(bytes), format_bytes(room)));
  }
}

void PageFile::write(std::uint64_t first, std::span<Page> pages) {
  for (std::size_t i = 0; i < pages.size(); ++i) pages[i].seal = seal_of(pages[i], first + i);
  opened().write(first * sizeof(Page), std::as_bytes(pages));
  scanner_->count_scratch(pages.size_bytes());
  size_ = std::max(size_, first + pages.size());
}

std::uint64_t PageFile::append(std::span<Page> pages) {
  const std::uint64_t first = size_;
  write(first, pages);
  return first;
}

void PageFile::read(std::uint64_t first, std::span<Page> pages) const {
  file_->read(first * sizeof(Page), std::as_writable_bytes(pages));
  check(first, pages);
}

std::function<void()> PageFile::request(std::uint64_t first, std::span<Page> pages) {
  return [=, this, wait = file_->request(first * sizeof(Page), std::as_writable_bytes(pages))] {
    wait();
    check(first, pages);
  };
}

void PageFile::check(std::uint64_t first, std::span<const Page> pages) const {
  for (std::size_t i = 0; i < pages.size(); ++i) {
    if (pages[i].seal == seal_of(pages[i], first + i)) continue;
    throw ResourceError(file_->name((first + i) * sizeof(Page)) +
                        " is damaged; check that disk, or choose another with `tmp_dir`");
  }
}

}  // namespace matchstream
