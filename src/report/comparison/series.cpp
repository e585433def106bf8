#include "report/comparison/series.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <tuple>

namespace matchstream {
namespace {

template <class Get>
Spread spread_of(const std::vector<const Row*>& rows, const Get& get) {
  std::vector<double> values;
  values.reserve(rows.size());
  for (const Row* row : rows) values.push_back(static_cast<double>(std::invoke(get, *row)));
  const auto count = static_cast<double>(values.size());
  Spread spread{.least = std::ranges::min(values), .most = std::ranges::max(values)};
  // From the least, so that equal values have exactly that mean.
  for (const double value : values) spread.mean += (value - spread.least) / count;
  spread.mean += spread.least;
  for (const double value : values) spread.deviation += std::pow(value - spread.mean, 2) / std::max(count - 1, 1.0);
  spread.deviation = std::sqrt(spread.deviation);
  return spread;
}

auto all_but_the_seed(const Row& row) {
  const Parameters& asked = row.parameters;
  return std::tie(row.graph, row.algorithm, asked.epsilon, asked.beta, asked.gamma, row.order, row.memory_budget);
}

}  // namespace

std::vector<Series> series_of(const std::vector<Row>& rows) {
  std::vector<Series> all;
  for (auto next = rows.begin(); next != rows.end();) {
    Series& series = all.emplace_back(Series{*next});
    std::vector<const Row*> runs;
    for (; next != rows.end() && all_but_the_seed(*next) == all_but_the_seed(series.first); ++next) {
      if (next->run() != nullptr) runs.push_back(&*next);
      series.holds += next->holds_optimum == true;
    }
    if (runs.empty()) continue;
    series.first = *runs.front();
    series.runs = runs.size();
    series.value = spread_of(runs, &Row::value);
    series.share = spread_of(runs, &Row::share_of_optimum);
    series.passes = spread_of(runs, [](const Row& row) { return row.run()->passes; });
    series.bytes_per_vertex = spread_of(runs, &Row::bytes_per_vertex);
    series.seconds = spread_of(runs, [](const Row& row) { return row.run()->seconds; });
  }
  return all;
}

}  // namespace matchstream
