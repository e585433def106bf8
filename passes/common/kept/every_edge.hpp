// The two ways to have every edge of a weighted graph at hand: in memory, or as lists on scratch.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <optional>
#include <span>

#include "matchstream/error.hpp"
#include "schedule/seek/paged_lists.hpp"

namespace matchstream {

class EdgesInMemory {
 public:
  /// One pass, which takes the edges of all ranks that are `wanted`. There are at most `most`.
  template <class Wanted>
  Task read(MeteredScanner& scanner, std::uint64_t most, Wanted wanted) {
    edges_ = Array<WeightedEdge>(scanner.memory(), most);
    std::atomic<std::size_t> size = 0;
    const auto visit = [&](const EdgeBlock& block) {
      const auto edge = [&](std::size_t i) { return WeightedEdge{block.u[i], block.v[i], block.weight[i]}; };
      std::size_t count = 0;
      for (std::size_t i = 0; i < block.size(); ++i) count += wanted(edge(i)) ? 1 : 0;
      std::size_t next = size.fetch_add(count);
      if (next + count > most) throw InputError("the stream has more edges than its header says; convert it again");
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (wanted(edge(i))) edges_[next++] = edge(i);
      }
    };
    complete_ = co_await scanner.scan(visit, {.weights = true, .parallel = true});
    gather(scanner.peers(), size);
  }

  /// False if a limit cut the pass short.
  [[nodiscard]] bool complete() const { return complete_; }
  [[nodiscard]] std::span<const WeightedEdge> edges() const { return edges_.span().first(size_); }

 private:
  void gather(Peers& peers, std::size_t own);

  Array<WeightedEdge> edges_;
  std::size_t size_ = 0;
  bool complete_ = false;
};

/// The vertices are numbered afresh, so that neighbours lie close.
struct EdgesOnScratch {
  static std::uint64_t least_memory(std::uint64_t vertices) {
    using Lists = PagedLists<WeightedArc>;
    return vertices * sizeof(Vertex) + Lists::bytes_for(vertices) + Lists::least_writing_bytes(0);
  }

  /// Two passes. Throws ResourceError if the scratch disk will not do.
  Task write(MeteredScanner& scanner, bool any_sign, bool& complete);

  std::optional<PagedLists<WeightedArc>> lists;
  Array<Vertex> order;  ///< Each vertex's number in the stream.
};

}  // namespace matchstream
