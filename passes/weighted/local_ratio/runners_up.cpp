#include "weighted/local_ratio/runners_up.hpp"

#include <algorithm>
#include <memory>

#include "common/weighted/lean_solve.hpp"
#include "stream/layout.hpp"

namespace matchstream::local_ratio {
namespace {

/// Its prices start near their goal, and need not get close.
constexpr Bidding kBrief{.first_increment = Candidates::kHeaviest / 32, .last_fraction = 0.2, .last_turns = 2};
/// With so few vertices, a fine auction takes no time that anyone would notice.
constexpr Vertex kFewVertices = 1 << 12;
constexpr Bidding kFine{.first_increment = kBrief.first_increment, .last_fraction = 1e-4, .last_turns = 64};

SlotShape shape_for(unsigned per_vertex) { return {.best = per_vertex, .weights = true}; }
std::uint64_t largest_block(const GraphInfo& graph) { return std::min<std::uint64_t>(graph.records, kBlockEdges); }

}  // namespace

std::uint64_t RunnersUp::bytes_for(const GraphInfo& graph, unsigned per_vertex) {
  return graph.vertices * (shape_for(per_vertex).bytes_per_row() + sizeof(Price)) +
         (kShared + 1) * largest_block(graph) * sizeof(Note);
}

RunnersUp::RunnersUp(MatchRun& run, unsigned per_vertex) : run_(run), candidates_(run, gains_, shape_for(per_vertex)) {
  for (Notes& notes : notes_) notes.items = Array<Note>(run.memory(), largest_block(run.graph()));
}

void RunnersUp::end_block(const EdgeBlock& block) {
  if (block.worker >= kShared) file(block, notes_[kShared]);
}

void RunnersUp::file_later(const EdgeBlock& block) {
  if (block.worker < kShared) file(block, notes_[block.worker]);
}

void RunnersUp::file(const EdgeBlock& block, Notes& notes) {
  const std::scoped_lock lock(filing_);
  std::array<EdgeSlots::WeightedOffer, 2 * kSliceEdges> offers;
  for (std::size_t first = 0; first < notes.count; first += kSliceEdges) {
    EdgeSlots::WeightedOffer* end = offers.data();
    for (const Note& note : notes.items.span().subspan(first, std::min(kSliceEdges, notes.count - first))) {
      const std::size_t i = note.edge;
      *end++ = {block.u[i], block.v[i], note.rank_at_u, block.weight[i]};
      *end++ = {block.v[i], block.u[i], note.rank_at_v, block.weight[i]};
    }
    candidates_.offer({offers.data(), end});
  }
  notes.count = 0;
}

// These cover the edges that did not come close, and are no lower than the prices that any edge was ranked by.
void RunnersUp::set_floors(std::span<const Units> potentials) {
  floors_ = Array<Price>(run_.memory(), potentials.size());
  for (Vertex v = 0; v < potentials.size(); ++v) {
    if (potentials[v] == 0) continue;
    floors_[v] = static_cast<Price>((FixedPoint::times(potentials[v], kCloseFraction) >> to_coarse_) + 1);
  }
}

void RunnersUp::improve(Incumbent& best) {
  SolveContext context(run_.memory(), run_.team(), [this] { return run_.stopping(); });
  try {
    Array<Price> start(run_.memory(), floors_.size());
    const auto note = [&](Vertex v, Candidates::Seen seen) {
      start[v] = static_cast<Price>(floors_[v] / (2 * kCloseFraction));
      floors_[v] = std::max(floors_[v], seen.floor);
    };
    candidates_.finish(floors_.span(), note, context);
    candidates_.adopt(best.pairs(), context);
    const LeanSolution solution = lean_solve(candidates_, run_.graph(), start.span(), std::move(floors_),
                                             start.size() <= kFewVertices ? kFine : kBrief, context);
    best.offer(candidates_.pairs(solution.mates.span()));
    best.offer(
        vertex_dual(gains_, candidates_.scale().unit(),
                    std::make_shared<Array<Price>>(covering_prices(candidates_, solution.prices.span(), context))));
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the unwound matching stands.
  }
}

}  // namespace matchstream::local_ratio
