#include "schedule/seek/page_file.hpp"

#include <fmt/core.h>

#include <cstring>

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kVerticesPerPage = Page::kBytes / sizeof(Vertex);

/// With its number, so that a page in the wrong place fails too.
std::uint64_t seal_of(const Page& page, std::uint64_t number) {
  return checksum(std::as_bytes(std::span(page.bytes)), 0) + number;
}

}  // namespace

void PageFile::require_room(std::uint64_t bytes) const {
  if (const std::uint64_t room = file_.room(); room < bytes) {
    throw ResourceError(fmt::format("seeking needs about {} of scratch, but {} are free; name more with --tmp-dir",
                                    format_bytes(bytes), format_bytes(room)));
  }
}

std::uint64_t PageFile::append(std::span<Page> pages) {
  for (std::size_t i = 0; i < pages.size(); ++i) pages[i].seal = seal_of(pages[i], size_ + i);
  file_.write(size_ * sizeof(Page), std::as_bytes(pages));
  scanner_->count_scratch(pages.size_bytes());
  return std::exchange(size_, size_ + pages.size());
}

void PageFile::read(std::uint64_t first, std::span<Page> pages) const {
  file_.read(first * sizeof(Page), std::as_writable_bytes(pages));
  check(first, pages);
}

std::function<void()> PageFile::request(std::uint64_t first, std::span<Page> pages) {
  return [=, this, wait = file_.request(first * sizeof(Page), std::as_writable_bytes(pages))] {
    wait();
    check(first, pages);
  };
}

void PageFile::check(std::uint64_t first, std::span<const Page> pages) const {
  for (std::size_t i = 0; i < pages.size(); ++i) {
    if (pages[i].seal == seal_of(pages[i], first + i)) continue;
    throw ResourceError(file_.name((first + i) * sizeof(Page)) +
                        " is damaged; check that disk, or choose another with --tmp-dir");
  }
}

Parked::Parked(MeteredScanner& scanner, std::span<const Vertex> vertices) : file_(scanner), size_(vertices.size()) {
  Page page{};
  for (std::size_t at = 0; at < size_; at += kVerticesPerPage) {
    std::memcpy(page.bytes.data(), &vertices[at], std::min(kVerticesPerPage, size_ - at) * sizeof(Vertex));
    file_.append({&page, 1});
  }
}

Array<Vertex> Parked::fetch(Account& memory) const {
  Array<Vertex> vertices(memory, size_);
  Page page{};
  for (std::size_t at = 0; at < size_; at += kVerticesPerPage) {
    file_.read(at / kVerticesPerPage, {&page, 1});
    std::memcpy(&vertices[at], page.bytes.data(), std::min(kVerticesPerPage, size_ - at) * sizeof(Vertex));
  }
  return vertices;
}

}  // namespace matchstream
