// The external sorter. Records are dealt into buckets by their leading bits, so that most buckets are sorted in the
// processor's cache; one that outgrows memory is sorted in runs, which STXXL merges.
#pragma once

#include <cstdint>
#include <vector>

#include "core/workspace.hpp"
#include "ingest/sort/record.hpp"
#include "ingest/sort/tape.hpp"

namespace matchstream {

template <std::size_t Words>
class Sorter {
 public:
  /// Until `seal` it charges at most `memory`; from then on, under a third of it and a page of tape.
  /// No first word exceeds `max_key`. `expected` is the number of records, and only tunes the speed.
  Sorter(Workspace& workspace, std::uint64_t memory, std::uint64_t expected, std::uint64_t max_key);

  void push(const Record<Words>& record) {
    Bucket& bucket = buckets_[record[0] >> shift_];
    *bucket.next = record;
    if (++bucket.next == bucket.end) store_chunk(bucket);
  }

  /// Ends the input.
  void seal();
  /// Visits the records in order, once, charging at most `memory` more. The next are sorted meanwhile.
  void drain(std::uint64_t memory, const RecordVisit<Words>& visit);

  /// The number of records, once sealed.
  [[nodiscard]] std::uint64_t size() const { return size_; }

 private:
  /// On the tape, each chunk of a bucket starts with the offset of the one before.
  struct Bucket {
    Record<Words>* next = nullptr;
    Record<Words>* end = nullptr;
    std::uint64_t last_chunk = 0;
    std::uint64_t stored = 0;
  };
  /// Sorted records: whole buckets, or one run of a large bucket.
  struct Piece {
    std::size_t records = 0;
    bool is_run = false;
    bool is_last_run = false;
  };

  void store_chunk(Bucket& bucket);
  std::size_t sort_chunks(Bucket& bucket, Record<Words>* out, Array<Record<Words>>& staging);
  Piece sort_next_piece(Array<Record<Words>>& out, Array<Record<Words>>& staging);

  Workspace* workspace_;
  unsigned shift_ = 0;
  std::size_t chunk_records_ = 0;
  std::vector<Bucket> buckets_;
  Array<Record<Words>> chunks_;
  Tape tape_;
  std::uint64_t size_ = 0;
  std::size_t next_bucket_ = 0;
  bool in_large_bucket_ = false;
};

}  // namespace matchstream
