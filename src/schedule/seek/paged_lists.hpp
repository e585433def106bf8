// Adjacency lists on scratch: written in one pass, and then read at random through a page cache.
//
// The lists lie in the order of their vertices. Each stores its lowest neighbour and weight, and then every entry's
// distance from those in as few bytes as the list needs. So a numbering that keeps neighbours close makes the lists
// short as well as near.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/edge.hpp"
#include "core/list_source.hpp"
#include "schedule/seek/arc_buckets.hpp"
#include "schedule/seek/page_cache.hpp"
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
    return (vertices + 1) * (sizeof(std::uint16_t) + sizeof(Entry)) + (vertices / kGroup + 1) * sizeof(Group);
  }
  /// What `write` needs beside that. It uses all that there is.
  static constexpr std::uint64_t least_writing_bytes(std::uint64_t vertices) {
    return vertices * sizeof(std::uint32_t) + 2 * ArcBuckets::kLeastBytes;
  }

  explicit PagedLists(MeteredScanner& scanner) : scanner_(&scanner), file_(scanner) {}

  /// One pass over the `edges` edges of `part`. Vertex v gets the number `places[v]`.
  /// Throws ResourceError if the scratch disk fails or is too small.
  Task write(const Subgraph& part, std::uint64_t edges, Array<Vertex> places, bool& complete);
  /// Before lists are read. It takes at most `bytes`, but at least one page.
  void open_cache(std::uint64_t bytes) { cache_.emplace(*scanner_, file_, bytes); }

  [[nodiscard]] Vertex vertices() const override { return vertices_; }
  [[nodiscard]] std::uint64_t edges() const override { return edges_; }
  std::span<const Entry> list(Vertex v) override {
    if (v != decoded_for_) decode(v);
    return {decoded_.data(), decoded_size_};
  }
  void request(std::span<const Vertex> coming) override;

 private:
  static constexpr std::uint64_t kGroup = 32;

  /// The lists of a group of vertices start at multiples of 2^shift bytes from its own start.
  struct Group {
    std::uint64_t start : 58;
    std::uint64_t shift : 6;
  };
  class Writer;

  [[nodiscard]] std::uint64_t start_of(std::uint64_t v) const {
    const Group group = groups_[v / kGroup];
    return group.start + (std::uint64_t{offsets_[v]} << group.shift);
  }
  bool sort_into_lists(ArcBuckets& buckets, std::span<std::uint32_t> degrees);
  void decode(Vertex v);

  MeteredScanner* scanner_;
  WeightCode code_{};
  PageFile file_;
  Vertex vertices_ = 0;
  std::uint64_t edges_ = 0;
  Array<Group> groups_;
  Array<std::uint16_t> offsets_;
  std::optional<PageCache> cache_;
  std::vector<std::uint64_t> missing_;
  Array<Entry> decoded_;
  Vertex decoded_for_ = kNoVertex;
  std::size_t decoded_size_ = 0;
};

}  // namespace matchstream
