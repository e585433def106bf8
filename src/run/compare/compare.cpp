// A comparison, graph by graph: read it once, solve it exactly, and run the trials on each order of its edges.
#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "common/trivial_bounds.hpp"
#include "core/text.hpp"
#include "ingest/bytes/parts.hpp"
#include "ingest/convert.hpp"
#include "matchstream/matchstream.hpp"
#include "run/compare/saved_rows.hpp"
#include "run/compare/trials.hpp"
#include "run/compare/turns.hpp"
#include "run/goal.hpp"
#include "run/opened_input.hpp"

namespace matchstream {
namespace {

std::string input_name(const Input& input) {
  if (input.graph) return input.graph->file().file().name();
  if (input.files.empty()) return "edges";
  const std::size_t more = input.files.size() - 1;
  return input.files.front().string() + (more == 0 ? "" : " and " + counted(more, "more file"));
}

std::string message_of(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    return error.what();
  }
}

/// The exact run may have stopped short, and then the rows may know more.
void add_to(Reference& reference, const MatchResult& matching) {
  if (reference.optimal) return;
  reference.optimal = matching.optimal;
  reference.lower_bound = std::max(reference.lower_bound, matching.value());
  reference.upper_bound = std::min(reference.upper_bound, matching.upper_bound);
  reference.optimal |= reference.lower_bound >= reference.upper_bound && reference.upper_bound < 0x1p53;
}

void measure(CompareRow& row, double value, const Reference& reference) {
  const double whole = reference.optimal ? reference.lower_bound : reference.upper_bound;
  row.share_of_optimum = whole > 0 ? value / whole : 1;
}

std::optional<bool> holds_optimum(const EstimateResult& interval, const Reference& reference) {
  if (interval.lower_bound <= reference.lower_bound && reference.upper_bound <= interval.upper_bound) return true;
  if (interval.upper_bound < reference.lower_bound || reference.upper_bound < interval.lower_bound) return false;
  return std::nullopt;
}

class Comparison {
 public:
  Comparison(const Input& input, const CompareOptions& options)
      : options_(&options),
        resources_(with_largest_budget(options)),
        workspace_(resources_),
        budgets_(options.memories.empty() ? std::vector{workspace_.budget()} : options.memories),
        saved_(options.checkpoint_file, files_behind(input.files, input.reading.member)) {}

  void add(const Input& input) {
    ComparedGraph& compared = result_.graphs.emplace_back(ComparedGraph{.input = input_name(input)});
    try {
      study(options_->weighted ? read_for(Aim::weight, input) : input, compared);
    } catch (const Interrupted&) {
      throw;
    } catch (const Error& error) {
      if (!options_->each) throw;
      compared.error = error.what();
    }
  }

  CompareResult conclude() && {
    if (first_refusal_ && !options_->each && result_.matchings.empty() && result_.estimates.empty())
      std::rethrow_exception(first_refusal_);
    result_.graph = result_.graphs.front().graph;
    result_.conversion = result_.graphs.front().conversion;
    if (most_turns_ > 1 && !options_->parameters.time_limit)
      result_.notes.push_back(fmt::format("The memory budget split the runs into {} groups.", most_turns_));
    if (saved_.restored > 0)
      result_.notes.push_back(fmt::format("The checkpoint held {} of the rows.", saved_.restored));
    if (!saved_.error.empty()) result_.notes.push_back("The last checkpoint is missing: " + saved_.error + ".");
    result_.peak_rss_bytes = peak_rss_bytes();
    result_.memory_budget = workspace_.budget();
    result_.seconds = workspace_.seconds();
    return std::move(result_);
  }

 private:
  static Resources with_largest_budget(const CompareOptions& options) {
    Resources resources = options.resources;
    if (!options.memories.empty()) resources.memory = std::ranges::max(options.memories);
    return resources;
  }

  void study(const Input& input, ComparedGraph& compared) {
    const bool needs_input_order = std::ranges::find(options_->orders, Order::input) != options_->orders.end();
    const OpenedInput opened = open_input(input, needs_input_order ? Order::input : Order::sorted, true, workspace_);
    compared.graph = opened.graph.info();
    compared.conversion = opened.conversion;
    std::vector<Trial> trials = list_trials(*options_, budgets_, compared.graph, !opened.conversion);
    run(trials, opened.graph, false);

    std::vector<Trial> exact;
    for (const Goal goal : {Goal::size, Goal::weight}) {
      const auto needs_it = [&](const Trial& trial) {
        return !trial.refusal && (trial.plan.algorithm->goal == Goal::weight) == (goal == Goal::weight);
      };
      if (std::ranges::none_of(trials, needs_it)) continue;
      (goal == Goal::size ? compared.size : compared.weight) = {.upper_bound =
                                                                    header_bound(compared.graph, goal == Goal::weight)};
      const Algorithm& algorithm = find_algorithm(goal == Goal::size ? "certified" : "certified-weighted");
      exact.push_back({Plan(algorithm, {.passes_only = options_->parameters.passes_only}, 1), Order::sorted,
                       compared.graph.updates, workspace_.budget()});
    }
    run(exact, opened.graph, true);
    for (const std::vector<Trial>* some : {&exact, &trials}) {
      for (const Trial& trial : *some) {
        const auto* matching = std::get_if<MatchResult>(&trial.outcome);
        if (matching == nullptr) continue;
        Reference& reference = *(matching->weighted ? compared.weight : compared.size);
        add_to(reference, *matching);
        if (some == &trials) continue;
        reference.passes = matching->passes;
        reference.seconds = matching->seconds;
      }
    }
    for (Trial& trial : trials) add_row(trial, compared);
  }

  void run(std::span<Trial> trials, const Graph& graph, bool are_references) {
    const std::uint64_t graph_id = graph.file().header().graph_id;
    // By the stream that they read: its order, and for a shuffle its seed.
    std::map<std::pair<std::optional<Order>, std::uint64_t>, std::vector<Trial*>> groups;
    for (Trial& trial : trials) {
      saved_.restore(graph_id, are_references, trial);
      if (!trial.is_open()) continue;
      const bool shuffles = trial.reorders && trial.order == Order::random;
      groups[{trial.reorders ? std::optional(trial.order) : std::nullopt, shuffles ? trial.plan.seed : 0}].push_back(
          &trial);
    }
    for (const auto& [stream, group] : groups) {
      const Graph ordered = stream.first ? reordered(graph, *stream.first, stream.second) : graph;
      Costs uncounted;
      const std::size_t turns = run_in_turns(group, ordered.file(), workspace_, are_references ? uncounted : result_,
                                             [&](const Trial& trial) { saved_.save(graph_id, are_references, trial); });
      if (!are_references) most_turns_ = std::max(most_turns_, turns);
    }
  }

  [[nodiscard]] Graph reordered(const Graph& graph, Order order, std::uint64_t seed) const {
    Resources resources = resources_;
    resources.seed = seed;
    Workspace converting(resources);
    File scratch = File::scratch(converting.tmp_dir());
    convert_to(graph, scratch, order, converting);
    return Graph(std::make_shared<StreamFile>(std::move(scratch)));
  }

  void add_row(Trial& trial, const ComparedGraph& compared) {
    const Goal goal = trial.plan.algorithm->goal;
    CompareRow& row = result_.rows.emplace_back(
        CompareRow{.graph = result_.graphs.size() - 1,
                   .algorithm = std::string(trial.plan.algorithm->name),
                   .goal = goal == Goal::estimate ? "estimate" : std::string(name_of(trial.plan.aim)),
                   .parameters = trial.plan.parameters,
                   .order = trial.order,
                   .seed = trial.plan.seed,
                   .memory_budget = trial.budget});
    if (auto* matching = std::get_if<MatchResult>(&trial.outcome)) {
      measure(row, matching->value(), *(matching->weighted ? compared.weight : compared.size));
      result_.random_reads += matching->random_reads;
      result_.random_bytes += matching->random_bytes;
      result_.scratch_bytes += matching->scratch_bytes;
      row.result = result_.matchings.size();
      result_.matchings.push_back(std::move(*matching));
    } else if (auto* interval = std::get_if<EstimateResult>(&trial.outcome)) {
      measure(row, interval->estimate, *compared.size);
      row.holds_optimum = holds_optimum(*interval, *compared.size);
      row.result = result_.estimates.size();
      result_.estimates.push_back(std::move(*interval));
    } else {
      row.error = message_of(trial.refusal);
      if (!first_refusal_) first_refusal_ = trial.refusal;
    }
  }

  const CompareOptions* options_;
  Resources resources_;
  Workspace workspace_;
  std::vector<std::uint64_t> budgets_;
  SavedRows saved_;
  CompareResult result_;
  std::exception_ptr first_refusal_;
  std::size_t most_turns_ = 0;
};

}  // namespace

CompareResult compare(const Input& input, const CompareOptions& options) {
  check_options(options);
  Comparison comparison(input, options);
  if (!options.each || input.files.empty()) {
    comparison.add(input);
  } else {
    for (const std::filesystem::path& file : input.files) comparison.add({file, input.reading});
  }
  return std::move(comparison).conclude();
}

}  // namespace matchstream
