// Reads every edge into memory, in one pass.
#pragma once

#include <span>

#include "run.hpp"
#include "solve/adjacency.hpp"

namespace matchstream::certified {

class WholeGraph {
 public:
  /// With stored degrees and one rank, the edges go straight into their lists. Otherwise they are held twice.
  static bool reads_in_place(const MeteredScanner& scanner) {
    return scanner.has_degrees() && scanner.peers().size() == 1;
  }
  static std::uint64_t memory_for(const GraphInfo& graph, bool in_place) {
    return Adjacency::bytes_for(graph.vertices, graph.edges) +
           (in_place ? 2 * graph.vertices * sizeof(std::uint32_t) : graph.edges * sizeof(Edge));
  }

  WholeGraph(MeteredScanner& scanner, SolveContext& context) : scanner_(&scanner), context_(&context) {}

  Task read(bool& complete) { return reads_in_place(*scanner_) ? fill_lists(complete) : list_edges(complete); }
  /// After a complete pass.
  Adjacency lists();
  /// After a pass that was cut short: what it has read.
  [[nodiscard]] EdgeList edges() const;

 private:
  Task fill_lists(bool& complete);
  Task copy_rows(std::span<std::uint32_t> filled_from, bool& complete);
  Task list_edges(bool& complete);

  MeteredScanner* scanner_;
  SolveContext* context_;
  Array<Edge> edges_;
  Array<std::uint32_t> start_;
  Array<std::uint32_t> filled_to_;
  Array<Vertex> neighbours_;
};

}  // namespace matchstream::certified
