#include "run/opened_input.hpp"

#include <fmt/core.h>

#include "ingest/convert.hpp"
#include "matchstream/matchstream.hpp"
#include "schedule/scheduler.hpp"
#include "schedule/stream_source.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

/// Reading options that were applied when the stream was made may be repeated; others would be silently ignored.
void refuse_late_options(const StreamFile& stream, const ReadOptions& reading) {
  const char* flag = nullptr;
  if (reading.bipartite && !stream.info().bipartite) flag = "--bipartite";
  if (!reading.columns.empty()) flag = "--columns";
  if (flag == nullptr) return;
  throw UsageError(fmt::format("{} is a stream already, so {} cannot change how it is read; convert the source with it",
                               stream.file().name(), flag));
}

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

}  // namespace

OpenedInput open_input(const Input& input, Order order, bool keep_updates, Workspace& workspace) {
  const std::optional<Graph> stream = as_stream(input);
  const bool needs_magnitudes = stream && input.reading.absolute && stream->info().nonpositive_edges > 0;
  if (stream && !needs_magnitudes && (keep_updates || !stream->info().updates)) return {*stream};

  if (keep_updates && input.reading.format == "updates") order = Order::input;
  File scratch = File::scratch(workspace.tmp_dir());
  ConvertResult conversion = convert_to(input, scratch, order, workspace);
  return {Graph(std::make_shared<StreamFile>(std::move(scratch))), std::move(conversion)};
}

Graph open(const Input& input, const Resources& resources) {
  Workspace workspace(resources);
  return open_input(input, Order::sorted, true, workspace).graph;
}

Costs run(const Graph& graph, const std::function<Task(Scanner&)>& algorithm, const Resources& resources) {
  Workspace workspace(resources);
  StreamSource source(graph.file(), workspace);
  Scheduler scheduler(source, workspace);
  Client client(scheduler, "the algorithm", workspace.memory().available());
  scheduler.run(algorithm(client));
  return client.costs();
}

}  // namespace matchstream
