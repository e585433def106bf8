// Merges sorted runs that are too large, together, for memory.
#pragma once

#include <cstdint>
#include <deque>
#include <span>

#include "core/workspace.hpp"
#include "ingest/sort/record.hpp"
#include "ingest/sort/tape.hpp"

namespace matchstream {

struct SortedRun {
  std::uint64_t offset = 0;
  std::uint64_t records = 0;
};

template <std::size_t Words>
class RunMerger {
 public:
  RunMerger(Workspace& workspace, std::uint64_t memory);

  /// `run` is sorted and not empty.
  void add(std::span<const Record<Words>> run);
  /// Visits all records in order. Runs are first merged in groups if `memory` lacks a block for each.
  void drain(const RecordVisit<Words>& visit);

 private:
  void merge_oldest(std::size_t count, const RecordVisit<Words>& visit);

  Workspace* workspace_;
  std::size_t fan_in_;
  Tape tape_;
  std::deque<SortedRun> runs_;
};

}  // namespace matchstream
