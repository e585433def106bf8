// matchstream estimate
#include <fmt/core.h>

#include <cmath>
#include <memory>

#include "algorithm_options.hpp"
#include "commands.hpp"
#include "core/text.hpp"
#include "job.hpp"
#include "summary.hpp"

namespace matchstream::cli {
namespace {

struct EstimateJob : Job {
  EstimateOptions options;
};

std::string describe(const EstimateResult& result) {
  Summary summary;
  const std::string condition = result.arboricity_trusted
                                    ? fmt::format(", if the arboricity is at most {}", format_count(result.arboricity))
                                    : "";
  summary.add("Estimate", fmt::format("the largest matching has {} pairs, with {} confidence{}",
                                      format_interval(result), format_share(result.confidence), condition));
  if (result.algorithm == "one-scan") {
    summary.add("Kept",
                fmt::format("{} in {}", counted(result.stored_items, "edge"), format_bytes(result.algorithm_bytes)));
  } else {
    summary.add("Statistic", fmt::format("{}, for an arboricity of at most {}",
                                         format_value(std::round(result.estimate)), format_count(result.arboricity)));
    summary.add("Sample", fmt::format("{} in {}, at a rate of {:.3g}", counted(result.stored_items, "item"),
                                      format_bytes(result.algorithm_bytes), result.sampling_rate));
  }
  if (result.vertices > 0) {
    summary.add_graph({.vertices = result.vertices, .edges = result.edges});
  } else {
    summary.add("Graph", counted(result.edges, "edge"));  // A pipe's vertices are not counted.
  }
  summary.add("Algorithm", describe_algorithm(result));
  summary.add_costs(result, result.conversion);
  return summary.text();
}

Status run_estimate(EstimateJob& job) {
  job.options.resources = job.resources();
  const EstimateResult result = estimate(job.input, job.options);
  job.print(to_json(result), describe(result), result.notes);
  return Status::done;
}

}  // namespace

Command estimate_command() {
  const auto job = std::make_shared<EstimateJob>();
  Parameters& parameters = job->options.parameters;
  return {
      .name = "estimate",
      .summary = "Estimate the size of the largest matching in one pass",
      .description =
          "By default it gives an interval that is certain, and never wider than a factor of 2, in 10 bytes per "
          "vertex. The papers' estimators keep a small sample and nothing per vertex; their intervals widen with the "
          "arboricity. With --arboricity, text on stdin is estimated as it arrives.",
      .arguments = {job->input_argument(true)},
      .groups = {{"Goal",
                  {{"-a,--algorithm", "NAME",
                    "One of those below (default: one-scan; good-edges with --arboricity, or in little memory)",
                    set_text(job->options.algorithm), algorithm_choices({Goal::estimate})},
                   arboricity_option(parameters),
                   {"--epsilon", "E", "The relative error of the sampling; less takes more memory",
                    set_real(parameters.epsilon, kEpsilonRange)},
                   paper_constants_option(parameters)}},
                 job->reading_options(),
                 job->common_options()},
      .glossaries = algorithm_lists({Goal::estimate}),
      .examples = {"estimate graph.mes", "estimate roads.mes --arboricity 3",
                   "estimate - --arboricity 3 --epsilon 0.05 < roads.txt"},
      .run = [job](const Words&) { return run_estimate(*job); },
  };
}

}  // namespace matchstream::cli
