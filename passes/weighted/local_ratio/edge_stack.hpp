// The stack of local-ratio. It grows in chunks up to a limit, and then forgets each vertex's oldest edges.
#pragma once

#include <cstdint>
#include <vector>

#include "core/edge.hpp"
#include "matchstream/memory.hpp"

namespace matchstream::local_ratio {

class EdgeStack {
 public:
  /// For a stack of up to `limit` edges, which must be at least one per vertex.
  static std::uint64_t bytes_for(std::uint64_t vertices, std::uint64_t limit);
  static std::uint64_t limit_within(std::uint64_t vertices, std::uint64_t bytes);

  /// When full it keeps the newest `per_vertex` edges of each vertex, or fewer if those are too many.
  EdgeStack(Account& memory, std::uint64_t vertices, std::uint64_t limit, std::uint32_t per_vertex);

  [[nodiscard]] std::uint64_t size() const { return size_; }
  void push(const WeightedEdge& edge);
  /// Forgets old edges until at most `size` are left, which must be at least half the vertices.
  void trim_to(std::uint64_t size);

  template <class Visit>
  void for_each_newest_first(const Visit& visit) const {
    for (std::uint64_t i = size_; i-- > 0;) visit(chunks_[i >> chunk_bits_][i & chunk_mask()]);
  }

 private:
  [[nodiscard]] std::uint64_t chunk_mask() const { return (std::uint64_t{1} << chunk_bits_) - 1; }
  WeightedEdge& at(std::uint64_t i) { return chunks_[i >> chunk_bits_][i & chunk_mask()]; }
  std::uint32_t keep_newest(std::uint32_t per_vertex);

  Account& memory_;
  std::uint64_t vertices_;
  std::uint64_t limit_;
  std::uint32_t per_vertex_;
  int chunk_bits_;
  std::vector<Array<WeightedEdge>> chunks_;
  std::uint64_t size_ = 0;
};

}  // namespace matchstream::local_ratio
