// What the scheduler scans: a stream file, or text arriving on a pipe.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/stopwatch.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/dealer.hpp"

namespace matchstream {

struct Visitor {
  const Scanner::Visit* visit = nullptr;
  ScanMode mode;
  Batch* batch = nullptr;  ///< Set if the visitor posts to a dealer.
  /// The same for all visitors of a scan. If there is one, it is read in the source's place.
  const StreamFile* copy = nullptr;
  /// Where the threads add up their time: for this visitor, and for reading, which is the same for all.
  Stopwatch::Nanoseconds* own_time = nullptr;
  Stopwatch::Nanoseconds* reading_time = nullptr;
};

class EdgeSource {
 public:
  /// Told, on the calling thread, how many edges are done. Returning false abandons the scan.
  using KeepGoing = std::function<bool(std::uint64_t edges_done)>;

  virtual ~EdgeSource() = default;
  [[nodiscard]] virtual const GraphInfo& graph() const = 0;
  [[nodiscard]] virtual unsigned workers() const = 0;
  [[nodiscard]] virtual std::uint64_t block_edges() const = 0;
  [[nodiscard]] virtual std::uint64_t bytes_read() const = 0;
  /// Shows every block to every visitor. Returns false if it was abandoned.
  virtual bool scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) = 0;
  [[nodiscard]] virtual bool has_degrees() const { return false; }
  /// Shows the stored degrees, if there are any, a page at a time and on all threads.
  using VisitDegrees = std::function<void(Vertex first, std::span<const std::uint32_t> degrees, unsigned worker)>;
  virtual void read_degrees(const StreamFile* /*copy*/, const VisitDegrees& /*visit*/) {}
};

}  // namespace matchstream
