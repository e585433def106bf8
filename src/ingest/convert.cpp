// A conversion from end to end: read and relabel the edges, then sort and write them.
#include "ingest/convert.hpp"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "core/output_file.hpp"
#include "ingest/bytes/parts.hpp"
#include "ingest/stream_input.hpp"
#include "ingest/write_graph.hpp"
#include "matchstream/matchstream.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kLeastMemory = 15 * kMiB;

/// Small allocations stay in the heap when freed, where they would count against the budget of what comes next.
void trim_heap() {
#ifdef __GLIBC__
  malloc_trim(0);
#endif
}

ConvertResult convert_staged(const std::function<StagedGraph()>& stage, const File& out, Order order,
                             Workspace& workspace, bool keep_updates = false) {
  workspace.require(kLeastMemory, "converting");
  const double started = workspace.seconds();
  StagedGraph staged = stage();
  if (keep_updates && staged.spool->updates()) order = Order::input;
  ConvertResult result = write_graph(std::move(staged), out, order, workspace);
  trim_heap();
  result.seconds = workspace.seconds() - started;
  result.peak_rss_bytes = peak_rss_bytes();
  return result;
}

template <class Produce>
StagedGraph stage_edges(const Produce& produce, bool bipartite, bool is_plain_text, Workspace& workspace) {
  const std::uint64_t memory = workspace.memory().available();
  const std::uint64_t reader_bytes = is_plain_text ? std::min(kPlainTextBytes, memory / 2) : memory / 2;
  Stager stager(workspace, memory, reader_bytes, bipartite);
  Account reader_memory("reading the input", reader_bytes, &workspace.memory());
  produce(
      reader_memory, [&](const RawEdges& edges) { stager.add(edges); },
      [&](const RawEdges& edges, std::span<std::uint32_t> codes) { return stager.look_up(edges, codes); },
      stager.mentions());
  trim_heap();
  return stager.finish();
}

Reading reading_of(const StreamFile& stream) { return {.file = stream.file().name(), .format = "mes"}; }

/// Streams are read here; each run of other files goes to the readers as one input.
std::vector<Reading> read_all(const Input& input, Workspace& workspace, Account& memory, const ConsumeEdges& consume,
                              const LookUpLabels& look_up, Mentions& mentions) {
  for (const Side side : {Side::left, Side::right}) {
    const DeclaredVertices& declared = input.declared[static_cast<unsigned>(side)];
    const Side taken = input.reading.bipartite ? side : Side::left;
    mentions.declare(taken, 0, declared.count);
    for (const std::string& label : declared.labels) mentions.add(label, taken);
  }
  if (input.files.empty()) return read_edges(input, workspace, memory, consume, {}, &mentions);
  const bool has_one_population = !input.reading.bipartite && std::ranges::any_of(input.files, [](const auto& file) {
    return StreamFile::is_stream(file) && !StreamFile(File::open(file)).info().bipartite;
  });
  std::vector<Reading> readings;
  for (auto next = input.files.begin(); next != input.files.end();) {
    const auto stream_at = std::find_if(next, input.files.end(), StreamFile::is_stream);
    if (stream_at == next) {
      const StreamFile stream(File::open(*next++));
      readings.push_back(reading_of(stream));
      read_stream(stream, input.reading, workspace, memory, consume);
      mentions.add(stream);
      for_each_label(stream, [&](Vertex v, std::string_view label) {
        mentions.add(label, static_cast<Side>(stream.info().bipartite && v >= stream.info().left_vertices));
      });
    } else {
      Input others(std::vector(std::exchange(next, stream_at), stream_at), input.reading);
      others.reading.no_bipartite |= has_one_population;
      std::ranges::move(read_edges(others, workspace, memory, consume, look_up, &mentions),
                        std::back_inserter(readings));
    }
  }
  return readings;
}

}  // namespace

ConvertResult convert_edges(const ProduceEdges& produce, const File& out, Order order, Workspace& workspace) {
  const auto only_produce = [&](Account& memory, const ConsumeEdges& consume, const LookUpLabels&, Mentions&) {
    produce(memory, consume);
  };
  return convert_staged([&] { return stage_edges(only_produce, false, false, workspace); }, out, order, workspace);
}

ConvertResult convert_to(const Input& input, const File& out, Order order, Workspace& workspace, bool keep_updates,
                         const std::optional<RandomWeights>& random_weights) {
  const std::optional<Graph> stream = as_stream(input);
  std::vector<Reading> readings;
  const auto produce = [&](Account& memory, const ConsumeEdges& consume, const LookUpLabels& look_up,
                           Mentions& mentions) {
    readings = read_all(input, workspace, memory, consume, look_up, mentions);
  };
  const auto stage = [&] {
    if (stream) {
      readings.push_back(reading_of(stream->file()));
      return stage_stream(stream->file(), input.reading, workspace);
    }
    StagedGraph staged = stage_edges(produce, input.reading.bipartite, is_plain_text(input), workspace);
    staged.repeats = input.reading.repeats.value_or(Repeats::max);
    staged.knows_merging = staged.repeats != Repeats::max || std::ranges::none_of(input.files, StreamFile::is_stream);
    return staged;
  };
  const auto stage_and_weigh = [&] {
    StagedGraph staged = stage();
    if (!random_weights) return staged;
    staged.random_weights = random_weights;
    staged.repeats = Repeats::max;
    staged.knows_merging = true;
    staged.merged_by.reset();
    return staged;
  };
  ConvertResult result = convert_staged(stage_and_weigh, out, order, workspace, keep_updates);
  for (const Reading& reading : readings) {
    for (const std::string& note : reading.notes) {
      if (std::ranges::find(result.notes, note) == result.notes.end()) result.notes.push_back(note);
    }
  }
  result.readings = std::move(readings);
  return result;
}

// A forbidden pair is a record of infinite weight, which cancels the edge in the sort.
void copy_without(const StreamFile& stream, const SpoolOf<Edge>& pairs, const File& out, Workspace& workspace) {
  const auto stage = [&] {
    StagedGraph staged = stage_stream(stream, {}, workspace);
    if (!stream.info().weighted) staged.random_weights.emplace("none", 0);
    staged.spool->widen(true, false);
    pairs.for_each([&](Edge pair) { staged.spool->add(pair.u, pair.v, HUGE_VAL, false); });
    return staged;
  };
  convert_staged(stage, out, stream.info().order == Order::sorted ? Order::sorted : Order::input, workspace);
}

ConvertResult convert(const Input& input, const std::filesystem::path& output, const ConvertOptions& options) {
  Workspace workspace(options.resources);
  std::vector<std::filesystem::path> inputs = files_behind(input.files, input.reading.member);
  if (input.graph) inputs.emplace_back(input.graph->file().file().name());
  std::optional<RandomWeights> weights;
  if (!options.random_weights.empty()) weights.emplace(options.random_weights, workspace.seed());
  OutputFile out(output, options.overwrite, inputs);
  ConvertResult result = convert_to(input, out.file(), options.order, workspace, false, weights);
  out.commit();
  result.seconds = workspace.seconds();
  return result;
}

}  // namespace matchstream
