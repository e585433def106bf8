// What a certificate says of each vertex. If that does not fit in memory, it waits on scratch, and the edges are
// checked in rounds: each holds two ranges of vertices, and any two ranges meet in one.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/spool.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// Where records may go.
struct RecordRoom {
  /// More would take over 28 rounds.
  static constexpr std::uint64_t kMostRanges = 8;
  static constexpr std::uint64_t least_bytes(std::uint64_t vertices, std::uint64_t record_bytes) {
    return 2 * (vertices / kMostRanges + 1) * record_bytes;
  }

  Account& memory;
  std::uint64_t bytes;  ///< At least `least_bytes`.
  const std::filesystem::path& tmp_dir;
};

/// A record is zero unless it is set.
template <class Record>
class VertexRecords {
 public:
  VertexRecords(std::uint64_t vertices, const RecordRoom& room)
      : is_whole_(vertices * sizeof(Record) <= room.bytes),
        range_(is_whole_ ? vertices : room.bytes / sizeof(Record) / 2),
        ranges_(is_whole_ ? 2 : (vertices + range_ - 1) / range_),
        held_(room.memory, is_whole_ ? vertices : 2 * range_),
        second_(range_),
        waiting_(room.tmp_dir) {}

  /// Once for a vertex, and before the rounds.
  void set(Vertex v, const Record& record) {
    if (is_whole_) {
      held_[v] = record;
    } else {
      waiting_.add({v, record});
    }
  }
  /// Calls `visit(v, record)` at least for those that were set.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for (Vertex v = 0; is_whole_ && v < held_.size(); ++v) visit(v, held_[v]);
    waiting_.for_each([&](const Entry& entry) { visit(entry.vertex, entry.record); });
  }

  [[nodiscard]] std::uint64_t rounds() const { return ranges_ * (ranges_ - 1) / 2; }
  void begin_round(std::uint64_t round) {
    if (is_whole_) return;
    std::uint64_t higher = 1;
    for (; round >= higher; ++higher) round -= higher;
    first_ = round * range_;
    second_ = higher * range_;
    held_.fill({});
    waiting_.for_each([&](const Entry& entry) {
      if (holds(entry.vertex)) held_[index_of(entry.vertex)] = entry.record;
    });
  }
  [[nodiscard]] bool holds(Vertex v) const { return (v - first_ < range_) | (v - second_ < range_); }
  /// Of a vertex that this round holds.
  const Record& operator[](Vertex v) const { return held_[index_of(v)]; }

 private:
  struct Entry {
    Vertex vertex;
    Record record;
  };

  [[nodiscard]] std::uint64_t index_of(Vertex v) const { return v - (v < second_ ? first_ : second_ - range_); }

  bool is_whole_;
  std::uint64_t range_;
  std::uint64_t ranges_;
  Array<Record> held_;
  std::uint64_t first_ = 0;  // Where the two ranges start.
  std::uint64_t second_;
  SpoolOf<Entry> waiting_;
};

}  // namespace matchstream
