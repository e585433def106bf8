// mcgregor-layered: Find-Matching of McGregor, "Finding Matchings in the Streaming Model".
//
// Start from a maximal matching. In each round, search a random layered graph for augmenting paths of each length up
// to k = ⌈1/ε + 1⌉ matched edges (layer_search.hpp). After a number of rounds that depends only on ε, the matching is
// within 1/(1 + ε) of the maximum with probability 1 - 1/e, in any graph and any order. All searches share scans.
//
// Departures:
// - An upper bound rides on the same scans (leaf_bound.hpp), and the run stops as soon as it proves 1/(1 + ε).
// - The proof needs 5.5 million rounds at ε = 0.5, and --paper-constants runs that schedule. The default starts with
//   the shortest paths, several searches at once, deepens when a round gains little, and stops on a stall. It puts a
//   floor under δ, and it flips the other searches' paths after the best one's, where they still augment.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

#include "cardinality/layered/layer_search.hpp"
#include "cardinality/layered/leaf_bound.hpp"
#include "common/cardinality/mates.hpp"
#include "core/random.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream::layered {
namespace {

constexpr double kDefaultEpsilon = 0.1;
constexpr unsigned kMaxCopies = 256;
constexpr std::uint64_t kFullyRecordedPasses = 10'000;  // Later ones enter the history only if they change it.

double paper_depth(const Parameters& parameters) {
  return std::ceil(1 / parameters.epsilon.value_or(kDefaultEpsilon) + 1);
}

std::uint64_t bytes_beside_searches(const GraphInfo& graph, std::uint64_t copies) {
  return copies * graph.vertices * sizeof(Vertex) + LeafBound::memory_for(graph);
}

/// Which paths each round looks for, and when to give up.
class Schedule {
 public:
  explicit Schedule(const Parameters& parameters)
      : epsilon_(std::max(*parameters.epsilon, 1e-6)),
        paper_(parameters.paper_constants),
        k_(static_cast<unsigned>(std::min<double>(paper_depth(parameters), LayerSearch::kMaxLength))),
        depth_(paper_ ? k_ : 1) {
    if (!paper_) return;
    const double k = k_;
    const double b_k = 1 / (2 * k + 2);
    const double alpha_star = 1 / (2 * k * k * (k + 1));
    rounds_ = std::ceil(32 * std::pow(2 * k, k) * 2 * std::numbers::ln2 / (b_k * alpha_star));
    delta_ = {std::numbers::ln2 / (rounds_ * b_k)};
  }

  /// The searches that a round of each copy would like.
  [[nodiscard]] unsigned width() const { return paper_ ? k_ : kWidth; }
  /// The lengths take turns, so that each gets its share however many searches fit.
  unsigned next_length() { return 1 + static_cast<unsigned>(searches_++ % depth_); }
  [[nodiscard]] Delta delta() const { return delta_; }

  void note_paths_of(unsigned length) { longest_found_ = std::max(longest_found_, length); }
  void end_round(std::uint64_t gain, std::uint64_t size, std::size_t searches) {
    ++round_;
    if (paper_) return;
    const double progress = static_cast<double>(gain) / static_cast<double>(searches * size) / epsilon_;
    if (progress < kDeepenBelow) depth_ = std::min({depth_ + 1, k_, longest_found_ + kLookAhead});
    idle_searches_ = progress < kIdleBelow ? idle_searches_ + searches : 0;
  }

  [[nodiscard]] bool finished() const { return static_cast<double>(round_) >= rounds_; }
  [[nodiscard]] bool stalled() const { return idle_searches_ >= kPatience; }

  void describe(RunResult& result) const {
    result.details = {{"k", k_}, {"depth", depth_}, {"rounds", static_cast<double>(round_)}, {"delta", delta_.value}};
    if (paper_) result.details["paper_rounds"] = rounds_;
  }

 private:
  static constexpr unsigned kWidth = 8;
  static constexpr unsigned kLookAhead = 2;  // Each further matched edge makes a path far less likely to be laid out.
  // One search's gain, as a share of ε|M|.
  static constexpr double kDeepenBelow = 0.01;
  static constexpr double kIdleBelow = 0.001;
  static constexpr std::uint64_t kPatience = 96;  // Idle searches in a row.

  double epsilon_;
  bool paper_;
  unsigned k_;
  unsigned depth_;
  unsigned longest_found_ = 1;
  double rounds_ = HUGE_VAL;
  Delta delta_ = {.value = 0.25, .floor = 0.05};
  std::uint64_t round_ = 0;
  std::uint64_t searches_ = 0;
  std::uint64_t idle_searches_ = 0;
};

/// One of the independent repetitions of Theorem 2.
struct Copy {
  Array<Vertex> mate;
  std::uint64_t size = 0;
  std::vector<LayerSearch> searches;
};

class LayeredMatcher {
 public:
  explicit LayeredMatcher(MatchRun& run) : run_(&run), schedule_(run.parameters), bound_(run) {}

  Task find_matching() {
    co_await find_maximal_matching();
    try {
      while (complete_ && !proven() && !schedule_.stalled() && !schedule_.finished()) co_await play_round();
    } catch (const SolveContext::Stopped&) {
      complete_ = false;
    }

    for_each_pair(best().mate.span(), [&](const WeightedEdge& pair) { run_->emit(pair); });
    schedule_.describe(run_->result);
    run_->result.details["copies"] = static_cast<double>(copies_.size());
    const bool by_theorem = complete_ && schedule_.finished();
    run_->conclude({.stop_reason = proven()     ? StopReason::epsilon
                                   : by_theorem ? StopReason::finished
                                                : StopReason::stalled,
                    .guarantee_holds = proven() || by_theorem,
                    .upper_bound = bound_.value(),
                    .certificate = bound_.certificate()});
  }

 private:
  [[nodiscard]] const Copy& best() const { return *std::ranges::max_element(copies_, {}, &Copy::size); }
  [[nodiscard]] bool proven() const {
    return static_cast<double>(best().size) * (1 + *run_->parameters.epsilon) >= bound_.value();
  }

  Task find_maximal_matching() {
    const std::uint64_t vertices = run_->graph().vertices;
    copies_.resize(run_->parameters.copies.value_or(1));
    for (Copy& copy : copies_) copy.mate = no_mates(vertices, run_->memory(), run_->team());
    Copy& first = copies_.front();
    BitSet matched(run_->memory(), vertices);
    run_->for_each_initial_pair([&](const WeightedEdge& pair) {
      first.mate[pair.u] = pair.v;
      first.mate[pair.v] = pair.u;
      matched.set(pair.u);
      matched.set(pair.v);
      ++first.size;
    });

    Task bounding = bound_.improve(complete_);
    bounding.start();
    const auto visit = [&](const EdgeBlock& block) { first.size += match_greedily(block, first.mate.span(), matched); };
    const bool maximal = co_await run_->scan(visit);
    co_await bounding;
    if (maximal) bound_.offer(2 * first.size, cover_certificate(std::move(matched), vertices));

    for (Copy& copy : std::span(copies_).subspan(1)) {
      std::ranges::copy(first.mate, copy.mate.begin());
      copy.size = first.size;
    }
    save();
  }

  /// Lines 5 to 7, for every copy.
  Task play_round() {
    add_searches();
    const std::size_t width = copies_.front().searches.size();
    std::vector<Task> tasks;
    for (std::size_t slot = 0; slot < width; ++slot) {
      const unsigned length = schedule_.next_length();
      for (Copy& copy : copies_) {
        // The pass count goes on after a checkpoint, so a resumed run draws new layers.
        const std::uint64_t seed = hash(hash(run_->seed, run_->passes()), tasks.size());
        tasks.push_back(copy.searches[slot].find_aug_paths(copy.mate.span(), length, schedule_.delta(), seed));
      }
    }
    for (Task& task : tasks) task.start();
    while (complete_ && !std::ranges::all_of(tasks, &Task::await_ready)) {
      co_await bound_.improve(complete_);  // It asks after the searches, so they have moved on when it returns.
      record();
    }
    co_await together(tasks);

    std::uint64_t gain = 0;
    for (Copy& copy : copies_) gain = std::max(gain, augment(copy));
    schedule_.end_round(gain, best().size, width);
    if (gain > 0) save();
  }

  void add_searches() {
    const GraphInfo& graph = run_->graph();
    const std::uint64_t one_each = copies_.size() * LayerSearch::bytes_for(graph.vertices);
    const std::uint64_t spare = memory_limit_ - bytes_beside_searches(graph, copies_.size());
    while (copies_.front().searches.size() < std::min<std::uint64_t>(schedule_.width(), spare / one_each)) {
      for (Copy& copy : copies_) copy.searches.emplace_back(*run_, context_);
    }
  }

  std::uint64_t augment(Copy& copy) {
    std::ranges::sort(copy.searches, std::greater(), &LayerSearch::paths);
    const std::uint64_t before = copy.size;
    for (const LayerSearch& search : copy.searches) {
      if (search.paths() > 0) schedule_.note_paths_of(search.length());
      search.augment(copy.mate.span(), copy.size);
      if (run_->parameters.paper_constants) break;
    }
    return copy.size - before;
  }

  void record() {
    const std::vector<PassRecord>& history = run_->result.history;
    const auto size = static_cast<double>(best().size);
    if (history.size() >= kFullyRecordedPasses && history.back().value == size) return;
    run_->record(size, bound_.value());
  }

  void save() {
    record();
    run_->checkpoint([&](const EdgeCallback& pair, const EdgeCallback&) { for_each_pair(best().mate.span(), pair); });
  }

  MatchRun* run_;
  std::uint64_t memory_limit_ = run_->memory().available();
  SolveContext context_{run_->memory(), run_->team(), [this] { return run_->stopping(); }};
  Schedule schedule_;
  LeafBound bound_;
  std::vector<Copy> copies_;
  bool complete_ = false;  // No limit has cut a scan short.
};

Task match(MatchRun& run) {
  LayeredMatcher matcher(run);
  co_await matcher.find_matching();
}

std::uint64_t least_layered_memory(const GraphInfo& graph, const Parameters& parameters) {
  const std::uint64_t copies = parameters.copies.value_or(1);
  if (copies < 1 || copies > kMaxCopies) throw UsageError(fmt::format("`copies` must be from 1 to {}", kMaxCopies));
  const double searches = parameters.paper_constants ? paper_depth(parameters) : 1;
  if (searches > LayerSearch::kMaxLength) {
    throw UsageError(fmt::format("mcgregor-layered with `paper_constants=true` needs an `epsilon` of at least 1/{}",
                                 LayerSearch::kMaxLength - 1));
  }
  return bytes_beside_searches(graph, copies) +
         copies * static_cast<std::uint64_t>(searches) * LayerSearch::bytes_for(graph.vertices);
}

}  // namespace
}  // namespace matchstream::layered

namespace matchstream {

extern const Algorithm kMcGregorLayered{
    .name = "mcgregor-layered",
    .summary = "McGregor's augmenting paths in random layered graphs, aiming at 1/(1 + epsilon) of the maximum size",
    .epsilon = layered::kDefaultEpsilon,
    .randomised = true,
    .resumable = true,
    .tuning = "copies",
    .least_memory = layered::least_layered_memory,
    .match = layered::match,
};

}  // namespace matchstream
