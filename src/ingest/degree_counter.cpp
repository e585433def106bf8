// Counts degrees for a stream: in arrays if they fit, else by sorting the ends of the edges.
#include "ingest/degree_counter.hpp"

#include <algorithm>

namespace matchstream {

DegreeCounter::DegreeCounter(Workspace& workspace, std::uint64_t memory, std::uint64_t vertices, std::uint64_t edges)
    : memory_(memory), vertices_(vertices) {
  if (array_bytes(vertices) <= memory) {
    low_ = Array<std::uint8_t>(workspace.memory(), vertices);
    high_ = Array<std::uint32_t>(workspace.memory(), vertices);
  } else {
    ends_.emplace(workspace, memory, 2 * edges, vertices);
  }
}

void DegreeCounter::add(std::span<const Edge> edges) {
  if (ends_) {
    for (const Edge& edge : edges) {
      ends_->push({edge.u});
      ends_->push({edge.v});
    }
    return;
  }
  constexpr std::size_t kAhead = 48;
  std::uint8_t* const low = low_.data();
  for (std::size_t i = 0; i < edges.size(); ++i) {
    const Edge ahead = edges[std::min(i + kAhead, edges.size() - 1)];
    __builtin_prefetch(low + ahead.u);
    __builtin_prefetch(low + ahead.v);
    const auto [u, v] = edges[i];
    if (++low[u] == 0) high_[u] += 256;
    if (++low[v] == 0) high_[v] += 256;
  }
}

void DegreeCounter::write(StreamWriter& writer) {
  if (!ends_) {
    for (std::uint64_t vertex = 0; vertex < vertices_; ++vertex) writer.add_degree(high_[vertex] + low_[vertex]);
    return;
  }
  std::uint64_t vertex = 0;
  std::uint32_t degree = 0;
  const auto advance_to = [&](std::uint64_t next) {
    for (; vertex < next; ++vertex) writer.add_degree(std::exchange(degree, 0));
  };
  ends_->drain(memory_ / 2, [&](std::span<const Record<1>> ends) {
    for (const Record<1>& end : ends) {
      advance_to(end[0]);
      ++degree;
    }
  });
  advance_to(vertices_);
}

}  // namespace matchstream
