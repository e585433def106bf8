// matchstream compare
#include <fmt/format.h>

#include <memory>

#include "algorithm_options.hpp"
#include "commands.hpp"
#include "core/output_file.hpp"
#include "ingest/bytes/parts.hpp"
#include "job.hpp"
#include "report/csv.hpp"
#include "report/html.hpp"
#include "summary.hpp"

namespace matchstream::cli {
namespace {

struct CompareJob : Job {
  std::filesystem::path csv_file;
  std::filesystem::path html_file;
  CompareOptions options;
};

std::string shell_word(const std::string& word) {
  constexpr std::string_view kPlain = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+,-./:=@_";
  if (!word.empty() && word.find_first_not_of(kPlain) == std::string::npos) return word;
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return quoted + "'";
}

// The default budget depends on the machine, and the results on the budget, so it is spelled out.
std::string reproducing_command(const Words& words, const CompareOptions& options, const CompareResult& result) {
  std::string command = "matchstream " + words[0];
  if (options.resources.memory == 0) {
    const std::uint64_t budget = result.memory_budget;
    command += budget % kMiB == 0 ? fmt::format(" --memory {}M", budget / kMiB) : fmt::format(" --memory {}", budget);
  }
  for (std::size_t i = 1; i < words.size(); ++i) command += " " + shell_word(words[i]);
  return command;
}

std::string describe(const CompareResult& result, const CompareJob& job) {
  Summary summary;
  summary.add_table(matchings_table(result));
  summary.add_table(estimates_table(result));
  summary.add_graph(result.graph);
  summary.add_costs(total_costs(result), result.conversion);
  summary.add_output("the table", job.csv_file);
  summary.add_output("the report", job.html_file);
  return summary.text();
}

Status run_compare(CompareJob& job, const Words& words) {
  job.writes({job.csv_file, job.html_file});
  // Opened first, so that a name which is refused wastes no run.
  const std::vector<std::filesystem::path> inputs = files_behind(job.input.files, job.input.reading.member);
  std::optional<OutputFile> csv;
  std::optional<OutputFile> html;
  if (!job.csv_file.empty()) csv.emplace(job.csv_file, job.force, inputs);
  if (!job.html_file.empty()) html.emplace(job.html_file, job.force, inputs);

  CompareOptions& options = job.options;
  options.resources = job.resources();
  if (!options.seeds.empty()) options.resources.seed = options.seeds.front();
  const CompareResult result = compare(job.input, options);

  std::string name = job.input.files.front().string();
  if (job.input.files.size() > 1) name += " and " + counted(job.input.files.size() - 1, "more file");
  std::string missing;
  const auto try_to_save = [&](OutputFile& output, std::filesystem::path& file, const std::string& text) {
    try {
      save(output, text);
    } catch (const ResourceError& error) {
      output.discard();
      file.clear();
      missing += (missing.empty() ? "" : ". Also ") + std::string(error.what());
    }
  };
  if (csv) try_to_save(*csv, job.csv_file, to_csv(result, name));
  if (html) try_to_save(*html, job.html_file, to_html(result, name, reproducing_command(words, options, result)));
  job.print(to_json(result), describe(result, job), all_notes(result));
  if (!missing.empty()) throw ResourceError(missing);
  return Status::done;
}

}  // namespace

Command compare_command() {
  const auto job = std::make_shared<CompareJob>();
  CompareOptions& options = job->options;
  const auto add_algorithm = [&options](const std::string& name) { options.algorithms.push_back(name); };
  const auto add_epsilon = [&options](const std::string& text) {
    options.epsilons.push_back(parse_real(text, kEpsilonRange));
  };
  const auto add_seed = [&options](const std::string& text) { options.seeds.push_back(parse_count(text, 0)); };
  return {
      .name = "compare",
      .summary = "Run several algorithms over shared scans, and tabulate them",
      .description =
          "Each is measured against the best bound that any of them proved, so the table shows its true share of the "
          "optimum beside its passes, memory and time.",
      .arguments = {job->input_argument(true)},
      .groups =
          {{"Goal",
            {{"-a,--algorithm", "NAME,...", "Some of those below (default: all that suit the graph and the goal)",
              each_item(add_algorithm), algorithm_choices({Goal::size, Goal::weight, Goal::estimate})},
             weighted_option(options.weighted),
             {"--epsilon", "E,...", "Each algorithm that has an epsilon runs once per value", each_item(add_epsilon)},
             max_passes_option(options.parameters),
             time_limit_option(options.parameters),
             passes_only_option(options.parameters),
             arboricity_option(options.parameters)}},
           {"Files",
            {{"--csv", "FILE", "Write the table as CSV", set_path(job->csv_file)},
             {"--html", "FILE", "Write a self-contained page of charts", set_path(job->html_file)}}},
           tuning_options(options.parameters),
           job->reading_options(),
           job->common_options(Option{"--seed", "N,...", "Each randomised algorithm runs once per value (default: 1)",
                                      each_item(add_seed)})},
      .glossaries = algorithm_lists({Goal::size, Goal::weight, Goal::estimate}),
      .examples =
          {"compare graph.mes --html report.html",
           "compare graph.mes -a certified,mcgregor-layered --epsilon 0.2,0.1,0.05 --seed 1,2,3 --csv runs.csv"},
      .run = [job](const Words& words) { return run_compare(*job, words); },
  };
}

}  // namespace matchstream::cli
