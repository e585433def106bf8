// One search of mcgregor-layered: the paper's Find-Aug-Paths, Create-Layer-Graph and Find-Layer-Paths.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>
#include <vector>

#include "core/bit_set.hpp"
#include "schedule/metered_scanner.hpp"
#include "solve/context.hpp"

namespace matchstream::layered {

/// Find-Layer-Paths gives up on a layer once a scan reaches at most this share of it.
struct Delta {
  double value = 0;
  double floor = 0;  ///< The paper has none.

  [[nodiscard]] Delta squared() const { return {std::max(value * value, floor), floor}; }
};

class LayerSearch {
 public:
  /// The most matched edges on a path, so that a layer's number and a tag share one byte.
  static constexpr unsigned kMaxLength = 49;
  static constexpr std::uint64_t bytes_for(std::uint64_t vertices) {
    return vertices * (sizeof(std::uint8_t) + sizeof(Vertex)) + 2 * BitSet::bytes_for(vertices);
  }

  /// Its functions throw when `context` is stopped.
  LayerSearch(MeteredScanner& scanner, SolveContext& context);

  /// Finds disjoint augmenting paths with `length` matched edges each. `mate` must not change until it ends.
  Task find_aug_paths(std::span<const Vertex> mate, unsigned length, Delta delta, std::uint64_t seed);

  [[nodiscard]] unsigned length() const { return length_; }
  [[nodiscard]] std::uint64_t paths() const { return paths_; }
  /// Flips those of the paths that still augment `mate`, and counts each in `size`.
  void augment(std::span<Vertex> mate, std::uint64_t& size) const;

 private:
  // A node of the layered graph is a free vertex or a matched edge, which a path enters at its a end and leaves at
  // its b end. An a end, or a vertex of layer 0, is open or out. The other tags are for the ends that paths leave.
  enum Tag : std::uint8_t {
    kOut,      // Dead, already entered, or not yet reached.
    kOpen,     // Untagged.
    kSeeking,  // In S, and not matched by M'.
    kWaiting,  // Matched by M', to a node whose fate is unknown.
    kOnPath,   // Tagged with the next node of a path to layer 0.
    kTags,
  };
  static constexpr std::uint8_t label(unsigned layer, Tag tag) {
    return static_cast<std::uint8_t>(layer * kTags + tag);
  }

  void create_layer_graph(std::uint64_t seed);
  Task find_layer_paths(unsigned layer, Delta delta);
  Task match_to_next_layer(unsigned layer, std::uint64_t& reached);
  std::uint64_t learn_fates(unsigned layer);
  void withdraw_matching(unsigned layer);
  std::uint64_t retag(unsigned layer, Tag from, Tag to);
  template <class Visit>
  void for_each_tagged(unsigned layer, Tag tag, Visit visit) const;

  MeteredScanner* scanner_;
  SolveContext* context_;
  Array<std::uint8_t> label_;
  Array<Vertex> next_;  // The following vertex on a path.
  // During a scan, as bits that stay in cache: the vertices of the two layers that it may still match.
  BitSet seeking_;
  BitSet open_;
  std::span<const Vertex> mate_;
  unsigned length_ = 0;
  std::vector<std::uint64_t> layer_sizes_;
  std::uint64_t paths_ = 0;
};

}  // namespace matchstream::layered
