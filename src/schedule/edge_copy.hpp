// Some of the graph's edges, as a stream of their own on scratch. A scan of it is a pass like any other, but shorter.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "schedule/metered_scanner.hpp"
#include "stream/stream_file.hpp"
#include "stream/writer.hpp"

namespace matchstream {

/// For `MeteredScanner::read_from`.
using EdgeCopy = std::shared_ptr<const StreamFile>;

/// A failure of the scratch disk is a ResourceError.
class EdgeCopier {
 public:
  /// The copy claims the order of the scanner's graph. It takes about an eighth of the memory that is left, or less.
  EdgeCopier(MeteredScanner& scanner, bool weighted);

  void add(Vertex u, Vertex v, double weight = 1) { writer_.add(u, v, weight); }
  /// `degrees` may be empty. `left_vertices` counts only if the scanner's graph is bipartite.
  EdgeCopy finish(std::uint64_t vertices, std::uint64_t left_vertices, std::span<const std::uint32_t> degrees = {});

 private:
  MeteredScanner* scanner_;
  File file_;
  StreamWriter writer_;
};

}  // namespace matchstream
