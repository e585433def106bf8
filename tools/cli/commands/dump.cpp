// matchstream dump
#include "export/dump.hpp"

#include <memory>

#include "commands.hpp"
#include "core/output_file.hpp"
#include "job.hpp"
#include "process.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct DumpJob : Job {
  std::filesystem::path stream;
  std::filesystem::path output = "-";
  DumpFormat format = DumpFormat::text;
};

Status run_dump(DumpJob& job) {
  job.writes({job.output});
  const Graph graph = open_stream(job.stream);
  OutputFile output(job.output, job.force, {&job.stream, 1});
  const bool to_stdout = names_stdout(job.output);
  if (to_stdout && stdout_is_terminal() && job.format != DumpFormat::text && job.format != DumpFormat::mtx) {
    throw UsageError("binary pairs are not for a terminal; name a file with -o");
  }
  Resources resources = job.resources();
  if (to_stdout) resources.on_progress = nullptr;  // The terminal shows the edges, or their reader's progress.
  Workspace workspace(resources);
  const std::vector<std::string> notes = dump(graph, job.format, output.file(), workspace);
  output.commit();

  Summary summary;
  summary.add_output(counted(graph.info().records, graph.info().updates ? "update" : "edge"), job.output);
  job.print(to_json(graph.info(), {{"notes", notes}}), summary.text(), notes);
  return Status::done;
}

}  // namespace

Command dump_command() {
  const auto job = std::make_shared<DumpJob>();
  // In the order of DumpFormat.
  const Glossary formats{"Formats",
                         {{"text", "Tab-separated labels and weights, a line per edge; updates start with + or -"},
                          {"mtx", "Matrix Market"},
                          {"bin32", "Pairs of little-endian unsigned 32-bit integers"},
                          {"bin64", "The same with 64 bits"},
                          {"bin32w", "As bin32, each pair followed by its weight as a float64"},
                          {"bin64w", "As bin64, likewise"}}};
  const auto set_format = [&format = job->format, names = formats.terms()](const std::string& name) {
    format = static_cast<DumpFormat>(parse_choice(name, names));
  };
  return {
      .name = "dump",
      .summary = "Print a stream's edges",
      .description = "The edges come in the stream's order with their original labels, and `convert` reads them back.",
      .arguments = {stream_argument(job->stream)},
      .groups = {{"Output",
                  {{"-o,--output", "FILE", "Where to write them (default: stdout)", set_path(job->output)},
                   {"--format", "NAME", "One of those below (default: text)", set_format, formats.terms()}}},
                 job->common_options()},
      .glossaries = {formats},
      .examples = {"dump graph.mes | head", "dump graph.mes --format mtx -o graph.mtx"},
      .run = [job](const Words&) { return run_dump(*job); },
  };
}

}  // namespace matchstream::cli
