#include "run/opened_input.hpp"

#include "ingest/convert.hpp"
#include "ingest/stream_input.hpp"
#include "matchstream/matchstream.hpp"
#include "schedule/metered_scanner.hpp"
#include "schedule/stream_source.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

OpenedInput open_input(const Input& input, Order order, bool keep_updates, Workspace& workspace) {
  const std::optional<Graph> stream = as_stream(input);
  if (stream && !needs_rewriting(stream->info(), input.reading) && (keep_updates || !stream->info().updates))
    return {*stream};

  File scratch = File::scratch(workspace.tmp_dir());
  ConvertResult conversion = convert_to(input, scratch, order, workspace, keep_updates);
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
  MeteredScanner scanner(scheduler, "the algorithm", workspace.memory().available());
  scheduler.run(algorithm(scanner));
  return scanner.costs();
}

}  // namespace matchstream
