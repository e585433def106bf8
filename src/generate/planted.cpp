// A graph with a planted perfect matching, drawn directly in sorted order.
//
// The lower half of the ids is the core and the upper half the fringe. No edge joins two fringe vertices, so each edge
// that greedy takes inside the core, where most lie, costs it a pair. A permutation joins core to fringe one to one.
// A vertex has one neighbour in each of equal stretches of ids, and its planted partner is the one in its stretch:
// neither id nor position tells it from the others.
#include <algorithm>

#include "core/random.hpp"
#include "generate/families.hpp"
#include "generate/permutation.hpp"

namespace matchstream::families {
namespace {

/// Joins u to `count` of the `size` ids from `first` on; to `partner`, if that is one of them.
void add_stretches(Sink& sink, Random random, std::uint64_t u, std::uint64_t first, std::uint64_t size,
                   std::uint64_t count, std::uint64_t partner) {
  if (count == 0) return;
  const std::uint64_t step = ((size << 32) + count - 1) / count;  // In 32.32 fixed point.
  for (std::uint64_t i = 1, begin = first; i <= count; ++i) {
    const std::uint64_t length = first + ((i * step) >> 32) - begin;
    const std::uint64_t drawn = begin + random.below(length);
    sink.add(u, partner - begin < length ? partner : drawn);
    begin += length;
  }
}

}  // namespace

Optimum planted(const Request& request, Sink& sink) {
  const std::uint64_t core = request.vertices / 2;
  const std::uint64_t to_fringe = std::clamp<std::uint64_t>(request.edges / 4 / core, 1, core);
  std::uint64_t core_edges = request.edges - std::min(request.edges, to_fringe * core);
  Random random(request.seed);
  const Permutation fringe_of(core, random.next());
  for (std::uint64_t u = 0; u < core; ++u) {
    // The row's share of the core edges still to draw, rounded at random.
    const double share = 2 * static_cast<double>(core_edges) / static_cast<double>(core - u);
    const std::uint64_t later = core - u - 1;
    const std::uint64_t to_core = std::min({static_cast<std::uint64_t>(share + random.unit()), later, core_edges});
    core_edges -= to_core;
    const std::uint64_t partner = core + fringe_of(u);
    add_stretches(sink, Random(random.next()), u, u + 1, later, to_core, partner);
    add_stretches(sink, Random(random.next()), u, core, core, to_fringe, partner);
  }
  return core;
}

}  // namespace matchstream::families
