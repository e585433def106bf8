// Counts degrees for a stream: in arrays if they fit, else by sorting the ends of the edges.
#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "core/edge.hpp"
#include "ingest/sort/sorter.hpp"
#include "stream/writer.hpp"

namespace matchstream {

class DegreeCounter {
 public:
  static constexpr std::uint64_t array_bytes(std::uint64_t vertices) { return 5 * vertices; }

  /// `edges` only tunes the speed.
  DegreeCounter(Workspace& workspace, std::uint64_t memory, std::uint64_t vertices, std::uint64_t edges);

  /// The most that it charges.
  [[nodiscard]] std::uint64_t bytes() const { return ends_ ? memory_ : array_bytes(vertices_); }

  void add(std::span<const Edge> edges);
  void write(StreamWriter& writer);

 private:
  std::uint64_t memory_;
  std::uint64_t vertices_;
  Array<std::uint8_t> low_;  // Each degree's low byte, apart, because the cache holds four times as many of those.
  Array<std::uint32_t> high_;
  std::optional<Sorter<1>> ends_;
};

}  // namespace matchstream
