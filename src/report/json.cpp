// Results as JSON. The keys are promised: add to them, but never rename or remove one.
#include "report/json.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <nlohmann/json.hpp>

#include "core/text.hpp"
#include "generate/generate.hpp"
#include "matchstream/matchstream.hpp"
#include "report/comparison/series.hpp"
#include "report/figures.hpp"

namespace matchstream {
namespace {

using Json = nlohmann::ordered_json;

std::string json_text(const Json& object) { return object.dump(-1, ' ', false, Json::error_handler_t::replace); }

Json json_number(double value) {
  if (std::abs(value) < 0x1p63 && value == std::floor(value)) return static_cast<std::int64_t>(value);
  return value;
}

Json json_total(double weight, const std::string& exact) {
  std::int64_t whole = 0;
  const bool fits = std::from_chars(exact.data(), exact.data() + exact.size(), whole).ec == std::errc();
  return fits ? Json(whole) : json_number(weight);
}

void add_weight(Json& object, double weight, const std::string& exact) {
  object["weight"] = json_total(weight, exact);
  if (!exact.empty()) object["exact_weight"] = exact;
}

void add_graph(Json& object, const GraphInfo& graph) {
  object["vertices"] = graph.vertices;
  object["edges"] = graph.edges;
  object["records"] = graph.records;
  object["order"] = std::string(order_name(graph.order));
  object["bipartite"] = graph.bipartite;
  if (graph.bipartite) object["left_vertices"] = graph.left_vertices;
  object["updates"] = graph.updates;
  object["weighted"] = graph.weighted;
  object["integer_weights"] = graph.integer_weights;
  object["max_weight"] = json_number(graph.max_weight);
  object["nonpositive_edges"] = graph.nonpositive_edges;
  object["text_labels"] = graph.text_labels;
  object["file_bytes"] = graph.file_bytes;
  object["bytes_per_edge"] =
      graph.records == 0 ? 0 : static_cast<double>(graph.file_bytes) / static_cast<double>(graph.records);
}

void add_costs(Json& object, const Costs& costs) {
  object["passes"] = costs.passes;
  object["setup_passes"] = costs.setup_passes;
  object["scans"] = costs.scans;
  if (costs.file_reads < static_cast<double>(costs.scans)) object["file_reads"] = costs.file_reads;
  object["bytes_read"] = costs.bytes_read;
  object["algorithm_bytes"] = costs.algorithm_bytes;
  object["peak_rss_bytes"] = costs.peak_rss_bytes;
  object["memory_budget"] = costs.memory_budget;
  object["seconds"] = costs.seconds;
  object["scan_seconds"] = costs.scan_seconds;
  if (costs.random_reads != 0) object["random_reads"] = costs.random_reads;
  if (costs.random_bytes != 0) object["random_bytes"] = costs.random_bytes;
  if (costs.scratch_bytes != 0) object["scratch_bytes"] = costs.scratch_bytes;
}

void add_ranks(Json& object, std::span<const RankCosts> ranks) {
  for (const RankCosts& rank : ranks) {
    Json& item = object["ranks"].emplace_back();
    item["bytes_read"] = rank.bytes_read;
    item["bytes_sent"] = rank.bytes_sent;
    item["peak_rss_bytes"] = rank.peak_rss_bytes;
  }
}

void add_fields(Json& object, const std::vector<JsonField>& fields) {
  for (const JsonField& field : fields) {
    std::visit([&](const auto& value) { object[field.first] = value; }, field.second);
  }
}

Json json_object(const ConvertResult& result) {
  Json object;
  add_graph(object, result.graph);
  object["loops"] = result.loops;
  object["repeats"] = result.repeats;
  object["readings"] = Json::array();
  for (const Reading& reading : result.readings) {
    Json& item = object["readings"].emplace_back();
    item["file"] = reading.file;
    item["format"] = reading.format;
    item["columns"] = reading.columns;
    item["column_names"] = reading.column_names;
    item["header"] = reading.header;
    item["sides_from_header"] = reading.sides_from_header;
    item["notes"] = reading.notes;
  }
  object["notes"] = result.notes;
  object["peak_rss_bytes"] = result.peak_rss_bytes;
  object["seconds"] = result.seconds;
  return object;
}

void add_conversion(Json& object, const std::optional<ConvertResult>& conversion) {
  if (conversion) object["conversion"] = json_object(*conversion);
}

void add_run(Json& object, const RunResult& run) {
  object["guarantee_holds"] = run.guarantee_holds;
  object["vertices"] = run.vertices;
  object["edges"] = run.edges;
  object["epsilon"] = run.epsilon ? json_number(*run.epsilon) : Json();
  object["seed"] = run.seed;
  object["order"] = order_name(run.order);
  add_costs(object, run);
  object["details"] = Json::object();
  for (const auto& [name, value] : run.details) object["details"][name] = json_number(value);
  object["notes"] = run.notes;
  add_conversion(object, run.conversion);
}

template <class Result>
void add_goal_bounds(Json& object, const Result& result) {
  if (result.lower_bound) object["lower_bound"] = json_number(*result.lower_bound);
  if (result.size_bound) object["size_bound"] = *result.size_bound;
}

Json json_object(const MatchResult& result) {
  Json object;
  object["algorithm"] = result.algorithm;
  object["label"] = algorithm_label(result);
  object["weighted"] = result.weighted;
  object["goal"] = result.goal;
  object["size"] = result.size;
  if (result.weighted) {
    add_weight(object, result.weight, result.exact_weight);
    object["unusable_edges"] = result.unusable_edges;
  }
  object["upper_bound"] = json_number(result.upper_bound);
  add_goal_bounds(object, result);
  if (result.perfect) object["perfect"] = *result.perfect;
  if (result.short_of_minimums) object["short_of_minimums"] = *result.short_of_minimums;
  object["proven_ratio"] = json_number(result.proven_ratio);
  object["optimal"] = result.optimal;
  object["tolerance"] = json_number(result.tolerance);
  object["stop_reason"] = result.stop_reason;
  add_run(object, result);
  object["history"] = Json::array();
  for (const PassRecord& record : result.history) {
    Json& item = object["history"].emplace_back();
    item["pass"] = record.pass;
    item["value"] = json_number(record.value);
    item["upper_bound"] = json_number(record.upper_bound);
  }
  return object;
}

Json json_object(const EstimateResult& result) {
  Json object;
  object["algorithm"] = result.algorithm;
  object["lower_bound"] = json_number(result.lower_bound);
  object["upper_bound"] = json_number(result.upper_bound);
  object["confidence"] = json_number(result.confidence);
  object["estimate"] = json_number(result.estimate);
  object["arboricity"] = result.arboricity;
  object["arboricity_trusted"] = result.arboricity_trusted;
  object["sampling_rate"] = json_number(result.sampling_rate);
  object["stored_items"] = result.stored_items;
  add_run(object, result);
  return object;
}

struct JsonCell {
  Json operator()(std::monostate /*none*/) const { return {}; }
  Json operator()(double number) const { return json_number(number); }
  Json operator()(const ExactTotal& total) const { return json_total(total.rounded, total.digits); }
  Json operator()(const auto& plain) const { return plain; }
};

Json json_object(const ComparedGraph& graph) {
  Json object{{"input", graph.input}};
  if (!graph.error.empty()) object["error"] = graph.error;
  if (graph.error.empty()) add_graph(object, graph.graph);
  for (const auto& [goal, reference] : {std::pair("size", graph.size), {"weight", graph.weight}}) {
    if (!reference) continue;
    object["references"][goal] = {{"lower_bound", json_number(reference->lower_bound)},
                                  {"upper_bound", json_number(reference->upper_bound)},
                                  {"optimal", reference->optimal},
                                  {"passes", reference->passes},
                                  {"seconds", reference->seconds}};
  }
  add_conversion(object, graph.conversion);
  return object;
}

Json json_object(const Series& series) {
  constexpr std::array kShared{"input", "algorithm", "goal",          "epsilon", "beta",
                               "gamma", "order",     "memory_budget", "share_of"};
  Json object;
  for (const auto& [key, cell] : flatten(series.first)) {
    if (std::ranges::find(kShared, key) != kShared.end()) object[std::string(key)] = std::visit(JsonCell(), cell);
  }
  object["runs"] = series.runs;
  if (series.first.estimate != nullptr) object["held_optimum"] = series.holds;
  for (const auto& [key, spread] : {std::pair("value", series.value),
                                    {"share_of_optimum", series.share},
                                    {"passes", series.passes},
                                    {"bytes_per_vertex", series.bytes_per_vertex},
                                    {"seconds", series.seconds}}) {
    object[key] = {{"mean", json_number(spread.mean)},
                   {"deviation", json_number(spread.deviation)},
                   {"least", json_number(spread.least)},
                   {"most", json_number(spread.most)}};
  }
  return object;
}

}  // namespace

std::string to_json(const ConvertResult& result) { return json_text(json_object(result)); }
std::string to_json(const EstimateResult& result) { return json_text(json_object(result)); }
std::string to_json(const MatchResult& result) { return to_json(result, {}); }
std::string to_json(const VerifyResult& result) { return to_json(result, {}); }

std::string to_json(const MatchResult& result, std::span<const RankCosts> ranks) {
  Json object = json_object(result);
  add_ranks(object, ranks);
  return json_text(object);
}

std::string to_json(const VerifyResult& result, std::span<const RankCosts> ranks) {
  Json object;
  object["valid"] = result.valid;
  object["maximal"] = result.maximal;
  object["size"] = result.size;
  add_weight(object, result.weight, result.exact_weight);
  if (result.upper_bound) object["upper_bound"] = json_number(*result.upper_bound);
  add_goal_bounds(object, result);
  object["optimal"] = result.optimal;
  object["tolerance"] = json_number(result.tolerance);
  object["problems"] = result.problems;
  object["notes"] = result.notes;
  add_costs(object, result);
  add_conversion(object, result.conversion);
  add_ranks(object, ranks);
  return json_text(object);
}

std::string to_json(const CompareResult& result) {
  Json object;
  object["vertices"] = result.graph.vertices;
  object["edges"] = result.graph.edges;
  add_costs(object, total_costs(result));
  const std::vector<Row> rows = rows_of(result);
  object["results"] = Json::array();
  for (const bool estimates : {false, true}) {
    for (const Row& row : rows) {
      if (row.run() == nullptr || (row.estimate != nullptr) != estimates) continue;
      Json& item = object["results"].emplace_back(estimates ? json_object(*row.estimate) : json_object(*row.matching));
      for (const auto& [key, cell] : flatten(row)) {
        if (cell.index() != 0) item.emplace(std::string(key), std::visit(JsonCell(), cell));
      }
    }
  }
  object["notes"] = result.notes;
  add_conversion(object, result.conversion);
  for (const ComparedGraph& graph : result.graphs) object["graphs"].push_back(json_object(graph));
  for (const FlatRow& row : flat_rows(result)) {
    Json& item = object["rows"].emplace_back();
    for (const auto& [key, cell] : row) item[std::string(key)] = std::visit(JsonCell(), cell);
  }
  object["summaries"] = Json::array();
  for (const Series& series : series_of(rows)) {
    if (series.runs > 0) object["summaries"].push_back(json_object(series));
  }
  return json_text(object);
}

std::string to_json(const GenerateResult& result) {
  std::vector<JsonField> fields{{"family", result.family},  {"seed", result.seed},
                                {"loops", result.loops},    {"repeats", result.repeats},
                                {"notes", result.notes},    {"peak_rss_bytes", result.peak_rss_bytes},
                                {"seconds", result.seconds}};
  if (result.optimum) fields.emplace_back("optimum", *result.optimum);
  return to_json(result.graph, fields);
}

std::string to_json(const std::vector<JsonField>& fields) {
  Json object = Json::object();
  add_fields(object, fields);
  return json_text(object);
}

std::string to_json(const GraphInfo& graph, const std::vector<JsonField>& others) {
  Json object;
  add_graph(object, graph);
  add_fields(object, others);
  return json_text(object);
}

}  // namespace matchstream
