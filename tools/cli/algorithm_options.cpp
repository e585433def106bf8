// The options that choose and tune algorithms, and the algorithm lists of the help.
#include "algorithm_options.hpp"

#include <fmt/core.h>

#include "matchstream/error.hpp"

namespace matchstream::cli {
namespace {

std::string list_title(Goal goal) {
  if (goal == Goal::estimate) return "Estimators";
  return goal == Goal::size ? "Algorithms for the largest matching" : "Algorithms for the heaviest matching";
}

}  // namespace

std::vector<Glossary> algorithm_lists(std::initializer_list<Goal> goals) {
  std::vector<Glossary> lists;
  for (const Goal goal : goals) {
    Glossary& list = lists.emplace_back(Glossary{list_title(goal), {}});
    for (const Algorithm* algorithm : algorithms()) {
      if (algorithm->goal != goal) continue;
      std::string text(algorithm->summary);
      if (algorithm->epsilon) text += fmt::format(" (default epsilon: {})", *algorithm->epsilon);
      list.entries.push_back({std::string(algorithm->name), text});
    }
  }
  return lists;
}

std::vector<std::string> algorithm_choices(std::initializer_list<Goal> goals) {
  std::vector<std::string> names;
  for (const Glossary& list : algorithm_lists(goals)) {
    for (const Definition& entry : list.entries) names.push_back(entry.term);
  }
  return names;
}

Option weighted_option(bool& weighted) {
  return {"--weighted", "", "Seek the greatest total weight. The heaviest matching need not be the largest",
          set_flag(weighted)};
}

std::vector<Option> goal_options(MatchGoal& goal) {
  const auto set_sides = [](std::uint32_t& left, std::optional<std::uint32_t>& right) {
    return [&left, &right](const std::string& list) {
      std::vector<std::uint32_t> given;
      each_item([&](const std::string& item) { given.push_back(parse_count(item, 0, UINT32_MAX)); })(list);
      if (given.size() > 2) throw UsageError("expected one number, or two for the left and the right side");
      left = given.front();
      right = given.back();
    };
  };
  return {{"--largest", "", "The heaviest of the largest matchings. Weights may have any sign", set_flag(goal.largest)},
          {"--minimize", "", "The cheapest of the largest matchings. Costs may have any sign", set_flag(goal.minimize)},
          {"--perfect", "", "Every vertex, or all of the smaller side, must be matched; else the status is 1",
           set_flag(goal.perfect)},
          {"--capacity", "K|L,R", "A vertex may have K partners; or L on the left and R on the right (default: 1)",
           set_sides(goal.capacity, goal.right_capacity)},
          {"--at-least", "L,R",
           "Before all else, give each vertex on the left L partners, and on the right R; else the status is 1",
           set_sides(goal.at_least, goal.right_at_least)},
          {"--capacities", "FILE", "A table for single vertices: a label and its capacity, or the columns min and max",
           set_path(goal.capacities_file)},
          {"--forbid", "FILE", "A table of pairs that may not be matched", set_path(goal.forbidden_file)}};
}

Option max_passes_option(Parameters& parameters) {
  return {"--max-passes", "N", "Stop after N passes over the edges, with the best matching so far",
          set_count(parameters.max_passes, 1)};
}

Option time_limit_option(Parameters& parameters) {
  return {"--time-limit", "SECONDS", "Stop after this time, with the best matching so far",
          set_real(parameters.time_limit, kPositive)};
}

Option passes_only_option(Parameters& parameters) {
  return {"--passes-only", "", "Never read edges at random from scratch; stop with a bound if passes gain no more",
          set_flag(parameters.passes_only)};
}

Option arboricity_option(Parameters& parameters) {
  return {"--arboricity", "A",
          "A number of forests that can hold all the edges: 1 for a forest, 3 for a planar graph (default: a bound "
          "found in extra passes)",
          set_count(parameters.arboricity, 1, UINT32_MAX)};
}

Option paper_constants_option(Parameters& parameters) {
  return {"--paper-constants", "", "Follow the paper's proof to the letter, not the practical settings",
          set_flag(parameters.paper_constants)};
}

OptionGroup tuning_options(Parameters& parameters) {
  return {"Tuning",
          {{"--edges-per-vertex", "K", "The size of the subgraph kept in memory (default: from --memory)",
            set_real(parameters.edges_per_vertex, kPositive)},
           paper_constants_option(parameters),
           {"--gamma", "G", "mcgregor-one-pass: an edge replaces those it meets if it is over 1 + G times as heavy",
            set_real(parameters.gamma, {})},
           {"--copies", "N", "mcgregor-layered: independent repetitions; the best is returned",
            set_count(parameters.copies, 1)},
           {"--beta", "B", "edcs: the cap on the sum of a kept edge's two degrees", set_count(parameters.beta, 2)},
           {"--lambda", "L", "edcs: an edge is wanted while that sum is below B (1 - L)",
            set_real(parameters.lambda, {0, 1, true})},
           {"--section", "N", "edcs: the first phase ends after a section of N edges that changes nothing",
            set_count(parameters.section, 1)}}};
}

}  // namespace matchstream::cli
