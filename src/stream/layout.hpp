// The fixed structures of a .mes file. docs/stream-format.md specifies them byte for byte.
#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

#include "matchstream/graph.hpp"

namespace matchstream {

static_assert(std::endian::native == std::endian::little, "the structures below are read and written as they lie");

inline constexpr std::uint64_t kMaxVertices = UINT32_MAX - 15;  // The top ids serve as marks.
inline constexpr std::size_t kMaxLabelBytes = 4096;
/// A block's edges and a page's integers: decoded, they stay in a core's own cache.
inline constexpr std::uint32_t kBlockEdges = 32768;
inline constexpr std::size_t kTextPageBytes = 65536;
/// No sound segment is longer.
inline constexpr std::size_t kMaxSegmentBytes = std::size_t{kBlockEdges} * 9 + 1024;

inline constexpr std::array<char, 8> kStreamMagic{'\x89', 'M', 'E', 'S', '\r', '\n', '\x1a', '\n'};
/// Version 2 also says how repeated edges were merged, and version 3 has lone vertices too. A stream is written in the
/// oldest version that holds it.
inline constexpr std::uint32_t kStreamVersion = 3;

struct StreamHeader {
  enum Flag : std::uint32_t {
    kBipartite = 1,
    kWeighted = 2,
    kUpdates = 4,
    kIntegerWeights = 8,
    kTextLabels = 16,
    kVersion1Flags = 31,
    kAllFlags = 127,
  };

  std::array<char, 8> magic = kStreamMagic;
  std::uint32_t version = 1;
  std::uint32_t flags = 0;
  std::uint32_t order = 0;
  std::uint32_t block_edges = 0;
  std::uint64_t vertices = 0;
  std::uint64_t left_vertices = 0;
  std::uint64_t edges = 0;
  std::uint64_t records = 0;  // In this file; the other counts of a shard are the whole graph's.
  std::uint64_t nonpositive_edges = 0;
  double max_weight = 0;
  std::int64_t first_label = 0;  // Without label pages, vertex i has the label first_label + i.
  std::uint64_t label_pages = 0;
  std::uint64_t degree_pages = 0;
  std::uint32_t shard = 0;
  std::uint32_t shards = 1;
  std::uint64_t first_record = 0;
  std::uint64_t graph_id = 0;
  std::uint64_t index_offset = 0;
  std::uint64_t index_checksum = 0;
  std::uint64_t header_checksum = 0;

  [[nodiscard]] bool has(Flag flag) const { return (flags & flag) != 0; }
  /// From version 2 on. Unset if no two weights had to be merged.
  [[nodiscard]] std::optional<Repeats> merged_by() const {
    return flags <= kVersion1Flags ? std::nullopt : std::optional(static_cast<Repeats>((flags >> 5) - 1));
  }
  void set_merged_by(std::optional<Repeats> rule) {
    version = 2;
    if (rule) flags |= (static_cast<std::uint32_t>(*rule) + 1) << 5;
  }
  [[nodiscard]] std::uint64_t blocks() const { return records / block_edges + (records % block_edges != 0 ? 1 : 0); }
};
static_assert(sizeof(StreamHeader) == 144);

/// An index entry: where one block or page lies.
struct Segment {
  std::uint64_t offset = 0;
  std::uint32_t bytes = 0;
  std::uint32_t items = 0;
  std::uint64_t checksum = 0;
};
static_assert(sizeof(Segment) == 24);

/// The index is these lists, one after another.
enum SegmentKind : std::uint8_t { kEdgeBlock, kWeightBlock, kLabelPage, kDegreePage, kLonePage, kSegmentKinds };
using StreamIndex = std::array<std::vector<Segment>, kSegmentKinds>;

}  // namespace matchstream
