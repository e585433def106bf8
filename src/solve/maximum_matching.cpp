#include "solve/maximum_matching.hpp"

#include "solve/karp_sipser.hpp"
#include "solve/push_relabel.hpp"

namespace matchstream {

AlternatingForest solve_matching(const Adjacency& graph, std::span<Vertex> mate, Account& memory,
                                 Interruption& interruption) {
  karp_sipser(graph, mate, memory, interruption);
  // Most graphs need a few phases. Where they drag on, push-relabel gets a turn, ever more rarely.
  for (std::uint64_t phases = 6;; phases *= 4) {
    {
      AlternatingForest forest(mate, memory);
      for (std::uint64_t done = 0; done < phases; ++done) {
        if (forest.phase(graph, interruption) != 0) continue;
        if (done > 0) {
          forest.replant();
          forest.phase(graph, interruption);
        }
        return forest;
      }
    }
    push_relabel(graph, mate, memory, interruption);
  }
}

std::uint64_t matching_solver_bytes(std::uint64_t vertices, std::uint64_t edges) {
  return Adjacency::bytes_for(vertices, edges + vertices / 2) + AlternatingForest::bytes_for(vertices);
}

bool maximise_matching(std::span<const Edge> edges, std::span<Vertex> mate, Account& memory,
                       const std::function<bool()>& stop) {
  Interruption interruption(stop);
  const auto list = [&](const auto& add) {
    for (const Edge& edge : edges) add(edge.u, edge.v);
    list_pairs(mate, add);
  };
  try {
    solve_matching(Adjacency(mate.size(), list, memory, interruption), mate, memory, interruption);
    return true;
  } catch (const Interruption::Raised&) {
    return false;
  }
}

}  // namespace matchstream
