#include "common/seek/near_order.hpp"

#include <array>
#include <atomic>

#include "core/random.hpp"

namespace matchstream {
namespace {

/// A vertex keeps the neighbours with the highest lots. A lot is a permutation of the ids, so it names its neighbour.
class Lots {
 public:
  Lots(Vertex v, std::uint32_t seed) : salt_((v ^ seed) * kOdd) {}

  /// 0 stands for none. It is the lot of kNoVertex.
  [[nodiscard]] std::uint32_t of(Vertex neighbour, unsigned draw) const { return (neighbour + 1) * factor(draw); }
  [[nodiscard]] Vertex neighbour(std::uint32_t lot, unsigned draw) const {
    std::uint32_t inverse = factor(draw);  // Newton's method doubles the right bits at each step.
    for (int step = 0; step < 4; ++step) inverse *= 2 - factor(draw) * inverse;
    return lot * inverse - 1;
  }

 private:
  static constexpr std::uint32_t kOdd = 0x9E3779B1U;

  [[nodiscard]] std::uint32_t factor(unsigned draw) const { return (std::rotl(salt_, 11 + 10 * draw) * kOdd) | 1; }

  std::uint32_t salt_;
};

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
  const auto seed = static_cast<std::uint32_t>(hash(scanner.seed, part.vertices));
  Array<std::uint32_t> drawn(scanner.memory(), 2 * part.vertices);
  std::atomic<std::uint64_t> counted = 0;
  bool complete = false;
  {
    const auto draw = [seed, best = drawn.data()](std::span<const Arc> arcs) {
      for (const Arc& arc : arcs) {
        const Lots lots(arc.to, seed);
        std::uint32_t* const two = best + 2 * std::size_t{arc.to};
        for (const unsigned i : {0, 1}) two[i] = std::max(two[i], lots.of(arc.neighbour, i));
      }
    };
    const auto post = [&](const EdgeBlock& slice, Mail<Arc>& mail) {
      Sieve sieve;
      const EdgeBlock some = part.edges_of(slice, sieve);
      Mail<Arc> out = mail;
      for (std::size_t i = 0; i < some.size(); ++i) {
        const bool usable = !part.weighted || some.weight[i] > 0;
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

  const auto list = [&](std::uint64_t first, std::size_t count, Edge* out) {
    for (std::uint64_t i = first; i < first + count; ++i) {
      const auto v = static_cast<Vertex>(i / 2);
      *out = {v, Lots(v, seed).neighbour(drawn[i], i % 2)};
      out += drawn[i] != 0;
    }
    return out;
  };
  try {
    SolveContext context(scanner.memory(), scanner.team(), [&] { return scanner.stopping(); });
    const Adjacency sample(part.vertices, std::array{EdgeList{drawn.size(), list}}, context);
    drawn = {};
    const Array<Vertex> found = breadth_first(sample, context);
    vertices = Array<Vertex>(scanner.memory(), part.vertices);
    std::array<std::uint64_t, 2> next{0, part.left_vertices};
    for (const Vertex v : found) vertices[next[v >= part.left_vertices]++] = v;
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the empty order says so.
  }
}

Array<Vertex> NearOrder::places(Account& memory) const {
  Array<Vertex> place(memory, vertices.size());
  for (Vertex i = 0; i < vertices.size(); ++i) place[vertices[i]] = i;
  return place;
}

}  // namespace matchstream
