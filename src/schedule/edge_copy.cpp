#include "schedule/edge_copy.hpp"

#include <algorithm>

namespace matchstream {
namespace {

StreamShape shape_of_copy(MeteredScanner& scanner, bool weighted) {
  constexpr std::uint64_t kFewestBlockEdges = 64;
  const std::uint64_t fitting = scanner.memory().available() / 8 / StreamWriter::kBytesPerBlockEdge;
  return {.order = scanner.graph().order,
          .weighted = weighted,
          .block_edges = static_cast<std::uint32_t>(std::clamp<std::uint64_t>(fitting, kFewestBlockEdges, kBlockEdges)),
          .with_zstd = false};
}

}  // namespace

EdgeCopier::EdgeCopier(MeteredScanner& scanner, bool weighted)
    : scanner_(&scanner),
      file_(File::scratch(scanner.tmp_dirs().front())),
      writer_(file_, shape_of_copy(scanner, weighted), scanner.memory(), scanner.team().size() > 1) {}

EdgeCopy EdgeCopier::finish(std::uint64_t vertices, std::uint64_t left_vertices,
                            std::span<const std::uint32_t> degrees) {
  for (const std::uint32_t degree : degrees) writer_.add_degree(degree);
  const std::optional left = scanner_->graph().bipartite ? std::optional(left_vertices) : std::nullopt;
  scanner_->count_scratch(writer_.finish(vertices, left).file_bytes);

  struct Charged {
    Charged(File file, Account& memory) : stream(std::move(file)), index(memory, stream.index_bytes()) {}

    StreamFile stream;
    Charge index;
  };
  const auto copy = std::make_shared<Charged>(std::move(file_), scanner_->memory());
  return {copy, &copy->stream};
}

}  // namespace matchstream
