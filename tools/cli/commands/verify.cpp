// matchstream verify
#include <fmt/core.h>

#include <memory>

#include "algorithm_options.hpp"
#include "commands.hpp"
#include "job.hpp"
#include "summary.hpp"
#include "values.hpp"

namespace matchstream::cli {
namespace {

struct VerifyJob : Job {
  std::filesystem::path pairs;
  VerifyOptions options;
};

std::string describe(const Answer<VerifyResult>& answer, const VerifyOptions& options) {
  const VerifyResult& result = answer.result;
  const bool weighted = options.weighted || options.goal.largest || options.goal.minimize;
  const std::string total = options.goal.minimize ? " and total cost " : " and total weight ";
  Summary summary;
  if (result.valid) {
    summary.add("Valid", fmt::format("yes: a matching of {}{}", counted(result.size, "pair"),
                                     weighted ? total + format_total(result.weight, result.exact_weight) : ""));
    summary.add("Maximal", result.maximal ? "yes: no edge can simply be added" : "no: an edge could be added");
    const double value = weighted ? result.weight : static_cast<double>(result.size);
    std::string quality = "not checked: that takes a --certificate";
    if (result.upper_bound) quality = describe_quality(weighted, result.optimal, value, *result.upper_bound);
    if (result.size_bound) quality = describe_quality(GoalOutcome(result));
    summary.add("Quality", quality + describe_tolerance(result.optimal, result.tolerance));
  } else {
    summary.add("Valid", "NO");
    for (const std::string& problem : result.problems) summary.add("Problem", problem);
  }
  summary.add_costs(result, result.conversion);
  summary.add_ranks(answer.ranks);
  return summary.text();
}

Status run_verify(VerifyJob& job, const VerifyRunner& runner) {
  job.options.resources = job.resources();
  const Answer<VerifyResult> answer = runner(job.input, job.pairs, job.options);
  if (answer.result.valid) job.answered();
  if (answer.print) job.print(to_json(answer.result, answer.ranks), describe(answer, job.options), answer.result.notes);
  return answer.result.valid ? Status::done : Status::check_failed;
}

}  // namespace

Command verify_command(VerifyRunner runner) {
  const auto job = std::make_shared<VerifyJob>();
  std::vector<Option> goals = goal_options(job->options.goal);
  goals.insert(goals.begin(),
               {"--weighted", "", "Judge the total weight, not the size", set_flag(job->options.weighted)});
  goals.push_back({"--certificate", "FILE", "The proof that `match --certificate` wrote, for the same goal",
                   set_path(job->options.certificate_file)});
  return {
      .name = "verify",
      .summary = "Check a matching, and its proof, in one pass",
      .description =
          "It checks that the pairs are edges of the graph and share no vertex, and tells whether an edge could be "
          "added. With a certificate it recomputes the bound on the optimum, using none of the solvers' code. The "
          "status is 1 if a check fails.",
      .arguments = {job->input_argument(false),
                    {"PAIRS", "The matching, as `match -o` writes it", set_path(job->pairs)}},
      .groups = {{"Goal", goals}, job->reading_options(), job->common_options()},
      .examples = {"verify graph.mes pairs.tsv", "verify graph.mes pairs.tsv --weighted --certificate proof.txt"},
      .run = [job, runner = std::move(runner)](const Words&) { return run_verify(*job, runner); },
  };
}

}  // namespace matchstream::cli
