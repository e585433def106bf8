#include "report/comparison/rows.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <map>
#include <set>

#include "core/text.hpp"
#include "report/figures.hpp"

namespace matchstream {
namespace {

template <class T>
Cell cell_of(const std::optional<T>& value) {
  return value ? Cell(*value) : Cell();
}

/// The parameters that take lists.
std::array<std::pair<std::string_view, std::optional<double>>, 3> swept(const Parameters& asked) {
  return {{{"eps", asked.epsilon}, {"beta", asked.beta}, {"gamma", asked.gamma}}};
}

void add_outcome(FlatRow& flat, const Row& row) {
  std::array<Cell, 8> cells;
  if (const MatchResult* run = row.matching) {
    const Cell value = run->exact_weight.empty() ? Cell(run->value()) : ExactTotal{run->weight, run->exact_weight};
    cells = {value, run->size, value, run->upper_bound, run->proven_ratio, run->optimal, run->stop_reason, {}};
  } else if (const EstimateResult* interval = row.estimate) {
    cells = {interval->estimate, {}, interval->lower_bound, interval->upper_bound, {}, {}, {}, interval->confidence};
  } else {
    cells[6] = row.algorithm.empty() ? "unreadable" : "refused";
  }
  constexpr std::array kNames{"value",        "size",    "lower_bound", "upper_bound",
                              "proven_ratio", "optimal", "stop_reason", "confidence"};
  for (std::size_t i = 0; i < cells.size(); ++i) flat.emplace_back(kNames[i], cells[i]);
}

}  // namespace

double Row::bytes_per_vertex() const {
  return static_cast<double>(run()->algorithm_bytes) / static_cast<double>(std::max<std::uint64_t>(run()->vertices, 1));
}

std::vector<std::pair<std::string_view, double>> Row::used_parameters() const {
  const auto reported = [&](const char* detail, std::optional<double> asked = {}) {
    return run() != nullptr && run()->details.contains(detail) ? run()->details.at(detail) : asked;
  };
  const std::array<std::pair<std::string_view, std::optional<double>>, 8> all{{
      {"epsilon", run() != nullptr ? run()->epsilon : parameters.epsilon},
      {"beta", reported("beta", parameters.beta)},
      {"lambda", reported("lambda")},
      {"section", reported("section")},
      {"gamma", reported("gamma", parameters.gamma)},
      {"copies", reported("copies", parameters.copies)},
      {"edges_per_vertex", reported("extra_edges_per_vertex", parameters.edges_per_vertex)},
      {"arboricity", estimate != nullptr ? std::optional<double>(estimate->arboricity) : std::nullopt},
  }};
  std::vector<std::pair<std::string_view, double>> used;
  for (const auto& [key, number] : all) {
    if (number) used.emplace_back(key, *number);
  }
  return used;
}

std::vector<Row> rows_of(const CompareResult& comparison) {
  std::map<std::pair<std::string_view, std::string_view>, std::set<std::optional<double>>> values;
  for (const CompareRow& row : comparison.rows) {
    for (const auto& [parameter, value] : swept(row.parameters)) values[{row.algorithm, parameter}].insert(value);
  }
  std::vector<Row> rows;
  for (const CompareRow& given : comparison.rows) {
    Row& row = rows.emplace_back(Row{given, &comparison.graphs[given.graph]});
    if (row.error.empty() && row.goal == "estimate") row.estimate = &comparison.estimates[row.result];
    if (row.error.empty() && row.goal != "estimate") row.matching = &comparison.matchings[row.result];
    row.name = row.label = row.run() != nullptr ? algorithm_label(*row.run()) : row.algorithm;
    for (const auto& [parameter, value] : swept(row.parameters)) {
      if (value && values.at({given.algorithm, parameter}).size() > 1)
        row.name += fmt::format(" {}={}", parameter, *value);
    }
  }
  return rows;
}

FlatRow flatten(const Row& row) {
  const RunResult* run = row.run();
  const auto if_run = [&](const auto& get) { return run != nullptr ? Cell(std::invoke(get, *run)) : Cell(); };
  const auto if_read = [&](const Cell& cell) { return row.algorithm.empty() ? Cell() : cell; };
  const auto used = [all = row.used_parameters()](std::string_view key) {
    const auto found = std::ranges::find(all, key, &std::pair<std::string_view, double>::first);
    return std::pair(key, found != all.end() ? Cell(found->second) : Cell());
  };
  const bool matches = row.goal == "size" || row.goal == "weight";

  FlatRow flat{
      {"algorithm", if_read(row.label)}, {"goal", if_read(row.goal)}, used("epsilon"), {"seed", if_read(row.seed)}};
  add_outcome(flat, row);
  flat.insert(flat.end(),
              {{"guarantee_holds", if_run(&RunResult::guarantee_holds)},
               {"passes", if_run(&RunResult::passes)},
               {"setup_passes", if_run(&RunResult::setup_passes)},
               {"algorithm_bytes", if_run(&RunResult::algorithm_bytes)},
               {"seconds", if_run([](const RunResult& one) { return std::round(one.seconds * 1e6) / 1e6; })},
               {"input", row.of->input},
               {"order", if_read(std::string(order_name(row.order)))},
               {"random_reads", if_run(&RunResult::random_reads)},
               {"random_bytes", if_run(&RunResult::random_bytes)},
               {"scratch_bytes", if_run(&RunResult::scratch_bytes)},
               {"vertices", if_read(row.of->graph.vertices)},
               {"edges", if_read(row.of->graph.edges)},
               {"memory_budget", if_read(row.memory_budget)},
               {"bytes_per_vertex", if_run([&](const RunResult&) { return row.bytes_per_vertex(); })},
               {"share_of_optimum", if_run([&](const RunResult&) { return row.share_of_optimum; })},
               {"share_of",
                if_run([&](const RunResult&) { return std::string(row.is_share_of_bound() ? "bound" : "optimum"); })},
               {"holds_optimum", cell_of(row.holds_optimum)},
               {"paper_weight",
                run != nullptr && run->details.contains("paper_weight") ? run->details.at("paper_weight") : Cell()},
               used("beta"),
               used("lambda"),
               used("section"),
               used("gamma"),
               used("copies"),
               used("edges_per_vertex"),
               used("arboricity"),
               {"max_passes", matches ? cell_of(row.parameters.max_passes) : Cell()},
               {"time_limit", matches ? cell_of(row.parameters.time_limit) : Cell()},
               {"paper_constants", if_read(row.parameters.paper_constants)},
               {"passes_only", if_read(row.parameters.passes_only)},
               {"error", row.error.empty() ? Cell() : row.error}});
  return flat;
}

std::vector<FlatRow> flat_rows(const CompareResult& comparison) {
  std::vector<FlatRow> flat;
  for (const Row& row : rows_of(comparison)) flat.push_back(flatten(row));
  for (const ComparedGraph& graph : comparison.graphs) {
    if (!graph.error.empty()) flat.push_back(flatten({{.error = graph.error}, &graph}));
  }
  return flat;
}

Costs total_costs(const CompareResult& comparison) {
  Costs totals = static_cast<const Costs&>(comparison);
  for (const Row& row : rows_of(comparison)) {
    if (row.run() == nullptr) continue;
    totals.passes += row.run()->passes;
    totals.setup_passes += row.run()->setup_passes;
  }
  return totals;
}

std::vector<std::string> all_notes(const CompareResult& comparison) {
  std::vector<std::string> notes = comparison.notes;
  std::set<std::string> seen;
  for (const Row& row : rows_of(comparison)) {
    const auto add = [&](const std::string& note, bool is_of_graph = true) {
      const bool names_graph = is_of_graph && comparison.graphs.size() > 1;
      std::string line = fmt::format("{}{}: {}", row.label, names_graph ? " on " + quote(row.of->input) : "", note);
      if (seen.insert(line).second) notes.push_back(std::move(line));
    };
    if (row.run() == nullptr) {
      add("Refused: " + row.error + ".");
      continue;
    }
    if (row.label != row.algorithm)
      add("An auction follows the paper's algorithm; `paper_constants=true` runs that alone.", false);
    for (const std::string& note : row.run()->notes) add(note);
  }
  return notes;
}

}  // namespace matchstream
