// What the library answers. The fields are named as the command's JSON keys are.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "matchstream/graph.hpp"
#include "matchstream/options.hpp"

namespace matchstream {

struct Costs {
  std::uint64_t passes = 0;        ///< Looks at the stream that the algorithm asked for.
  std::uint64_t setup_passes = 0;  ///< Looks before it started: peeling, or checking initial pairs.
  std::uint64_t scans = 0;         ///< Physical reads of the stream; algorithms may share one.
  std::uint64_t bytes_read = 0;
  std::uint64_t algorithm_bytes = 0;  ///< The most memory that the algorithm held at once.
  std::uint64_t peak_rss_bytes = 0;   ///< The whole process's peak resident set.
  std::uint64_t memory_budget = 0;
  double seconds = 0;
  double scan_seconds = 0;         ///< The part of `seconds` spent in scans.
  std::uint64_t random_reads = 0;  ///< Pages of edges or vertices that were read from scratch, outside any pass.
  std::uint64_t random_bytes = 0;
  std::uint64_t scratch_bytes = 0;  ///< Written to scratch by the algorithm.
  double file_reads = 0;  ///< The scans in reads of the whole file: one of a copy counts as its share of the edges.
};

/// How one input file was understood.
struct Reading {
  std::string file;
  std::string format;
  std::string columns;  ///< For a table, such as "1,2,3".
  bool header = false;
  std::vector<std::string> notes;
  /// What its header counts, if it has one, with vertices that have no edge. With two sides, the first is the left.
  std::uint64_t declared_vertices = 0;
  std::uint64_t declared_right_vertices = 0;
  std::vector<std::string> column_names;  ///< Those of `columns`, if the table has a header.
  bool sides_from_header = false;         ///< Its header names two kinds of thing, so it was read as bipartite.
};

struct ConvertResult {
  GraphInfo graph;
  std::vector<Reading> readings;
  std::uint64_t loops = 0;
  std::uint64_t repeats = 0;
  std::vector<std::string> notes;
  std::uint64_t peak_rss_bytes = 0;
  double seconds = 0;
};

/// What every algorithm's result holds.
struct RunResult : Costs {
  std::string algorithm;
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
  std::optional<double> epsilon;  ///< The value used, if the algorithm has one.
  std::uint64_t seed = 0;
  bool guarantee_holds = false;             ///< The conditions of the algorithm's theorem were met.
  std::map<std::string, double> details;    ///< The algorithm's own figures, such as `beta`.
  std::vector<std::string> notes;           ///< Sentences for the user.
  std::optional<ConvertResult> conversion;  ///< Set if the input was converted on the way.
  Order order = Order::sorted;              ///< In which the algorithm saw the edges.
};

struct PassRecord {
  std::uint64_t pass = 0;
  double value = 0;
  double upper_bound = 0;
};

/// The dual solution, in the units of the weights. docs/goals.md says what it proves.
struct Prices {
  struct OfVertex {
    std::string label;
    bool right = false;
    std::uint32_t odd_set = 0;  ///< The innermost that holds it, or 0.
    double price = 0;
  };
  struct OfSet {
    std::uint32_t parent = 0;
    double price = 0;
  };
  std::vector<OfVertex> vertices;
  std::vector<OfSet> odd_sets;  ///< Numbered from 1. Only a graph without sides has any.
};

struct MatchResult : RunResult {
  bool weighted = false;
  std::uint64_t size = 0;
  double weight = 0;
  std::string exact_weight;  ///< For integer weights: the total in decimal, even past 2^53.
  double upper_bound = 0;    ///< Always proven.
  double proven_ratio = 0;
  bool optimal = false;
  /// One of: optimal, epsilon, finished, stalled, max-passes, time-limit, memory, scratch, interrupted.
  std::string stop_reason;
  std::uint64_t unusable_edges = 0;  ///< For a weighted goal: edges of zero or negative weight.
  std::vector<PassRecord> history;
  std::string goal;  ///< One of: size, weight, largest, minimize.
  /// For the last two: no matching has more pairs. The bounds on the weight hold for those with `size` pairs.
  std::optional<std::uint64_t> size_bound;
  std::optional<double> lower_bound;  ///< For minimize, where `upper_bound` is the cost itself. Always proven.
  std::optional<bool> perfect;        ///< Set if that was asked for. If it is false, a note says why.
  double tolerance = 0;               ///< With rounded weights, `optimal` means within this share of the optimum.
  /// Set if there are minimums: how many of the places that they ask for stay empty. If any do, a note says why.
  std::optional<std::uint64_t> short_of_minimums;
  Prices prices;  ///< With `keep_prices`.

  [[nodiscard]] double value() const { return weighted ? weight : static_cast<double>(size); }
};

struct EstimateResult : RunResult {
  double estimate = 0;  ///< The paper's statistic; for `one-scan`, the geometric mean of the bounds.
  /// The maximum matching size lies between these two with probability `confidence`.
  double lower_bound = 0;
  double upper_bound = 0;
  double confidence = 0;
  double sampling_rate = 1;
  std::uint64_t arboricity = 0;
  std::uint64_t stored_items = 0;
  bool arboricity_trusted = false;  ///< It was given, and the interval holds only if it is true.
};

struct VerifyResult : Costs {
  bool valid = false;    ///< The pairs are disjoint edges, and the certificate, if any, holds.
  bool maximal = false;  ///< No edge joins two free vertices (for weight: no positive edge).
  std::uint64_t size = 0;
  double weight = 0;
  std::string exact_weight;
  std::optional<double> upper_bound;  ///< Set if a certificate was given and holds.
  bool optimal = false;
  std::vector<std::string> problems;  ///< Why `valid` is false.
  std::optional<ConvertResult> conversion;
  std::optional<std::uint64_t> size_bound;  ///< These two are as in a `MatchResult`.
  std::optional<double> lower_bound;
  std::vector<std::string> notes;
  double tolerance = 0;  ///< As in a `MatchResult`.
};

/// What the exact run and the rows proved of a graph's optimum.
struct Reference {
  double lower_bound = 0;
  double upper_bound = 0;
  bool optimal = false;  ///< The lower bound is the optimum.
  std::uint64_t passes = 0;
  double seconds = 0;
};

struct ComparedGraph {
  std::string input;
  std::string error;  ///< Why it could not be read; then it has no rows.
  GraphInfo graph;
  std::optional<ConvertResult> conversion;
  std::optional<Reference> size;  ///< Each is set if a row needs it.
  std::optional<Reference> weight;
};

/// One algorithm with one choice of each option.
struct CompareRow {
  std::size_t graph = 0;  ///< Its place in `graphs`.
  std::string algorithm;
  std::string goal;       ///< One of: size, weight, estimate.
  Parameters parameters;  ///< As asked. The result has the values that were used.
  Order order = Order::sorted;
  std::uint64_t seed = 0;
  std::uint64_t memory_budget = 0;
  std::string error;                  ///< Why it has no result.
  std::size_t result = 0;             ///< Its place in `matchings` or `estimates`.
  double share_of_optimum = 0;        ///< Or of the reference's upper bound, if that is not `optimal`.
  std::optional<bool> holds_optimum;  ///< Whether an estimator's interval did, if the reference can tell.
};

/// The costs leave out the references'.
struct CompareResult : Costs {
  GraphInfo graph;                     ///< The first; so is `conversion`.
  std::vector<MatchResult> matchings;  ///< Each is what `match` gives alone.
  std::vector<EstimateResult> estimates;
  std::vector<std::string> notes;
  std::optional<ConvertResult> conversion;
  std::vector<ComparedGraph> graphs;
  std::vector<CompareRow> rows;
};

}  // namespace matchstream
