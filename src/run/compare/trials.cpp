#include "run/compare/trials.hpp"

#include <optional>

namespace matchstream {
namespace {

std::vector<const Algorithm*> choose_algorithms(const CompareOptions& options, bool has_weights) {
  std::vector<const Algorithm*> chosen;
  chosen.reserve(options.algorithms.size());
  for (const std::string& name : options.algorithms) chosen.push_back(&find_algorithm(name));
  if (!chosen.empty()) return chosen;
  for (const Algorithm* algorithm : algorithms()) {
    if (options.weighted ? algorithm->goal == Goal::weight : algorithm->goal != Goal::weight || has_weights)
      chosen.push_back(algorithm);
  }
  return chosen;
}

/// Each of `all` with each of the `values`. An algorithm that does not read the field gets it unset.
template <class Value>
void vary(std::vector<Parameters>& all, std::optional<Value> Parameters::* field, bool is_read,
          const std::vector<Value>& values = {}) {
  std::vector<Parameters> varied;
  for (Parameters one : all) {
    if (!is_read) one.*field = std::nullopt;
    if (!is_read || values.empty()) varied.push_back(one);
    for (std::size_t i = 0; is_read && i < values.size(); ++i) varied.emplace_back(one).*field = values[i];
  }
  all = std::move(varied);
}

std::vector<Parameters> parameters_for(const Algorithm& algorithm, const CompareOptions& options) {
  std::vector<Parameters> all{options.parameters};
  vary(all, &Parameters::epsilon, algorithm.epsilon.has_value(), options.epsilons);
  vary(all, &Parameters::beta, algorithm.tuning == "beta", options.betas);
  vary(all, &Parameters::gamma, algorithm.tuning == "gamma", options.gammas);
  vary(all, &Parameters::copies, algorithm.tuning == "copies");
  vary(all, &Parameters::edges_per_vertex, algorithm.tuning == "edges_per_vertex");
  return all;
}

/// Whether `match` or `estimate` would read the input as it is. The second follows updates; the first never does.
bool reads_as_it_is(const Algorithm& algorithm, const GraphInfo& graph, bool is_stream) {
  return graph.updates ? algorithm.goal == Goal::estimate : is_stream;
}

}  // namespace

void check_options(const CompareOptions& options) {
  for (const Algorithm* algorithm : choose_algorithms(options, true)) {
    for (const Parameters& parameters : parameters_for(*algorithm, options)) Plan(*algorithm, parameters, 0);
  }
}

std::vector<Trial> list_trials(const CompareOptions& options, std::span<const std::uint64_t> budgets,
                               const GraphInfo& graph, bool is_stream) {
  std::vector<std::optional<Order>> orders(options.orders.begin(), options.orders.end());
  if (orders.empty()) orders.emplace_back();
  const std::vector<std::uint64_t> seeds = options.seeds.empty() ? std::vector{options.resources.seed} : options.seeds;

  std::vector<Trial> trials;
  for (const Algorithm* algorithm : choose_algorithms(options, graph.weighted)) {
    for (const Parameters& parameters : parameters_for(*algorithm, options)) {
      for (const std::optional<Order> asked : orders) {
        const bool is_free = asked.value_or(Order::input) == Order::input;  // Of any order but the input's own.
        const bool as_it_is = is_free && reads_as_it_is(*algorithm, graph, is_stream || asked);
        const Order order = as_it_is ? graph.order : is_free ? algorithm->order : *asked;
        const bool shuffles = !as_it_is && order == Order::random;
        const bool reorders = shuffles || (!as_it_is && (order != graph.order || graph.updates));
        for (const std::uint64_t budget : budgets) {
          for (const std::uint64_t seed : std::span(seeds).first(shuffles || algorithm->randomised ? seeds.size() : 1))
            trials.push_back({Plan(*algorithm, parameters, seed), order, reorders, budget});
        }
      }
    }
  }
  return trials;
}

}  // namespace matchstream
