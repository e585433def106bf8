#include "run/check_stream.hpp"

#include <vector>

#include "matchstream/error.hpp"
#include "schedule/metered_scanner.hpp"
#include "schedule/stream_source.hpp"
#include "stream/labels.hpp"
#include "stream/lone_vertices.hpp"

namespace matchstream {
namespace {

Task decode_every_block(Scanner& scanner) {
  const bool complete = co_await scanner.scan([](const EdgeBlock&) {}, {.weights = true, .parallel = true});
  if (!complete) throw Interrupted();
}

}  // namespace

void check_stream(const StreamFile& stream, Workspace& workspace) {
  StreamSource source(stream, workspace);
  Scheduler scheduler(source, workspace);
  MeteredScanner scanner(scheduler, "the check", 0);
  scheduler.run(decode_every_block(scanner));

  if (stream.header().label_pages != 0) for_each_label(stream, [](Vertex, std::string_view) {});
  read_lone_vertices(stream, [](std::uint64_t) {});
  SegmentReader reader(stream);
  std::vector<std::uint32_t> degrees(kBlockEdges);
  for (std::size_t page = 0; page < stream.header().degree_pages; ++page) reader.degrees(page, degrees.data());
}

}  // namespace matchstream
