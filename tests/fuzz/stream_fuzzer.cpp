// Any stream must decode to edges in range, or give a typed error.
// Checksums would stop nearly every mutation at the door, so they are made to match first.
#include <cstdlib>
#include <cstring>

#include "core/checksum.hpp"
#include "run/check_stream.hpp"
#include "stream/container.hpp"
#include "stream/labels.hpp"
#include "support/graphs.hpp"

namespace matchstream {
namespace {

void seal(std::span<std::byte> bytes) {
  StreamHeader header;
  if (bytes.size() < sizeof header) return;
  std::memcpy(&header, bytes.data(), sizeof header);
  const std::uint64_t blocks = header.block_edges != 0 ? header.blocks() : 0;
  const std::array<std::uint64_t, kSegmentKinds> counts{blocks, header.has(StreamHeader::kWeighted) ? blocks : 0,
                                                        header.label_pages, header.degree_pages,
                                                        header.version >= 3 ? UINT64_MAX : 0};
  const auto inside = [&](std::uint64_t at, std::uint64_t size) {
    return at <= bytes.size() && size <= bytes.size() - at;
  };
  StreamIndex index;
  std::uint64_t at = header.index_offset;
  for (std::size_t kind = 0; kind < kSegmentKinds; ++kind) {
    for (; index[kind].size() < counts[kind] && inside(at, sizeof(Segment)); at += sizeof(Segment)) {
      Segment& segment = index[kind].emplace_back();
      std::memcpy(&segment, &bytes[at], sizeof segment);
      if (inside(segment.offset, segment.bytes))
        segment.checksum = checksum(bytes.subspan(segment.offset, segment.bytes));
      std::memcpy(&bytes[at], &segment, sizeof segment);
    }
  }
  header.index_checksum = index_checksum(index);
  header.header_checksum = header_checksum(header);
  std::memcpy(bytes.data(), &header, sizeof header);
}

void read_stream(std::vector<std::byte> bytes) {
  seal(bytes);
  Workspace workspace({.memory = 64 * kMiB, .threads = 1});
  File file = File::scratch(workspace.tmp_dir());
  file.write(bytes);
  const Graph graph(std::make_shared<StreamFile>(std::move(file)));
  check_stream(graph.file(), workspace);
  for (const WeightedEdge& edge : testing::edges_of(graph).edges) {
    if (edge.u >= edge.v || edge.v >= graph.info().vertices || edge.weight > graph.info().max_weight) std::abort();
  }
  if (graph.info().vertices == 0) return;
  LabelTable labels(graph.file(), workspace);
  std::ignore = labels.find(labels.label(graph.info().vertices - 1), Side::right);
}

}  // namespace
}  // namespace matchstream

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const auto bytes = std::as_bytes(std::span(data, size));
  try {
    matchstream::read_stream({bytes.begin(), bytes.end()});
  } catch (const matchstream::InputError&) {  // NOLINT(bugprone-empty-catch): a refusal is a correct answer.
  }
  return 0;
}
