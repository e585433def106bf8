// matchstream convert
#include <memory>

#include "commands.hpp"
#include "ingest/random_weights.hpp"
#include "job.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct ConvertJob : Job {
  std::filesystem::path output;
  ConvertOptions options;
};

Status run_convert(ConvertJob& job) {
  job.writes({job.output});
  job.options.overwrite = job.force;
  job.options.resources = job.resources();
  const ConvertResult result = convert(job.input, job.output, job.options);
  Summary summary;
  summary.add_reading(result);
  summary.add_new_stream(result, job.output);
  job.print(to_json(result), summary.text());
  return Status::done;
}

}  // namespace

Command convert_command() {
  const auto job = std::make_shared<ConvertJob>();
  const Glossary weights = glossary_of("Weights", weight_kinds());
  return {
      .name = "convert",
      .summary = "Turn graph files into a compressed stream",
      .description =
          "The other commands convert their input on the way; converting once saves that time at every later run. "
          "Direction is ignored, self-loops are dropped, and a repeated edge keeps its heaviest weight; for "
          "--minimize, give --repeats min. It stays "
          "inside --memory however large the input is.",
      .arguments = {job->input_argument(true)},
      .groups = {{"Output",
                  {{"-o,--output", "FILE", "The stream to write", set_path(job->output), {}, true},
                   order_option(job->options.order,
                                "sorted (default: the smallest and fastest), input (keeps updates), or random"),
                   {"--random-weights", "KIND", "Replace any weights with seeded ones of a kind below",
                    set_text(job->options.random_weights), weights.terms()}}},
                 job->reading_options(),
                 job->common_options()},
      .glossaries = {weights},
      .examples = {"convert web.txt.gz -o web.mes --memory 1G",
                   "convert bids.csv --bipartite --columns buyer,item,price -o bids.mes"},
      .run = [job](const Words&) { return run_convert(*job); },
  };
}

}  // namespace matchstream::cli
