// Reads a stream file into a spool, or into batches of labelled edges.
#include "ingest/stream_input.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "matchstream/algorithm.hpp"
#include "matchstream/error.hpp"
#include "stream/labels.hpp"
#include "stream/stream_file.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

class StreamNumbering final : public Numbering {
 public:
  explicit StreamNumbering(const StreamFile& stream) : stream_(&stream) {
    vertices = stream.info().vertices;
    left_vertices = stream.info().left_vertices;
    text_labels = stream.info().text_labels;
  }

  void translate(const CodedEdges& /*edges*/) override {}
  void visit_labels(const std::function<void(const Label&)>& visit) const override {
    for_each_label(*stream_, [&](Vertex /*vertex*/, std::string_view text) {
      visit(text_labels ? Label(text) : Label(canonical_integer(text).value()));
    });
  }

 private:
  const StreamFile* stream_;
};

/// Shows the stream's records as the options ask. A conversion is no pass of an algorithm, so it needs no scheduler.
void read_records(const StreamFile& stream, const ReadOptions& reading, Workspace& workspace,
                  const std::function<void(const EdgeBlock&)>& visit) {
  const GraphInfo& graph = stream.info();
  workspace.require(kWorkerBytes + stream.index_bytes(), "reading " + stream.file().name());
  const Charge buffers(workspace.memory(), kWorkerBytes + stream.index_bytes());
  SegmentReader reader(stream);
  std::vector<Vertex> u(kBlockEdges);
  std::vector<Vertex> v(kBlockEdges);
  std::vector<double> weight(kBlockEdges, 1);
  std::vector<std::uint8_t> deleted(kBlockEdges);
  for (std::uint64_t block = 0; block < stream.header().blocks(); ++block) {
    workspace.throw_if_cancelled();
    workspace.report({.stage = "read", .done = block * stream.header().block_edges, .total = graph.records});
    std::size_t count = reader.edges(block, u.data(), v.data(), deleted.data());
    if (graph.weighted) reader.weights(block, weight.data());
    if (reading.absolute || reading.drop_zeros) {
      for (std::size_t i = 0, all = std::exchange(count, 0); i < all; ++i) {
        u[count] = u[i];
        v[count] = v[i];
        deleted[count] = deleted[i];
        weight[count] = reading.absolute ? std::abs(weight[i]) : weight[i];
        count += !reading.drop_zeros || weight[count] != 0;
      }
    }
    visit({.u = {u.data(), count},
           .v = {v.data(), count},
           .weight = {weight.data(), graph.weighted ? count : 0},
           .deleted = {deleted.data(), graph.updates ? count : 0}});
  }
}

/// Reading options that were applied when the stream was made may be repeated; others would be silently ignored.
void refuse_late_options(const StreamFile& stream, const ReadOptions& reading) {
  const char* flag = nullptr;
  if (reading.bipartite && !stream.info().bipartite) flag = "`bipartite=true`";
  if (reading.no_bipartite && stream.info().bipartite) flag = "`bipartite=false`";
  if (!reading.columns.empty()) flag = "`columns`";
  if (flag == nullptr) return;
  throw UsageError(fmt::format("{} is a stream already, so {} cannot change how it is read; convert the source with it",
                               stream.file().name(), flag));
}

}  // namespace

std::optional<Graph> as_stream(const Input& input) {
  std::optional<Graph> graph = input.graph;
  if (input.files.size() == 1 && StreamFile::is_stream(input.files[0])) {
    graph.emplace(std::make_shared<StreamFile>(File::open(input.files[0])));
  }
  if (!graph) return graph;
  const StreamFile& stream = graph->file();
  if (stream.header().shards > 1) {
    throw InputError(fmt::format("{} is one of {} shards; give the whole stream, or all shards to matchstream-mpi",
                                 stream.file().name(), stream.header().shards));
  }
  refuse_late_options(stream, input.reading);
  return graph;
}

StagedGraph stage_stream(const StreamFile& stream, const ReadOptions& reading, Workspace& workspace) {
  auto spool = std::make_unique<Spool>(workspace, workspace.memory().available() / 8);
  spool->widen(stream.info().weighted, stream.info().updates);
  read_records(stream, reading, workspace, [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) {
      spool->add(block.u[i], block.v[i], block.weight.empty() ? 1 : block.weight[i],
                 !block.deleted.empty() && block.deleted[i] != 0);
    }
  });
  auto mentions = std::make_unique<Mentions>(workspace);
  mentions->add(stream);
  return {.spool = std::move(spool),
          .numbering = std::make_unique<StreamNumbering>(stream),
          .mentions = std::move(mentions),
          .bipartite = stream.info().bipartite,
          .knows_merging = stream.header().version >= 2,
          .merged_by = stream.header().merged_by()};
}

void read_stream(const StreamFile& stream, const ReadOptions& reading, Workspace& workspace, Account& memory,
                 const ConsumeEdges& consume) {
  constexpr std::size_t kBatch = 64;
  std::optional<LabelTable> labels;
  {
    // The table sizes itself by what is free, so all that is not meant for it is taken for a moment.
    const std::uint64_t share = memory.available() - std::min(memory.available(), kWorkerBytes + stream.index_bytes());
    const std::uint64_t free = workspace.memory().available();
    const Charge others(workspace.memory(), free - std::min(free, std::max(share, 3 * kMiB)));
    labels.emplace(stream, workspace);
  }
  std::vector<std::string> names(2 * kBatch);
  std::vector<std::string_view> views(2 * kBatch);
  read_records(stream, reading, workspace, [&](const EdgeBlock& block) {
    for (std::size_t first = 0; first < block.size(); first += kBatch) {
      const std::size_t count = std::min(kBatch, block.size() - first);
      for (std::size_t i = 0; i < count; ++i) {
        views[i] = names[i] = labels->label(block.u[first + i]);
        views[kBatch + i] = names[kBatch + i] = labels->label(block.v[first + i]);
      }
      consume({.u_text = {views.data(), count},
               .v_text = {views.data() + kBatch, count},
               .weight = block.weight.empty() ? block.weight : block.weight.subspan(first, count),
               .deleted = block.deleted.empty() ? block.deleted : block.deleted.subspan(first, count),
               .bipartite = stream.info().bipartite,
               .file = stream.file().name()});
    }
  });
}

}  // namespace matchstream
