// What a caller can ask for. Every field has a usable default; later releases only append fields.
#pragma once

#include <atomic>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "matchstream/graph.hpp"

namespace matchstream {

struct Progress {
  std::string_view stage;       ///< "scan", "solve", or a step of a conversion such as "read".
  std::uint64_t pass = 0;       ///< The running scan, from 1; 0 outside scans.
  std::uint64_t done = 0;       ///< Edges handled in this stage or scan.
  std::uint64_t total = 0;      ///< Edges to handle; 0 if unknown.
  std::optional<double> value;  ///< The best size or weight so far.
};

struct Resources {
  std::uint64_t memory = 0;  ///< Bytes of resident memory; 0 is half of what the process may use.
  unsigned threads = 0;      ///< 0 is every core. The result does not depend on it.
  std::uint64_t seed = 1;
  std::filesystem::path tmp_dir;                     ///< For scratch files; empty is $TMPDIR, /var/tmp or /tmp.
  std::function<void(const Progress&)> on_progress;  ///< Called on the calling thread, a few times a second.
  const std::atomic<bool>* cancel = nullptr;         ///< Set it, from any thread or a signal handler, to stop.
  std::vector<std::filesystem::path> more_tmp_dirs;  ///< Large scratch files are striped over `tmp_dir` and these.
  /// Called on the calling thread with a sentence that cannot wait for the result, such as the scratch that is needed.
  std::function<void(std::string_view)> on_notice;
};

/// The algorithms' parameters. An unset one takes the algorithm's default; each reads only its own.
struct Parameters {
  std::optional<double> epsilon;
  std::optional<std::uint64_t> max_passes;
  std::optional<double> time_limit;         ///< Seconds.
  bool paper_constants = false;             ///< The proof's constants, not the practical ones.
  std::optional<double> edges_per_vertex;   ///< The size of the kept subgraph.
  std::optional<double> gamma;              ///< mcgregor-one-pass
  std::optional<unsigned> copies;           ///< mcgregor-layered
  std::optional<unsigned> beta;             ///< edcs
  std::optional<double> lambda;             ///< edcs
  std::optional<std::uint64_t> section;     ///< edcs
  std::optional<std::uint64_t> arboricity;  ///< estimators
  bool passes_only = false;                 ///< Never read edges at random from scratch.
};

struct ConvertOptions {
  Order order = Order::sorted;
  bool overwrite = false;
  Resources resources;
  std::string random_weights;  ///< A kind that `generate` knows, to replace any weights with seeded ones.
};

/// Receives a matched edge by its labels, the left vertex first.
using PairCallback = std::function<void(std::string_view u, std::string_view v, double weight)>;

/// What is wanted beyond the plain size or weight. docs/goals.md helps to choose.
struct MatchGoal {
  bool largest = false;        ///< The heaviest of the largest matchings. It implies `weighted`.
  bool minimize = false;       ///< The cheapest of the largest matchings. It implies `weighted`.
  bool perfect = false;        ///< Every vertex, or the smaller side, is to be filled. The result says whether it is.
  std::uint32_t capacity = 1;  ///< How many partners a vertex may have.
  std::optional<std::uint32_t> right_capacity;  ///< If it differs on the right side.
  std::filesystem::path capacities_file;        ///< For single vertices.
  std::uint32_t at_least = 0;  ///< How many partners a vertex should have, before all else. It needs two sides.
  std::optional<std::uint32_t> right_at_least;  ///< If it differs on the right side.
  std::filesystem::path forbidden_file;         ///< Pairs that may not be matched.
};

struct MatchOptions {
  std::string algorithm;  ///< Empty is `certified`, or `certified-weighted` if `weighted`.
  bool weighted = false;
  Parameters parameters;
  PairCallback on_pair;
  std::filesystem::path pairs_file;  ///< "-" is stdout.
  std::filesystem::path certificate_file;
  std::filesystem::path cover_file;    ///< A minimum vertex cover; bipartite graphs only.
  std::filesystem::path initial_file;  ///< Pairs to start from.
  std::filesystem::path checkpoint_file;
  bool overwrite = false;
  Resources resources;
  MatchGoal goal;
  std::filesystem::path prices_file;  ///< For a weighted goal: each vertex's price.
  bool keep_prices = false;           ///< The same in the result, outside the memory budget.
};

struct EstimateOptions {
  std::string algorithm;  ///< Empty is `one-scan`; or `good-edges`, with its parameters or in little memory.
  Parameters parameters;
  Resources resources;
};

struct VerifyOptions {
  bool weighted = false;
  std::filesystem::path certificate_file;
  Resources resources;
  MatchGoal goal;
};

struct CompareOptions {
  std::vector<std::string> algorithms;  ///< Empty is all that suit the graph and the goal.
  bool weighted = false;
  Parameters parameters;
  std::vector<double> epsilons;  ///< Each algorithm that reads epsilon runs once per value.
  /// An algorithm runs once per value if it draws random numbers, or if the edges are shuffled for it.
  std::vector<std::uint64_t> seeds;
  Resources resources;
  std::vector<Order> orders;            ///< Empty is the order in which each algorithm would see the input alone.
  std::vector<std::uint64_t> memories;  ///< In place of `resources.memory`. The largest caps the call.
  std::vector<unsigned> betas;
  std::vector<double> gammas;
  bool each = false;  ///< Every file is a graph of its own, and one that cannot be read is an entry with an error.
  std::filesystem::path checkpoint_file;  ///< Keeps the finished rows, which a later call then does not run again.
};

}  // namespace matchstream
