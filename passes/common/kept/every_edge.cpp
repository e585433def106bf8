#include "common/kept/every_edge.hpp"

#include <functional>
#include <numeric>
#include <vector>

#include "common/seek/near_order.hpp"

namespace matchstream {

void EdgesInMemory::gather(Peers& peers, std::size_t own) {
  std::vector<std::size_t> starts(peers.size() + 1);
  starts[peers.rank() + 1] = own;
  peers.merge(std::span(starts), std::plus<>());
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (starts.back() > edges_.size()) throw InputError("the shards hold more edges than their headers say; split again");
  std::shift_right(edges_.begin(), edges_.begin() + starts[peers.rank() + 1], starts[peers.rank()]);
  for (unsigned rank = 0; rank < peers.size(); ++rank) {
    peers.broadcast(std::as_writable_bytes(edges_.span().subspan(starts[rank], starts[rank + 1] - starts[rank])), rank);
  }
  size_ = starts.back();
}

Task EdgesOnScratch::write(MeteredScanner& scanner, bool any_sign, bool& complete) {
  const Subgraph whole{.vertices = scanner.graph().vertices,
                       .left_vertices = scanner.graph().left_vertices,
                       .weighted = true,
                       .any_sign = any_sign,
                       .edges_of = [](const EdgeBlock& slice, Sieve&) { return slice; }};
  NearOrder near;
  Task ordering = near.find(scanner, whole);
  co_await ordering;
  if (near.vertices.empty()) co_return;
  Task writing = lists.emplace(scanner).write(whole, near.edges, near.places(scanner.memory()), complete);
  co_await writing;
  order = std::move(near.vertices);
}

}  // namespace matchstream
