#include "common/cardinality/whole_solve.hpp"

#include "common/cardinality/dual_groups.hpp"
#include "common/cardinality/tutte_berge.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {

Certificate solve_whole(const MatchRun& run, Adjacency whole, std::span<Vertex> mate, std::uint64_t bound,
                        SolveContext& context) {
  BitSet settled(context.memory, mate.size());
  const std::optional<AlternatingForest> forest = solve_matching(whole, mate, context,
                                                                 {.most_pairs = bound,
                                                                  .left_vertices = run.graph().left_vertices,
                                                                  .settled = &settled,
                                                                  .wants_forest = run.wants_certificate()});
  if (!run.wants_certificate()) return {};
  if (!forest) return cover_certificate(std::move(settled), mate.size());  // Of use if the leaves did it all.

  whole = Adjacency({}, {});
  TutteBerge components(run.graph(), dual_groups(*forest, context));
  components.conclude(context);
  return std::move(components).certificate();
}

}  // namespace matchstream
