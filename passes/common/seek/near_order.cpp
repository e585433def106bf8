#include "common/seek/near_order.hpp"

#include <array>
#include <atomic>

#include "common/lots.hpp"
#include "core/random.hpp"

namespace matchstream {
namespace {

Array<Vertex> breadth_first(const Adjacency& sample, SolveContext& context) {
  Array<Vertex> queue(context.memory, sample.vertices());
  BitSet seen(context.memory, sample.vertices());
  Vertex queued = 0;
  const auto reach = [&](Vertex v) {
    if (seen[v]) return;
    seen.set(v);
    queue[queued++] = v;
  };
  for (Vertex start = 0, next = 0; start < sample.vertices(); ++start) {
    for (reach(start); next < queued; ++next) {
      context.poll();
      sample.prefetch({&queue[next], queued - next});
      for (const Vertex v : sample[queue[next]]) reach(v);
    }
  }
  return queue;
}

}  // namespace

Task NearOrder::find(MeteredScanner& scanner, const Subgraph& part) {
  const auto lots = [seed = hash(scanner.seed, part.vertices)](Vertex v, unsigned draw) {
    return Lots(v, seed >> 32 * draw);
  };
  Array<std::uint32_t> drawn(scanner.memory(), 2 * part.vertices);
  std::atomic<std::uint64_t> counted = 0;
  bool complete = false;
  {
    const auto draw = [lots, best = drawn.data()](std::span<const Arc> arcs) {
      for (const Arc& arc : arcs) {
        std::uint32_t* const two = best + 2 * std::size_t{arc.to};
        for (const unsigned i : {0, 1}) two[i] = std::max(two[i], lots(arc.to, i).of(arc.neighbour));
      }
    };
    const auto post = [&](const EdgeBlock& slice, Mail<Arc>& mail) {
      Sieve sieve;
      const EdgeBlock some = part.edges_of(slice, sieve);
      Mail<Arc> out = mail;
      for (std::size_t i = 0; i < some.size(); ++i) {
        const bool usable = !part.weighted || part.any_sign || some.weight[i] > 0;
        out.to_first({some.u[i], some.v[i]}, usable);
        out.to_second({some.v[i], some.u[i]}, usable);
      }
      counted.fetch_add(out.second - mail.second, std::memory_order_relaxed);
      mail = out;
    };
    Dealer<Arc> dealer(scanner.memory(), scanner.shape(drawn.span().size_bytes()).among(part.vertices), draw);
    Task pass = scanner.deal(dealer, post, complete, {.weights = part.weighted});
    co_await pass;
  }
  if (!complete) co_return;
  edges = counted;

  // The first draws come first, in case that not all can be kept.
  const auto list = [&](std::uint64_t first, std::size_t count, Edge* out) {
    for (std::uint64_t i = first; i < first + count; ++i) {
      const unsigned draw = i >= part.vertices;
      const auto v = static_cast<Vertex>(i - draw * part.vertices);
      const std::uint32_t lot = drawn[2 * std::size_t{v} + draw];
      *out = {v, lots(v, draw).neighbour(lot)};
      out += lot != 0;
    }
    return out;
  };
  try {
    SolveContext context(scanner.memory(), scanner.team(), [&] { return scanner.stopping(); });
    const std::uint64_t most = scanner.most_kept_edges;
    const Adjacency sample(part.vertices, std::array{EdgeList{std::min(drawn.size(), most), list}}, context, most);
    drawn = {};
    const Array<Vertex> found = breadth_first(sample, context);
    vertices = Array<Vertex>(scanner.memory(), part.vertices);
    std::array<std::uint64_t, 2> next{0, part.left_vertices};
    for (const Vertex v : found) vertices[next[v >= part.left_vertices]++] = v;
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the empty order says so.
  }
}

Array<Vertex> places_in(std::span<const Vertex> order, Account& memory) {
  Array<Vertex> places(memory, order.size());
  for (Vertex place = 0; place < order.size(); ++place) places[order[place]] = place;
  return places;
}

}  // namespace matchstream
