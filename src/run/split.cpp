#include "run/split.hpp"

#include <fmt/core.h>

#include <deque>

#include "core/output_file.hpp"
#include "matchstream/error.hpp"
#include "run/opened_input.hpp"
#include "schedule/stream_source.hpp"
#include "stream/container.hpp"

namespace matchstream {
namespace {

/// Segments are copied as they are, so no edge is decoded.
/// One of `count` equal runs of blocks.
struct Share {
  unsigned index = 0;
  unsigned count = 1;

  [[nodiscard]] std::uint64_t first(std::uint64_t blocks) const { return blocks * index / count; }
  [[nodiscard]] std::uint64_t end(std::uint64_t blocks) const { return blocks * (index + 1) / count; }
};

void write_shard(const StreamFile& stream, Share share, const File& out, Workspace& workspace) {
  SegmentReader reader(stream);
  ContainerWriter container(out, workspace.memory());
  const auto copy = [&](SegmentKind kind, std::size_t number) {
    workspace.throw_if_cancelled();
    container.append(kind, reader.read(kind, number), stream.segments(kind)[number].items);
  };

  StreamHeader header = stream.header();
  const std::uint64_t blocks = header.blocks();
  header.shard = share.index;
  header.shards = share.count;
  header.first_record = share.first(blocks) * header.block_edges;
  header.records = 0;
  for (std::uint64_t block = share.first(blocks); block < share.end(blocks); ++block) {
    copy(kEdgeBlock, block);
    if (stream.info().weighted) copy(kWeightBlock, block);
    header.records += stream.segments(kEdgeBlock)[block].items;
    workspace.report({.stage = "split", .done = header.first_record + header.records, .total = header.edges});
  }
  for (const SegmentKind kind : {kLabelPage, kDegreePage, kLonePage}) {
    for (std::size_t page = 0; page < stream.segments(kind).size(); ++page) copy(kind, page);
  }
  container.finish(header);
}

}  // namespace

std::vector<std::filesystem::path> split_stream(const Input& input, const std::filesystem::path& prefix,
                                                unsigned shards, bool overwrite, Workspace& workspace) {
  if (shards == 0 || shards > kMaxShards) throw UsageError(fmt::format("`shards` must be from 1 to {}", kMaxShards));
  std::vector<std::filesystem::path> paths;
  std::deque<OutputFile> outputs;
  for (unsigned i = 0; i < shards; ++i) {
    outputs.emplace_back(paths.emplace_back(fmt::format("{}.{}.mes", prefix.string(), i)), overwrite, input.files);
  }
  const Graph graph = open_input(input, Order::sorted, false, workspace).graph;
  for (unsigned i = 0; i < shards; ++i) write_shard(graph.file(), {i, shards}, outputs[i].file(), workspace);
  for (OutputFile& output : outputs) output.commit();
  return paths;
}

}  // namespace matchstream
