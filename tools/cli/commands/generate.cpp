// matchstream generate
#include "generate/generate.hpp"

#include <fmt/core.h>

#include <cmath>
#include <memory>

#include "commands.hpp"
#include "core/output_file.hpp"
#include "job.hpp"
#include "stream/writer.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct GenerateJob : Job {
  std::filesystem::path output;
  std::optional<unsigned> scale;
  std::optional<double> edges_per_vertex;
  GenerateOptions options;
};

GenerateOptions sized_options(const GenerateJob& job) {
  GenerateOptions options = job.options;
  if (job.scale.has_value() == (options.vertices > 0)) throw UsageError("give either --vertices or --scale");
  if (job.scale) options.vertices = std::uint64_t{1} << *job.scale;
  if (job.edges_per_vertex) {
    if (options.edges > 0) throw UsageError("give either --edges or --edges-per-vertex, not both");
    options.edges =
        static_cast<std::uint64_t>(std::ceil(*job.edges_per_vertex * static_cast<double>(options.vertices)));
  }
  return options;
}

Status run_generate(GenerateJob& job) {
  const GenerateOptions options = sized_options(job);
  job.writes({job.output});
  OutputFile output(job.output, job.force);
  if (!output.file().is_regular()) throw UsageError("a stream must be written to a file, not to a pipe or a device");
  Workspace workspace(job.resources());
  const GenerateResult result = generate(options, output.file(), workspace);
  output.commit();

  Summary summary;
  std::vector<JsonField> fields{{"family", options.family}, {"seed", workspace.seed()},
                                {"loops", result.loops},    {"repeats", result.repeats},
                                {"notes", result.notes},    {"peak_rss_bytes", result.peak_rss_bytes},
                                {"seconds", result.seconds}};
  if (result.optimum) {
    fields.emplace_back("optimum", *result.optimum);
    summary.add("Optimum", counted(*result.optimum, "pair") + ", by construction");
  }
  summary.add_new_stream(result, job.output);
  job.print(to_json(result.graph, fields), summary.text(), result.notes);
  return Status::done;
}

Glossary glossary_of(const std::string& title, std::span<const GenerateChoice> choices) {
  Glossary glossary{title, {}};
  for (const GenerateChoice& choice : choices) {
    glossary.entries.push_back({std::string(choice.name), std::string(choice.summary)});
  }
  return glossary;
}

}  // namespace

Command generate_command() {
  const auto job = std::make_shared<GenerateJob>();
  GenerateOptions& options = job->options;
  const Glossary families = glossary_of("Families", graph_families());
  const Glossary weights = glossary_of("Weights", weight_kinds());
  return {
      .name = "generate",
      .summary = "Write a synthetic graph of any size as a stream",
      .description = "The graph depends only on these options and the seed.",
      .arguments = {{"FAMILY", "One of those below", set_text(options.family), false, families.terms()}},
      .groups = {{"Graph",
                  {{"--vertices", "N", "How many vertices; those that get no edge are left out",
                    set_count(options.vertices, 2, kMaxVertices)},
                   {"--scale", "S", "Or 2^S vertices", set_count(job->scale, 1, 31)},
                   {"--edges", "M", "How many edges to draw, before loops and repeats go", set_count(options.edges, 1)},
                   {"--edges-per-vertex", "K", "Or K for each vertex (default: 16)",
                    set_real(job->edges_per_vertex, {0, 0x1p31, true})},
                   {"--weights", "KIND", "One of those below (default: none)", set_text(options.weights),
                    weights.terms()},
                   order_option(options.order, "sorted (default), input (as drawn), or random"),
                   {"-o,--output", "FILE", "The stream to write", set_path(job->output), {}, true}}},
                 job->common_options()},
      .glossaries = {families, weights},
      .examples = {"generate rmat --scale 20 --edges-per-vertex 16 -o rmat.mes",
                   "generate uniform --vertices 1e6 --edges 1e8 --weights uniform --order random -o big.mes"},
      .run = [job](const Words&) { return run_generate(*job); },
  };
}

}  // namespace matchstream::cli
