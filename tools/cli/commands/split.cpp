// matchstream split
#include "run/split.hpp"

#include <memory>

#include "commands.hpp"
#include "job.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct SplitJob : Job {
  std::filesystem::path stream;
  std::filesystem::path prefix;
  unsigned shards = 0;
};

Status run_split(SplitJob& job) {
  job.answered();
  Workspace workspace(job.resources());
  Summary summary;
  std::vector<std::string> names;
  for (const std::filesystem::path& file : split_stream(job.stream, job.prefix, job.shards, job.force, workspace)) {
    summary.add_output("shard " + std::to_string(names.size()), file);
    names.push_back(file.string());
  }
  job.print(to_json(std::vector<JsonField>{{"files", names}}), summary.text());
  return Status::done;
}

}  // namespace

Command split_command() {
  const auto job = std::make_shared<SplitJob>();
  return {
      .name = "split",
      .summary = "Cut a stream into shards for a cluster",
      .description =
          "Each shard holds a share of the edges, for one rank of matchstream-mpi to read from a local disk.",
      .arguments = {stream_argument(job->stream)},
      .groups = {{"Output",
                  {{"--shards", "N", "How many", set_count(job->shards, 1, kMaxShards), {}, true},
                   {"-o,--output",
                    "PREFIX",
                    "They are named PREFIX.0.mes, PREFIX.1.mes, ...",
                    set_path(job->prefix),
                    {},
                    true}}},
                 job->common_options()},
      .examples = {"split graph.mes --shards 4 -o graph"},
      .run = [job](const Words&) { return run_split(*job); },
  };
}

}  // namespace matchstream::cli
