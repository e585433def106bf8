// Growing and trimming the stack of local-ratio.
#include "weighted/local_ratio/edge_stack.hpp"

#include <algorithm>
#include <bit>

namespace matchstream::local_ratio {
namespace {

int chunk_bits_for(std::uint64_t vertices) { return std::bit_width(vertices / 32 | 16) - 1; }

// A count per vertex while trimming, and a last chunk that is partly empty.
std::uint64_t stack_overhead(std::uint64_t vertices) {
  return vertices * sizeof(std::uint32_t) + (sizeof(WeightedEdge) << chunk_bits_for(vertices));
}

}  // namespace

std::uint64_t EdgeStack::bytes_for(std::uint64_t vertices, std::uint64_t limit) {
  return stack_overhead(vertices) + limit * sizeof(WeightedEdge);
}

std::uint64_t EdgeStack::limit_within(std::uint64_t vertices, std::uint64_t bytes) {
  return (bytes - stack_overhead(vertices)) / sizeof(WeightedEdge);
}

EdgeStack::EdgeStack(Account& memory, std::uint64_t vertices, std::uint64_t limit, std::uint32_t per_vertex)
    : memory_(memory),
      vertices_(vertices),
      limit_(std::min(limit, vertices * per_vertex)),
      per_vertex_(per_vertex),
      chunk_bits_(chunk_bits_for(vertices)) {}

void EdgeStack::push(const WeightedEdge& edge) {
  if (size_ == limit_) trim_to(limit_ * 3 / 4);
  if (size_ >> chunk_bits_ == chunks_.size()) chunks_.emplace_back(memory_, chunk_mask() + 1);
  at(size_++) = edge;
}

void EdgeStack::trim_to(std::uint64_t size) {
  for (std::uint32_t most = per_vertex_; size_ > size;) {
    const std::uint32_t fullest = keep_newest(most);
    most = std::max(fullest - (fullest + 3) / 4, 1U);
  }
  chunks_.resize((size_ + chunk_mask()) >> chunk_bits_);
}

// Returns the most edges that any vertex is left with.
std::uint32_t EdgeStack::keep_newest(std::uint32_t per_vertex) {
  Array<std::uint32_t> newer(memory_, vertices_);
  std::uint64_t first_kept = size_;
  for_each_newest_first([&](const WeightedEdge& edge) {
    if (newer[edge.u] == per_vertex || newer[edge.v] == per_vertex) return;
    ++newer[edge.u];
    ++newer[edge.v];
    at(--first_kept) = edge;
  });
  size_ -= first_kept;
  for (std::uint64_t i = 0; i < size_; ++i) at(i) = at(first_kept + i);
  return std::ranges::max(newer);
}

}  // namespace matchstream::local_ratio
