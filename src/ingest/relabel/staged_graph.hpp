// The first half of a conversion: all edges but the loops spooled, and the vertices numbered.
#pragma once

#include <atomic>
#include <cstdint>
#include <memory>
#include <string>

#include "ingest/mentions.hpp"
#include "ingest/random_weights.hpp"
#include "ingest/read_edges.hpp"
#include "ingest/relabel/dictionary_numbering.hpp"
#include "ingest/relabel/rank_numbering.hpp"

namespace matchstream {

struct StagedGraph {
  std::unique_ptr<Spool> spool;
  std::unique_ptr<Numbering> numbering;
  std::unique_ptr<Mentions> mentions;
  bool bipartite = false;
  bool directed = false;  // An edge stays until each direction that was inserted is deleted.
  std::uint64_t loops = 0;
  std::string updates_file;  // For messages; empty if several files list updates.
  Repeats repeats = Repeats::max;
  bool knows_merging = false;        // All that was ever merged is known: in this conversion, and before it by
  std::optional<Repeats> merged_by;  // this rule, if any.
  std::optional<RandomWeights> random_weights;  // In the place of the spool's.
};

/// Labels serve as their own codes while all fit 32 bits. At the first that does not, the spool is coded afresh.
class Stager {
 public:
  /// While edges are added it charges at most `memory` less `reader_bytes`, which is at most half.
  Stager(Workspace& workspace, std::uint64_t memory, std::uint64_t reader_bytes, bool bipartite);

  void add(const RawEdges& edges);
  /// A `LookUpLabels` for `add`.
  KnownCodes look_up(const RawEdges& edges, std::span<std::uint32_t> codes) const {
    return has_dictionary_ ? dictionary_->look_up(edges, graph_.bipartite, codes) : KnownCodes();
  }
  [[nodiscard]] Mentions& mentions() const { return *graph_.mentions; }
  StagedGraph finish();

 private:
  bool add_directly(const RawEdges& edges);
  void start_dictionary();

  Workspace* workspace_;
  std::uint64_t memory_;
  std::uint64_t reader_bytes_;
  StagedGraph graph_;
  bool started_ = false;
  RankNumbering::Range range_;
  std::unique_ptr<DictionaryNumbering> dictionary_;
  std::atomic<bool> has_dictionary_ = false;
};

}  // namespace matchstream
