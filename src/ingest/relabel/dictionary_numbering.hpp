// Numbers labels of any kind and any number. Codes come from a dictionary; whenever it is full, an epoch ends: its
// labels go to a tape as a sorted run, and codes start again. Merging the runs gives every code of every epoch its id.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "ingest/read_edges.hpp"
#include "ingest/relabel/dictionary.hpp"
#include "ingest/relabel/numbering.hpp"

namespace matchstream {

class DictionaryNumbering final : public Numbering {
 public:
  /// `memory` bounds the dictionary.
  DictionaryNumbering(Workspace& workspace, std::uint64_t memory);

  /// Spools the edges with their codes. Returns how many were left out as loops.
  std::uint64_t encode(const RawEdges& edges, Spool& spool);
  /// For other threads, at any time before `close`: the codes that the labels have so far.
  KnownCodes look_up(const RawEdges& edges, bool bipartite, std::span<std::uint32_t> codes) const;
  /// Assigns the ids, using up to `memory`, of which it keeps about a quarter.
  void close(Spool& spool, std::uint64_t memory);

  void translate(const CodedEdges& edges) override;
  void visit_labels(const std::function<void(const Label&)>& visit) const override;

 private:
  struct Epoch {
    std::uint64_t spool_end = 0;
    std::uint32_t codes = 0;
  };
  /// A stretch of the tape that holds, in order, keys that are each followed by their index among all epochs' codes.
  struct LabelRun {
    std::uint64_t begin = 0;
    std::uint64_t end = 0;
  };
  using EntryVisit = std::function<void(std::string_view key, std::uint64_t index)>;

  /// Returns the row that is next.
  std::size_t encode_some(const RawEdges& edges, std::size_t first, Spool& spool);
  void end_full_epoch(Spool& spool);
  void end_epoch(Spool& spool);
  void append_entry(std::string_view key, std::uint64_t index);
  void merge_oldest(std::size_t count, const EntryVisit& visit);
  void assign_ids(std::uint64_t memory);

  Workspace* workspace_;
  Dictionary dictionary_;
  std::vector<Epoch> epochs_;
  std::uint64_t codes_ = 0;
  Tape run_tape_;
  std::deque<LabelRun> runs_;

  Tape labels_;  // The distinct keys, in id order.
  Tape ids_;     // The id of each code, epoch after epoch.
  Array<Vertex> epoch_ids_;
  std::size_t loaded_epochs_ = 0;
  std::uint64_t loaded_ids_ = 0;
};

}  // namespace matchstream
