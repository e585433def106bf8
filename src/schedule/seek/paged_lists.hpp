// Adjacency lists on scratch: written in one pass, and then read at random through a page cache.
//
// The lists lie in the order of their vertices. Each stores its lowest neighbour and weight, and then every entry's
// distance from those in as few bytes as the list needs. So a numbering that keeps neighbours close makes the lists
// short as well as near.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/edge.hpp"
#include "core/list_source.hpp"
#include "schedule/seek/arc_buckets.hpp"
#include "schedule/seek/paged_array.hpp"
#include "schedule/sieve.hpp"

namespace matchstream {

/// The part of the graph that goes to scratch.
struct Subgraph {
  std::uint64_t vertices = 0;
  std::uint64_t left_vertices = 0;
  bool weighted = false;
  bool any_sign = false;  ///< Else edges without a positive weight are left out.
  /// The edges of a slice of the stream that belong to it, in its own numbers.
  std::function<EdgeBlock(const EdgeBlock& slice, Sieve& sieve)> edges_of;
};

/// An `Entry` is a Vertex or a WeightedArc.
template <class Entry>
class PagedLists final : public ListSource<Entry> {
 public:
  /// What it holds beside the cache: where each list starts, and at worst one list of all vertices.
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return PagedArray<std::uint16_t>::bytes_for(vertices) + (vertices + 1) * sizeof(Entry) +
           (vertices / kGroup + 1) * sizeof(Group);
  }
  /// What `write` needs beside that. It uses all that there is.
  static constexpr std::uint64_t least_writing_bytes(std::uint64_t vertices) {
    return vertices * sizeof(std::uint32_t) + 2 * ArcBuckets::kLeastBytes;
  }

  explicit PagedLists(MeteredScanner& scanner) : scanner_(&scanner), file_(scanner) {}

  /// One pass over the `edges` edges of `part`. Vertex v gets the number `places[v]`.
  /// Throws ResourceError if the scratch disk fails or is too small.
  Task write(const Subgraph& part, std::uint64_t edges, Array<Vertex> places, bool& complete);
  /// The same in two steps, for a caller with less than `bytes_for`, which may then not call `list`. Empty `places`
  /// keep the numbers. The lists' starts get `index_bytes` of memory. `sort` returns false if it was stopped.
  Task gather(const Subgraph& part, std::uint64_t edges, std::span<const Vertex> places, bool& complete);
  bool sort(std::uint64_t index_bytes);
  /// Before lists are read. It takes at most `bytes`, but at least one page.
  void open_cache(std::uint64_t bytes) { cache_.emplace(*scanner_, file_, bytes); }
  void close_cache() { cache_.reset(); }

  [[nodiscard]] Vertex vertices() const override { return vertices_; }
  [[nodiscard]] std::uint64_t edges() const override { return edges_; }
  std::span<const Entry> list(Vertex v) override;
  void request(std::span<const Vertex> coming) override;

  std::uint32_t degree(Vertex v) { return open(v).left; }
  /// Shows a list of any length, entry by entry, until `visit` returns false. `visit` must read no other list.
  template <class Visit>
  void for_each_while(Vertex v, const Visit& visit) {
    std::array<Entry, Page::kBytes> entries;
    for (Cursor cursor = open(v); cursor.left != 0;) {
      if (!std::all_of(entries.data(), decode_page(cursor, entries.data()), std::cref(visit))) return;
    }
  }

 private:
  static constexpr std::uint64_t kGroup = ArcBuckets::kAlignment;

  /// The lists of a group of vertices start at multiples of 2^shift bytes from its own start.
  struct Group {
    std::uint64_t start : 58;
    std::uint64_t shift : 6;
  };
  /// The rest of a list.
  struct Cursor {
    std::uint64_t page;
    const std::uint8_t* at;  // In that page; null for its start.
    const std::uint8_t* page_end;
    std::size_t left;
    Vertex lowest;
    unsigned end_bytes;
    std::uint64_t lightest;
    unsigned weight_bytes;
  };
  class Writer;

  std::uint64_t start_of(std::uint64_t v) {
    const Group group = groups_[v / kGroup];
    return group.start + (std::uint64_t{(*offsets_)[v]} << group.shift);
  }
  bool sort_bucket(std::uint64_t first, std::span<std::uint32_t> degrees, std::span<Entry> lists, Writer& writer);
  Cursor open(Vertex v);
  /// Those of its entries that are in one page. Returns their end.
  Entry* decode_page(Cursor& cursor, Entry* out);

  MeteredScanner* scanner_;
  WeightCode code_{};
  std::uint64_t heaviest_ = 0;  // No weight's code is greater.
  PageFile file_;
  Vertex vertices_ = 0;
  std::uint64_t edges_ = 0;
  std::uint64_t longest_ = 0;
  std::optional<ArcBuckets> buckets_;
  Array<Group> groups_;
  std::optional<PagedArray<std::uint16_t>> offsets_;
  std::optional<PageCache> cache_;
  std::vector<std::uint64_t> missing_;
  Array<Entry> decoded_;
  Vertex decoded_for_ = kNoVertex;
  std::size_t decoded_size_ = 0;
};

}  // namespace matchstream
