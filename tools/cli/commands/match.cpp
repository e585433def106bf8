// matchstream match
#include <fmt/core.h>

#include <memory>

#include "algorithm_options.hpp"
#include "commands.hpp"
#include "job.hpp"
#include "process.hpp"
#include "summary.hpp"

namespace matchstream::cli {
namespace {

struct MatchJob : Job {
  MatchOptions options;
};

std::string_view explain_stop(std::string_view reason) {
  if (reason == "epsilon") return "on proving that it is within --epsilon of the optimum";
  if (reason == "stalled") return "because further passes found nothing better";
  if (reason == "max-passes") return "at --max-passes; more passes may do better";
  if (reason == "time-limit") return "at --time-limit; more time may do better";
  if (reason == "memory") return "at the limit of --memory; more may do better";
  if (reason == "scratch") return "when scratch failed; another --tmp-dir may do better";
  if (reason == "interrupted") return "when interrupted; this is the best matching so far";
  return {};
}

std::string describe(const Answer<MatchResult>& answer, const MatchOptions& options) {
  const MatchResult& result = answer.result;
  Summary summary;
  std::string matching = counted(result.size, "pair");
  if (result.weighted) {
    matching += (result.lower_bound ? " of total cost " : " of total weight ") +
                format_total(result.weight, result.exact_weight);
  }
  summary.add("Matching", matching);
  const std::string quality =
      result.size_bound ? describe_quality(GoalOutcome(result))
                        : describe_quality(result.weighted, result.optimal, result.value(), result.upper_bound);
  summary.add("Quality", quality + describe_tolerance(result.optimal, result.tolerance));
  if (result.perfect) summary.add("Perfect", *result.perfect ? "yes" : "NO");
  if (const auto missing = result.short_of_minimums) summary.add("Minimums", *missing == 0 ? "met" : "NOT met");
  if (const auto why = explain_stop(result.stop_reason); !why.empty()) summary.add("Stopped", why);
  summary.add_graph({.vertices = result.vertices, .edges = result.edges});
  if (result.unusable_edges > 0) {
    summary.add("", fmt::format("{} unusable for having a zero or negative weight (--abs takes magnitudes)",
                                counted(result.unusable_edges, "edge is", "edges are")));
  }
  summary.add("Algorithm", describe_algorithm(result));
  summary.add_costs(result, result.conversion);
  summary.add_output("the pairs", options.pairs_file);
  summary.add_output("the certificate", options.certificate_file);
  summary.add_output("the vertex cover", options.cover_file);
  summary.add_output("the prices", options.prices_file);
  summary.add_ranks(answer.ranks);
  return summary.text();
}

Status run_match(MatchJob& job, const MatchRunner& runner) {
  MatchOptions& options = job.options;
  job.writes(
      {options.pairs_file, options.certificate_file, options.cover_file, options.prices_file, options.checkpoint_file});
  options.overwrite = job.force;
  options.resources = job.resources();
  const Answer<MatchResult> answer = runner(job.input, options);
  if (answer.print) job.print(to_json(answer.result, answer.ranks), describe(answer, options), answer.result.notes);
  if (answer.result.stop_reason == "interrupted") return Status::interrupted;
  if (answer.result.perfect.value_or(true) && answer.result.short_of_minimums.value_or(0) == 0) return Status::done;
  for (const std::string& note : answer.result.notes) {
    const bool says_why = note.starts_with("No perfect") || note.starts_with("The minimums");
    if (says_why && answer.print && job.is_quiet()) print_err(note + "\n");
  }
  return Status::check_failed;
}

}  // namespace

Command match_command(MatchRunner runner) {
  const auto job = std::make_shared<MatchJob>();
  MatchOptions& options = job->options;
  std::vector<Option> goals = goal_options(options.goal);
  goals.insert(goals.begin(), weighted_option(options.weighted));
  return {
      .name = "match",
      .summary = "Find the largest, the heaviest or the cheapest matching",
      .description =
          "A matching is a set of edges of which no two share a vertex. The edges stay on disk and are read in a few "
          "passes. By default the result is the exact optimum; every result comes with a proven bound on the optimum. "
          "Ctrl-C ends the run with the best matching so far.",
      .arguments = {job->input_argument(true)},
      .groups =
          {{"Goal", goals},
           {"Effort",
            {{"-a,--algorithm", "NAME", "One of those below (default: certified, or certified-weighted)",
              set_text(options.algorithm), algorithm_choices({Goal::size, Goal::weight})},
             {"--epsilon", "E", "Settle for less, in fewer passes: 0.01 is about 1% less than the algorithm's best",
              set_real(options.parameters.epsilon, kEpsilonRange)},
             max_passes_option(options.parameters),
             time_limit_option(options.parameters),
             passes_only_option(options.parameters)}},
           {"Files",
            {{"-o,--output", "FILE", "Write the pairs, one per line. - is stdout, and moves the summary to stderr",
              set_path(options.pairs_file)},
             {"--certificate", "FILE", "Write the proof of the bound, for `verify`",
              set_path(options.certificate_file)},
             {"--cover", "FILE", "Write a minimum vertex cover of a bipartite graph", set_path(options.cover_file)},
             {"--prices", "FILE", "Write each vertex's dual price, for a weighted goal", set_path(options.prices_file)},
             {"--initial", "FILE", "Start from these pairs, as far as the graph has them",
              set_path(options.initial_file)},
             {"--checkpoint", "FILE", "Save progress between passes; the same command then goes on from there",
              set_path(options.checkpoint_file)}}},
           tuning_options(options.parameters),
           job->reading_options(),
           job->common_options()},
      .glossaries = algorithm_lists({Goal::size, Goal::weight}),
      .examples = {"match graph.txt.gz -o pairs.tsv", "match graph.mes --weighted --memory 4G --certificate proof.txt",
                   "match costs.csv --format matrix --minimize --capacity 1,3 -o pairs.tsv",
                   "match graph.mes --epsilon 0.01 --max-passes 5 --json"},
      .run = [job, runner = std::move(runner)](const Words&) { return run_match(*job, runner); },
  };
}

}  // namespace matchstream::cli
