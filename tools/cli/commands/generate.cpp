// matchstream generate
#include "generate/generate.hpp"

#include <memory>

#include "commands.hpp"
#include "ingest/random_weights.hpp"
#include "job.hpp"
#include "stream/layout.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct GenerateJob : Job {
  std::filesystem::path output;
  GenerateOptions options;
};

Status run_generate(GenerateJob& job) {
  job.writes({job.output});
  job.options.overwrite = job.force;
  job.options.resources = job.resources();
  const GenerateResult result = generate(job.options, job.output);
  Summary summary;
  if (result.optimum) summary.add("Optimum", counted(*result.optimum, "pair") + ", by construction");
  summary.add_new_stream(result, job.output);
  job.print(to_json(result), summary.text(), result.notes);
  return Status::done;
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
                   {"--scale", "S", "Or 2^S vertices", set_count(options.scale, 1, 31)},
                   {"--edges", "M", "How many edges to draw, before loops and repeats go", set_count(options.edges, 1)},
                   {"--edges-per-vertex", "K", "Or K for each vertex (default: 16)",
                    set_real(options.edges_per_vertex, {0, 0x1p31, true})},
                   {"--weights", "KIND", "One of those below (default: none)", set_text(options.weights),
                    weights.terms()},
                   {"--deletions", "D",
                    "For each edge, D random ones are also inserted, and later deleted. The order is then as drawn",
                    [&options](const std::string& text) { options.deletions = parse_real(text, {}); }},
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
