#include "cardinality/certified/sampling/leaves.hpp"

#include <vector>

namespace matchstream::certified {
namespace {

/// Renumbering has a cost, and its tables must fit in the memory that it frees.
constexpr std::uint64_t kWorthwhileShare = 32;
/// Each sweep makes new leaves for the next; they stop when one no longer pays for itself.
constexpr std::uint64_t kWorthwhileSweepShare = 128;
constexpr std::uint64_t kStride = 4096;

}  // namespace

std::optional<Peeled> peel_leaves(const BestNeighbours& sample, const BitSet& complete, std::span<Vertex> mate,
                                  SolveContext& context) {
  const std::uint64_t vertices = mate.size();
  BitSet staying(context.memory, vertices);
  BitSet undecided(context.memory, vertices);
  BitSet found(context.memory, vertices);  // By the last sweep, with one neighbour left.
  BitSet leaves(context.memory, vertices);
  staying.set_first(vertices);
  std::ranges::copy(complete.words(), undecided.words().begin());

  // Returns how many have one neighbour left, or none.
  const auto sweep = [&] {
    const std::uint64_t before = undecided.count();
    context.for_ranges(vertices, [&](Vertex first, Vertex last) {
      for (std::size_t word = first / 64; word * 64 < last; ++word) {
        std::uint64_t one = 0;
        std::uint64_t several = 0;
        undecided.words()[word] &= staying.words()[word];
        undecided.for_each(word * 64, word * 64 + 1, [&](Vertex v) {
          const std::size_t count = sample.options(v, staying).count;
          one |= std::uint64_t{count == 1} << (v % 64);
          several |= std::uint64_t{count > 1} << (v % 64);
        });
        found.words()[word] = one;
        undecided.words()[word] = several;
      }
    });
    for (std::size_t word = 0; word < staying.words().size(); ++word) {
      staying.words()[word] &= ~complete.words()[word] | undecided.words()[word] | found.words()[word];
    }
    return before - undecided.count();
  };
  const auto peel = [&] {
    std::uint64_t pairs = 0;
    std::vector<Vertex> some;
    const auto take_neighbour = [&](Vertex v) {
      const BestNeighbours::Options options = sample.options(v, staying);
      const bool takes = (options.count == 1) & staying[v];
      const Vertex neighbour = takes ? options.sum : v;
      mate[v] = neighbour;
      leaves.assign(v, takes);
      staying.reset(v);
      staying.reset(neighbour);
      pairs += takes;
    };
    for (std::uint64_t first = 0; first < vertices; first += kStride) {
      context.poll(kStride);
      some.clear();
      found.for_each(first, std::min(vertices, first + kStride), [&](Vertex v) { some.push_back(v); });
      for_each_ahead(std::span(some), [&](Vertex v) { return sample.address(v); }, take_neighbour);
    }
    return pairs;
  };

  if (sweep() <= vertices / kWorthwhileShare) return std::nullopt;
  try {
    while (peel() > vertices / kWorthwhileSweepShare) sweep();
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the next step is stopped in its turn.
  }
  return Peeled{RankedBits(std::move(staying), context.memory), std::move(leaves)};
}

}  // namespace matchstream::certified
