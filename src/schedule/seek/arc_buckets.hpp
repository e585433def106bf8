// Arcs on scratch, in buckets by ranges of vertices: the first half of sorting them into lists.
//
// A bucket is a chain of blocks of pages. Each block starts with the number of the one before it.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <span>

#include "schedule/seek/packing.hpp"
#include "schedule/seek/page_file.hpp"

namespace matchstream {

class ArcBuckets {
 public:
  static constexpr std::uint64_t kLeastBytes = 2 * sizeof(Page) + 64;
  /// A bucket starts at a multiple of so many vertices.
  static constexpr std::uint64_t kAlignment = 32;

  /// Aims at `wanted` buckets, as far as `bytes` of memory allow. No weight's code exceeds `heaviest`.
  ArcBuckets(MeteredScanner& scanner, std::uint64_t vertices, std::uint64_t heaviest, std::uint64_t wanted,
             std::uint64_t bytes)
      : file_(scanner),
        id_bits_(std::bit_width(vertices)),
        shift_(std::bit_width(vertices / std::clamp<std::uint64_t>(bytes / kLeastBytes, 1, wanted) | (kAlignment - 1))),
        key_((id_bits_ + shift_ + 7) / 8),
        weight_(Packing::up_to(heaviest)),
        page_end_(kStart + (Page::kBytes - kStart) / arc_bytes() * arc_bytes()),
        buckets_(scanner.memory(), (vertices >> shift_) + 1),
        block_(std::clamp<std::uint64_t>(bytes / (buckets_.size() + 1) / (sizeof(Page) + sizeof(Bucket)), 1,
                                         kLargestBlock)),
        pages_(scanner.memory(), (buckets_.size() + 1) * block_) {
    for (std::size_t i = 0; i < buckets_.size(); ++i) buckets_[i] = {&pages_[i * block_], kStart, kNoBlock};
  }

  [[nodiscard]] std::size_t arc_bytes() const { return key_.bytes() + weight_.bytes(); }
  [[nodiscard]] std::uint64_t vertices_per_bucket() const { return std::uint64_t{1} << shift_; }

  void add(std::uint64_t from, Vertex to, std::uint64_t weight) {
    const std::size_t number = from >> shift_;
    Bucket& bucket = buckets_[number];
    weight_.store(key_.store(&bucket.page->bytes[bucket.used], (from - (number << shift_)) << id_bits_ | to), weight);
    bucket.used += arc_bytes();
    if (bucket.used == page_end_) turn_page(number);
  }

  /// Calls `visit(from, to, weight)` for the arcs in the bucket of `v`, as long as `keep_going()`.
  template <class Visit, class KeepGoing>
  void read_bucket(std::uint64_t v, const Visit& visit, const KeepGoing& keep_going) {
    const std::size_t number = v >> shift_;
    const auto read_page = [&, key = key_, weight = weight_, bits = id_bits_, first = number << shift_](
                               const Page& page, std::size_t end) {
      const std::uint64_t id_mask = (std::uint64_t{1} << bits) - 1;
      for (const std::uint8_t* at = &page.bytes[kStart]; at < page.bytes.data() + end;
           at += key.bytes() + weight.bytes()) {
        const std::uint64_t ends = key.load(at);
        visit(first + (ends >> bits), static_cast<Vertex>(ends & id_mask), weight.load(at + key.bytes()));
      }
    };
    const Bucket& bucket = buckets_[number];
    for (const Page* page = &pages_[number * block_]; page != bucket.page; ++page) read_page(*page, page_end_);
    read_page(*bucket.page, bucket.used);
    const std::span block = pages_.span().last(block_);
    for (std::uint64_t next = bucket.written; next != kNoBlock && keep_going();
         next = kLink.load(block[0].bytes.data())) {
      file_.read(next, block);
      for (const Page& page : block) read_page(page, page_end_);
    }
  }

 private:
  static constexpr std::size_t kStart = sizeof(std::uint64_t);
  static constexpr std::uint64_t kLargestBlock = 16;
  static constexpr std::uint64_t kNoBlock = UINT64_MAX;
  static constexpr Packing kLink{kStart};

  struct Bucket {
    Page* page;  // The open one.
    std::size_t used;
    std::uint64_t written;  // The last block on disk.
  };

  void turn_page(std::size_t number) {
    Bucket& bucket = buckets_[number];
    const std::span block = pages_.span().subspan(number * block_, block_);
    bucket.used = kStart;
    if (bucket.page++ != &block.back()) return;
    bucket.page = block.data();
    kLink.store(block[0].bytes.data(), bucket.written);
    bucket.written = file_.append(block);
  }

  PageFile file_;
  unsigned id_bits_;
  unsigned shift_;
  Packing key_;
  Packing weight_;
  std::size_t page_end_;
  Array<Bucket> buckets_;
  std::size_t block_;
  Array<Page> pages_;  // Each bucket's open block, then one to read into.
};

}  // namespace matchstream
