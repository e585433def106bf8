// matchstream compare
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <climits>
#include <memory>

#include "algorithm_options.hpp"
#include "commands.hpp"
#include "core/output_file.hpp"
#include "flags.hpp"
#include "ingest/bytes/parts.hpp"
#include "job.hpp"
#include "report/comparison/csv.hpp"
#include "report/comparison/html.hpp"
#include "report/comparison/tables.hpp"
#include "report/comparison/typeset.hpp"
#include "summary.hpp"

namespace matchstream::cli {
namespace {

/// A file that the comparison can be written to.
struct Report {
  const char* flag;
  const char* help;
  const char* what;
  std::string (*write)(const CompareResult& result, const std::string& command);
  std::filesystem::path file;
};

struct CompareJob : Job {
  std::array<Report, 4> reports{{
      {"--csv", "Write every row as CSV", "the rows", [](const auto& result, const auto&) { return to_csv(result); }},
      {"--html", "Write a self-contained page of charts", "the report",
       [](const auto& result, const auto& command) { return to_html(result, command); }},
      {"--markdown", "Write the summary over the seeds as a Markdown table", "the table",
       [](const auto& result, const auto&) { return to_markdown(summary_table(result)); }},
      {"--latex", "The same as a LaTeX tabular", "the table",
       [](const auto& result, const auto&) { return to_latex(summary_table(result)); }},
  }};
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
  if (options.memories.empty()) {
    const std::uint64_t budget = result.memory_budget;
    command += budget % kMiB == 0 ? fmt::format(" --memory {}M", budget / kMiB) : fmt::format(" --memory {}", budget);
  }
  for (std::size_t i = 1; i < words.size(); ++i) command += " " + shell_word(words[i]);
  return command;
}

std::string describe_optimum(const ComparedGraph& graph) {
  std::string text;
  for (const auto& [goal, reference] : {std::pair("size", graph.size), {"weight", graph.weight}}) {
    if (!reference) continue;
    text += fmt::format("; the optimum {} is {}", goal, format_value(reference->lower_bound));
    if (!reference->optimal) text += " to " + format_value(reference->upper_bound);
  }
  return text;
}

std::string describe(const CompareResult& result, const CompareJob& job) {
  Summary summary;
  summary.add_table(matchings_table(result));
  summary.add_table(estimates_table(result));
  if (has_several_seeds(result)) {
    summary.add("Summary", "over the seeds: mean ± deviation (least–most)");
    summary.add_table(summary_table(result));
  }
  const bool is_one = result.graphs.size() == 1;
  for (const ComparedGraph& graph : result.graphs) {
    const std::string name = is_one ? "" : short_name(graph, result) + ": ";
    summary.add("Graph",
                name + (graph.error.empty() ? describe_graph(graph.graph) + describe_optimum(graph) : "failed"));
    if (!is_one && graph.conversion) summary.add_reading(*graph.conversion);
  }
  summary.add_costs(total_costs(result), is_one ? result.conversion : std::nullopt);
  for (const Report& report : job.reports) summary.add_output(report.what, report.file);
  return summary.text();
}

Status run_compare(CompareJob& job, const Words& words) {
  CompareOptions& options = job.options;
  auto& reports = job.reports;
  job.writes({reports[0].file, reports[1].file, reports[2].file, reports[3].file, options.checkpoint_file});
  // Opened first, so that a name which is refused wastes no run.
  const std::vector<std::filesystem::path> inputs = files_behind(job.input.files, job.input.reading.member);
  std::array<std::optional<OutputFile>, 4> outputs;
  for (std::size_t i = 0; i < reports.size(); ++i) {
    if (!reports[i].file.empty()) outputs[i].emplace(reports[i].file, job.force, inputs);
  }

  options.resources = job.resources();
  const CompareResult result = compare(job.input, options);

  std::vector<std::string> unwritten;
  for (std::size_t i = 0; i < reports.size(); ++i) {
    try {
      if (outputs[i])
        save(*outputs[i], with_flags(reports[i].write(result, reproducing_command(words, options, result))));
    } catch (const ResourceError& error) {
      outputs[i]->discard();
      reports[i].file.clear();
      unwritten.emplace_back(error.what());
    }
  }
  job.print(to_json(result), describe(result, job), all_notes(result));
  std::vector<std::string> failures = unwritten;
  for (const ComparedGraph& graph : result.graphs) {
    if (!graph.error.empty()) failures.push_back(fmt::format("{} has no rows: {}", quote(graph.input), graph.error));
  }
  const std::string message = fmt::format("{}", fmt::join(failures, ". Also "));
  if (!unwritten.empty()) throw ResourceError(message);
  if (!failures.empty()) throw InputError(message);
  return Status::done;
}

/// Adds each item of a list to `values`.
template <class Value, class Parse>
Setter add_each(std::vector<Value>& values, Parse parse) {
  return each_item([&values, parse](const std::string& text) { values.push_back(static_cast<Value>(parse(text))); });
}

OptionGroup listed_tuning_options(CompareOptions& options) {
  OptionGroup group = tuning_options(options.parameters);
  const auto take_list = [&](std::string_view flag, Setter set) {
    Option& option = *std::ranges::find(group.options, flag, &Option::names);
    option.value += ",...";
    option.set = std::move(set);
  };
  take_list("--beta", add_each(options.betas, [](const std::string& text) { return parse_count(text, 2, UINT_MAX); }));
  take_list("--gamma", add_each(options.gammas, [](const std::string& text) { return parse_real(text, {}); }));
  return group;
}

}  // namespace

Command compare_command() {
  const auto job = std::make_shared<CompareJob>();
  CompareOptions& options = job->options;
  OptionGroup files{"Files"};
  for (Report& report : job->reports)
    files.options.push_back({report.flag, "FILE", report.help, set_path(report.file)});
  files.options.push_back({"--checkpoint", "FILE", "Keep the finished rows here; the same command then goes on",
                           set_path(options.checkpoint_file)});
  return {
      .name = "compare",
      .summary = "Run several algorithms on one graph or many, and tabulate them",
      .description =
          "Each row is what match or estimate gives alone, beside its share of the optimum, which an exact run finds. "
          "There is a row for each value of each list. Rows share scans as far as they fit in memory together.",
      .arguments = {job->input_argument(true)},
      .groups = {{"Study",
                  {{"-a,--algorithm", "NAME,...", "Some of those below (default: all that suit the graph and the goal)",
                    add_each(options.algorithms, std::identity()),
                    algorithm_choices({Goal::size, Goal::weight, Goal::estimate})},
                   weighted_option(options.weighted),
                   {"--each", "", "Every input is a graph of its own", set_flag(options.each)},
                   {"--order", "ORDER,...",
                    "sorted, input or random, where each seed is its own shuffle (default: as in match)",
                    add_each(options.orders, parse_order), order_names()},
                   {"--epsilon", "E,...", "For each algorithm that has an epsilon",
                    add_each(options.epsilons,
                             [](const std::string& text) { return parse_real(text, kEpsilonRange); })},
                   max_passes_option(options.parameters),
                   time_limit_option(options.parameters),
                   passes_only_option(options.parameters),
                   arboricity_option(options.parameters)}},
                 files,
                 listed_tuning_options(options),
                 job->reading_options(),
                 job->common_options(
                     {{"--memory", "SIZE,...",
                       "Each row's budget, such as 64M or 4G. The largest caps the process (default: half of what it "
                       "may use)",
                       add_each(options.memories, parse_size)},
                      {"--seed", "N,...", "For each randomised algorithm, and each shuffle (default: 1)",
                       add_each(options.seeds, [](const std::string& text) { return parse_count(text, 0); })}})},
      .glossaries = algorithm_lists({Goal::size, Goal::weight, Goal::estimate}),
      .examples = {"compare graph.mes --html report.html",
                   "compare graph.mes -a certified,mcgregor-layered --epsilon 0.2,0.1,0.05 --seed 1,2,3 --csv runs.csv",
                   "compare --each *.mes --order sorted,random --seed 1,2,3 --checkpoint study --latex table.tex"},
      .run = [job](const Words& words) { return run_compare(*job, words); },
  };
}

}  // namespace matchstream::cli
