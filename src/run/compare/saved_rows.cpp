// The file is 8 bytes of magic, a version and a checksum of 8 bytes each, and then a CBOR map from a row's key to its
// result, itself as CBOR. A result's fields go by name, and one that is absent keeps its default.
#include "run/compare/saved_rows.hpp"

#include <fmt/core.h>

#include <array>
#include <nlohmann/json.hpp>
#include <vector>

#include "core/checksum.hpp"
#include "core/output_file.hpp"
#include "matchstream/error.hpp"

template <class T>
struct nlohmann::adl_serializer<std::optional<T>> {
  static void to_json(json& out, const std::optional<T>& value) { out = value ? json(*value) : json(); }
  static void from_json(const json& in, std::optional<T>& value) {
    value = in.is_null() ? std::nullopt : std::optional(in.get<T>());
  }
};

namespace matchstream {

// NOLINTBEGIN(misc-use-internal-linkage,readability-identifier-naming): the library finds these by their arguments.
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(PassRecord, pass, value, upper_bound)
#define MATCHSTREAM_RUN_FIELDS                                                                                    \
  passes, setup_passes, scans, bytes_read, algorithm_bytes, peak_rss_bytes, memory_budget, seconds, scan_seconds, \
      random_reads, random_bytes, scratch_bytes, file_reads, algorithm, vertices, edges, epsilon, seed,           \
      guarantee_holds, details, notes, order
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(MatchResult, MATCHSTREAM_RUN_FIELDS, weighted, size, weight,
                                                exact_weight, upper_bound, proven_ratio, optimal, stop_reason,
                                                unusable_edges, history, goal, tolerance)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE_WITH_DEFAULT(EstimateResult, MATCHSTREAM_RUN_FIELDS, estimate, lower_bound,
                                                upper_bound, confidence, sampling_rate, arboricity, stored_items,
                                                arboricity_trusted)
// NOLINTEND(misc-use-internal-linkage,readability-identifier-naming)

namespace {

struct RowsHeader {
  std::array<char, 8> magic{'\x89', 'M', 'E', 'R', '\r', '\n', '\x1a', '\n'};
  std::uint64_t version = 1;
  std::uint64_t checksum = 0;
};

Outcome decoded(const std::vector<std::uint8_t>& bytes) {
  const nlohmann::json row = nlohmann::json::from_cbor(bytes);
  return row.contains("estimate") ? Outcome(row.get<EstimateResult>()) : Outcome(row.get<MatchResult>());
}

std::vector<std::uint8_t> encoded(const Outcome& outcome) {
  const auto* matching = std::get_if<MatchResult>(&outcome);
  return nlohmann::json::to_cbor(matching != nullptr ? nlohmann::json(*matching)
                                                     : nlohmann::json(std::get<EstimateResult>(outcome)));
}

std::string key_of(std::uint64_t graph_id, bool is_reference, const Trial& trial) {
  const Parameters& p = trial.plan.parameters;
  return nlohmann::json{graph_id,     is_reference,      trial.plan.algorithm->name,
                        trial.order,  trial.reorders,    trial.plan.seed,
                        trial.budget, p.epsilon,         p.max_passes,
                        p.time_limit, p.paper_constants, p.edges_per_vertex,
                        p.gamma,      p.copies,          p.beta,
                        p.lambda,     p.section,         p.arboricity,
                        p.passes_only}
      .dump();
}

}  // namespace

SavedRows::SavedRows(std::filesystem::path path, std::span<const std::filesystem::path> inputs)
    : path_(std::move(path)) {
  if (path_.empty()) return;
  const OutputFile trial(path_, true, inputs);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(path_, ignored) || std::filesystem::file_size(path_, ignored) == 0) return;

  const File file = File::open(path_);
  const auto expect = [&](bool holds, std::string_view otherwise) {
    if (holds) return;
    throw InputError(
        fmt::format("{} {}; name another `checkpoint`, or delete it to start over", file.name(), otherwise));
  };
  RowsHeader header;
  if (file.size() >= sizeof header) file.read_at(0, writable_bytes_of(header));
  expect(file.size() >= sizeof header && header.magic == RowsHeader().magic, "is not a checkpoint of compare");
  expect(header.version == RowsHeader().version, "needs a newer matchstream, or is damaged");
  std::vector<std::uint8_t> body(file.size() - sizeof header);
  file.read_at(sizeof header, std::as_writable_bytes(std::span(body)));
  expect(checksum(std::as_bytes(std::span(body))) == header.checksum, "is damaged");
  try {
    const nlohmann::json rows = nlohmann::json::from_cbor(body);
    for (const auto& [key, row] : rows.items()) decoded(results_[key] = row.get_binary());
  } catch (const nlohmann::json::exception&) {
    expect(false, "is damaged");
  }
}

void SavedRows::restore(std::uint64_t graph_id, bool is_reference, Trial& trial) {
  const auto saved = results_.find(key_of(graph_id, is_reference, trial));
  if (saved == results_.end()) return;
  trial.outcome = decoded(saved->second);
  restored += !is_reference;
}

void SavedRows::save(std::uint64_t graph_id, bool is_reference, const Trial& trial) {
  if (path_.empty()) return;
  results_[key_of(graph_id, is_reference, trial)] = encoded(trial.outcome);
  nlohmann::json rows;
  for (const auto& [key, bytes] : results_) rows[key] = nlohmann::json::binary(bytes);
  const std::vector<std::uint8_t> body = nlohmann::json::to_cbor(rows);
  try {
    OutputFile output(path_, true);
    output.file().write(bytes_of(RowsHeader{.checksum = checksum(std::as_bytes(std::span(body)))}));
    output.file().write(std::as_bytes(std::span(body)));
    output.commit();
    error.clear();
  } catch (const ResourceError& failure) {
    error = failure.what();
  }
}

}  // namespace matchstream
