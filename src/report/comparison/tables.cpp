#include "report/comparison/tables.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <functional>
#include <tuple>

#include "core/text.hpp"
#include "report/comparison/series.hpp"

namespace matchstream {
namespace {

/// A table, column by column.
template <class Line>
class Columns {
 public:
  explicit Columns(std::vector<Line> lines) : lines_(std::move(lines)) { table_.rows.resize(lines_.size()); }

  void text(std::string title, const std::function<std::string(const Line&)>& cell, bool numeric = false) {
    table_.columns.push_back({std::move(title), numeric});
    for (std::size_t i = 0; i < lines_.size(); ++i) table_.rows[i].push_back(cell(lines_[i]));
  }
  void number(std::string title, const std::function<std::string(const Line&)>& cell) {
    text(std::move(title), cell, true);
  }
  Table finish() && { return std::move(table_); }

 private:
  std::vector<Line> lines_;
  Table table_;
};

/// A cell that stays empty in a row without a result.
template <class Cell>
auto of_run(Cell cell) {
  return [cell](const Row& row) { return row.run() != nullptr ? cell(row) : std::string(); };
}

std::string share_of(const Row& row, double share) {
  return row.goal == "estimate" ? fmt::format("{:.1f}%", 100 * share) : format_share(share);
}
std::string bound_mark(const Row& row) { return row.is_share_of_bound() ? " of a bound" : ""; }

std::string tuning_of(const Row& row) {
  std::string text;
  for (const auto& [key, value] : row.used_parameters()) {
    if (key == "beta" || key == "gamma") text += fmt::format("{}{}={:.4g}", text.empty() ? "" : " ", key, value);
  }
  return text;
}

/// Begins a table of the estimators' rows or of the others, with the columns that tell them apart.
Columns<Row> begin_rows(const CompareResult& comparison, bool estimates) {
  std::vector<Row> rows = rows_of(comparison);
  std::erase_if(rows, [&](const Row& row) { return (row.goal == "estimate") != estimates; });
  Columns<Row> table(rows);
  if (comparison.graphs.size() > 1)
    table.text("Graph", [&](const Row& row) { return short_name(*row.of, comparison); });
  table.text(estimates ? "Estimator" : "Algorithm", &Row::name);
  if (differ_in(rows, &Row::memory_budget))
    table.number("Budget", [](const Row& row) { return format_bytes(row.memory_budget); });
  if (differ_in(rows, &Row::seed)) table.number("Seed", [](const Row& row) { return std::to_string(row.seed); });
  return table;
}

void add_costs(Columns<Row>& table) {
  table.number("Passes", of_run([](const Row& row) {
                 const std::uint64_t setup = row.run()->setup_passes;
                 return format_count(row.run()->passes) + (setup > 0 ? fmt::format(" + {} set-up", setup) : "");
               }));
  table.number("Memory", of_run([](const Row& row) { return format_bytes(row.run()->algorithm_bytes); }));
  table.number("Time", of_run([](const Row& row) { return format_seconds(row.run()->seconds); }));
}

std::string order_of(const Row& row) { return std::string(order_name(row.order)); }

/// "4.3 ± 0.58 (4–5)", or the one value if all look alike.
std::string format_spread(const Spread& spread, const std::function<std::string(double)>& format, double unit = 1) {
  if (format(spread.least) == format(spread.most)) return format(spread.mean);
  const double deviation = unit * spread.deviation;
  return fmt::format("{} ± {} ({}–{})", format(spread.mean),
                     deviation < 10 ? fmt::format("{:.2f}", deviation) : fmt::format("{:.0f}", deviation),
                     format(spread.least), format(spread.most));
}

std::string three_digits(double value) {
  return value < 100 ? fmt::format("{:.3g}", value) : format_value(std::round(value));
}

/// One line's series, for each order that stands side by side.
using SideBySide = std::vector<Series>;

std::vector<SideBySide> set_orders_side_by_side(const std::vector<Series>& all) {
  const auto but_the_order = [](const Series& series) {
    const Row& row = series.first;
    return std::tuple(row.graph, row.algorithm, row.parameters.epsilon, row.parameters.beta, row.parameters.gamma,
                      row.memory_budget);
  };
  std::vector<SideBySide> lines;
  for (const Series& series : all) {
    const auto line =
        std::ranges::find(lines, but_the_order(series), [&](const SideBySide& one) { return but_the_order(one[0]); });
    (line != lines.end() ? *line : lines.emplace_back()).push_back(series);
  }
  const auto order = [](const Series& series) { return series.first.order; };
  if (std::ranges::all_of(lines,
                          [&](const SideBySide& line) { return std::ranges::equal(line, lines[0], {}, order, order); }))
    return lines;
  lines.clear();
  for (const Series& series : all) lines.push_back({series});
  return lines;
}

}  // namespace

std::string short_name(const ComparedGraph& graph, const CompareResult& comparison) {
  const auto file_of = [](const ComparedGraph& one) { return std::filesystem::path(one.input).filename().string(); };
  const bool will_do = !file_of(graph).empty() && std::ranges::count(comparison.graphs, file_of(graph), file_of) == 1;
  std::string name;
  append_escaped(name, will_do ? file_of(graph) : graph.input);
  return name;
}

Table matchings_table(const CompareResult& comparison) {
  Columns<Row> table = begin_rows(comparison, false);
  table.text("Goal", &Row::goal);
  table.number("Value", of_run([](const Row& row) { return format_outcome(*row.matching); }));
  table.number("Share of optimum",
               of_run([](const Row& row) { return share_of(row, row.share_of_optimum) + bound_mark(row); }));
  table.number("Proven", of_run([](const Row& row) { return format_share(row.matching->proven_ratio); }));
  add_costs(table);
  table.text("Stop reason",
             [](const Row& row) { return row.matching != nullptr ? row.matching->stop_reason : "refused"; });
  table.text("Order", order_of);
  if (comparison.scratch_bytes != 0) {
    table.number("Random reads", of_run([](const Row& row) { return format_count(row.run()->random_reads); }));
    table.number("Scratch", of_run([](const Row& row) { return format_bytes(row.run()->scratch_bytes); }));
  }
  const auto used = [](const Row& row) {
    if (row.label == row.algorithm) return tuning_of(row);
    return fmt::format("the paper's alone: {}", format_value(row.run()->details.at("paper_weight")));
  };
  if (std::ranges::any_of(rows_of(comparison), [&](const Row& row) { return !used(row).empty(); }))
    table.text("Details", used);
  return std::move(table).finish();
}

Table estimates_table(const CompareResult& comparison) {
  Columns<Row> table = begin_rows(comparison, true);
  table.number("Maximum size",
               [](const Row& row) { return row.estimate != nullptr ? format_interval(*row.estimate) : "refused"; });
  table.text("Holds optimum", of_run([](const Row& row) -> std::string {
               return row.holds_optimum ? *row.holds_optimum ? "yes" : "no" : "unknown";
             }));
  table.number("Confidence", of_run([](const Row& row) {
                 const EstimateResult& run = *row.estimate;
                 return format_share(run.confidence) +
                        (run.arboricity_trusted ? fmt::format(" if arboricity <= {}", run.arboricity) : "");
               }));
  table.number("Statistic", of_run([](const Row& row) { return format_value(std::round(row.value())); }));
  table.number("Share of optimum",
               of_run([](const Row& row) { return share_of(row, row.share_of_optimum) + bound_mark(row); }));
  add_costs(table);
  table.text("Order", order_of);
  return std::move(table).finish();
}

bool has_several_seeds(const CompareResult& comparison) {
  return std::ranges::any_of(series_of(rows_of(comparison)), [](const Series& series) { return series.runs > 1; });
}

Table summary_table(const CompareResult& comparison) {
  const std::vector<Row> rows = rows_of(comparison);
  const std::vector<SideBySide> lines = set_orders_side_by_side(series_of(rows));
  const std::size_t orders = lines.empty() ? 0 : lines[0].size();
  Columns<SideBySide> table(lines);
  table.text("Graph", [&](const SideBySide& line) { return short_name(*line[0].first.of, comparison); });
  table.text("Algorithm", [](const SideBySide& line) { return std::ranges::max(line, {}, &Series::runs).first.name; });
  if (differ_in(rows, &Row::memory_budget))
    table.number("Budget", [](const SideBySide& line) { return format_bytes(line[0].first.memory_budget); });
  if (orders == 1) table.text("Order", [](const SideBySide& line) { return order_of(line[0].first); });

  for (std::size_t i = 0; i < orders; ++i) {
    const auto add = [&](const std::string& title, const char* if_refused,
                         const std::function<std::string(const Series&)>& cell) {
      table.number(orders == 1 ? title : fmt::format("{}, {}", title, order_of(lines[0][i].first)),
                   [&](const SideBySide& line) { return line[i].runs > 0 ? cell(line[i]) : if_refused; });
    };
    add("Share of optimum", "refused", [](const Series& series) {
      const Row& row = series.first;
      return format_spread(series.share, [&](double share) { return share_of(row, share); }, 100) + bound_mark(row);
    });
    if (!comparison.estimates.empty()) {
      add("Held", "", [](const Series& series) {
        return series.first.estimate != nullptr ? fmt::format("{} of {}", series.holds, series.runs) : "";
      });
    }
    add("Passes", "", [](const Series& series) { return format_spread(series.passes, three_digits); });
    add("Bytes per vertex", "",
        [](const Series& series) { return format_spread(series.bytes_per_vertex, three_digits); });
  }
  return std::move(table).finish();
}

}  // namespace matchstream
