// matchstream verify
#include <fmt/core.h>

#include <memory>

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

std::string describe(const Answer<VerifyResult>& answer, bool weighted) {
  const VerifyResult& result = answer.result;
  Summary summary;
  if (result.valid) {
    summary.add("Valid",
                fmt::format("yes: a matching of {}{}", counted(result.size, "pair"),
                            weighted ? " and total weight " + format_total(result.weight, result.exact_weight) : ""));
    summary.add("Maximal", result.maximal ? "yes: no edge can simply be added" : "no: an edge could be added");
    const double value = weighted ? result.weight : static_cast<double>(result.size);
    summary.add("Quality", result.upper_bound ? describe_quality(weighted, result.optimal, value, *result.upper_bound)
                                              : "not checked: that takes a --certificate");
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
  if (answer.print) job.print(to_json(answer.result, answer.ranks), describe(answer, job.options.weighted));
  return answer.result.valid ? Status::done : Status::check_failed;
}

}  // namespace

Command verify_command(VerifyRunner runner) {
  const auto job = std::make_shared<VerifyJob>();
  return {
      .name = "verify",
      .summary = "Check a matching, and its proof, in one pass",
      .description =
          "It checks that the pairs are edges of the graph and share no vertex, and tells whether an edge could be "
          "added. With a certificate it recomputes the bound on the optimum, using none of the solvers' code. The "
          "status is 1 if a check fails.",
      .arguments = {job->input_argument(false),
                    {"PAIRS", "The matching, as `match -o` writes it", set_path(job->pairs)}},
      .groups = {{"Goal",
                  {{"--weighted", "", "Judge the total weight, not the size", set_flag(job->options.weighted)},
                   {"--certificate", "FILE", "The proof that `match --certificate` wrote",
                    set_path(job->options.certificate_file)}}},
                 job->reading_options(),
                 job->common_options()},
      .examples = {"verify graph.mes pairs.tsv", "verify graph.mes pairs.tsv --weighted --certificate proof.txt"},
      .run = [job, runner = std::move(runner)](const Words&) { return run_verify(*job, runner); },
  };
}

}  // namespace matchstream::cli
