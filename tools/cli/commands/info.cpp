// matchstream info
#include <fmt/core.h>

#include <memory>

#include "commands.hpp"
#include "core/text.hpp"
#include "job.hpp"
#include "run/check_stream.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct InfoJob : Job {
  std::filesystem::path stream;
  bool check = false;
};

std::string describe(const StreamFile& stream, bool checked) {
  const GraphInfo& graph = stream.info();
  Summary summary;
  summary.add_graph(graph);
  summary.add("Labels", graph.text_labels ? "text" : "integers");
  if (graph.weighted) {
    summary.add("Weights",
                fmt::format("{} up to {}; {} zero or negative", graph.integer_weights ? "integers" : "real numbers",
                            format_value(graph.max_weight), format_count(graph.nonpositive_edges)));
  }
  summary.add_stream(graph);
  if (stream.header().shards > 1) {
    summary.add("Shard", fmt::format("number {} of {}, with {}", stream.header().shard, stream.header().shards,
                                     counted(graph.records, "edge")));
  }
  if (checked) summary.add("Check", "every byte is sound");
  return summary.text();
}

Status run_info(InfoJob& job) {
  File file = File::open(job.stream);  // A missing file is bad input, not a failed check.
  try {
    const StreamFile stream(std::move(file));
    if (job.check) {
      job.answered();
      Workspace workspace(job.resources());
      check_stream(stream, workspace);
    }
    const StreamHeader& header = stream.header();
    job.print(to_json(stream.info(), {{"shard", std::uint64_t{header.shard}},
                                      {"shards", std::uint64_t{header.shards}},
                                      {"checked", job.check}}),
              describe(stream, job.check));
    return Status::done;
  } catch (const InputError&) {
    if (!job.check) throw;
    report_failure("matchstream");
    return Status::check_failed;
  }
}

}  // namespace

Command info_command() {
  const auto job = std::make_shared<InfoJob>();
  return {
      .name = "info",
      .summary = "Describe a stream, and check it for damage",
      .description = "The counts, the order and the bytes per edge come from the header, at once.",
      .arguments = {stream_argument(job->stream)},
      .groups = {{"Checking",
                  {{"--check", "", "Read and check every byte; the status is 1 if any is damaged",
                    set_flag(job->check)}}},
                 job->common_options()},
      .examples = {"info graph.mes", "info graph.mes --check"},
      .run = [job](const Words&) { return run_info(*job); },
  };
}

}  // namespace matchstream::cli
