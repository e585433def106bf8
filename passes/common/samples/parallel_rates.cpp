// The pass that good-edges-levels and alpha-good share. The levels toss their own coins, and share one table.
#include "common/samples/parallel_rates.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "common/estimators/setup.hpp"
#include "common/samples/good_edge_sample.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// Down to a rate that samples about one edge.
std::size_t level_count(double edges, double ratio) {
  return static_cast<std::size_t>(std::ceil(std::log(edges + 1) / std::log(ratio))) + 1;
}

TailBound tail_bound_for(double edges, double ratio) {
  return TailBound(2 * static_cast<double>(level_count(edges, ratio)));
}

/// Large enough for a level to survive that ends with the count needed for 1 ± ε.
double practical_limit(const EstimateRun& run, const RateSchedule& schedule, double edges) {
  // With h vertices of degree above the slack s and w edges that avoid them, no prefix has more than
  // (s + 1)h + w good edges, and the whole stream has at least (s + 1 - α)h + w.
  const auto last_edges = static_cast<double>(schedule.slack + 1);
  const double peak_over_end = last_edges / (last_edges - static_cast<double>(run.result.arboricity));
  const double epsilon = *run.parameters.epsilon;
  return tail_bound_for(edges, schedule.ratio).count_needed(epsilon) * schedule.ratio * peak_over_end * (1 + epsilon);
}

struct LevelSizes {
  std::size_t levels;
  std::uint64_t limit;     // For each level.
  std::uint64_t capacity;  // For all together.
  bool capped;
};

LevelSizes size_levels(EstimateRun& run, const RateSchedule& schedule) {
  const double edges = planned_size(run, kLongestPipe).insertions;
  const double limit = schedule.cancel_above.value_or(practical_limit(run, schedule, edges));
  const double all_levels = 1.25 * schedule.ratio / (schedule.ratio - 1);  // A geometric sum, with room for chance.
  const auto fits = static_cast<double>(GoodEdgeSample::capacity_within(run.memory().available()));
  const double capacity = std::min(limit * all_levels + 64, fits);
  if (edges < capacity) {  // Level 0 alone is then both smaller and exact.
    const auto all = static_cast<std::uint64_t>(edges);
    return {.levels = 1, .limit = all, .capacity = all + 1, .capped = false};
  }
  return {.levels = level_count(edges, schedule.ratio),
          .limit = static_cast<std::uint64_t>(std::ceil(std::min(limit, capacity / all_levels))),
          .capacity = static_cast<std::uint64_t>(capacity),
          .capped = capacity == fits};
}

class Levels {
 public:
  Levels(EstimateRun& run, const RateSchedule& schedule, const LevelSizes& sizes)
      : sample_(run.memory(), sizes.capacity, schedule.slack, sizes.levels), limit_(sizes.limit), random_(run.seed) {
    for (double rate = 1; coins_.size() < sizes.levels; rate /= schedule.ratio) {
      live_.push_back(static_cast<std::uint32_t>(coins_.size()));
      coins_.emplace_back(rate, random_);
    }
  }

  void feed(const KeyedEdges& edges) {
    sample_.feed(
        edges, [this](std::uint32_t count, auto& picks) { choose(count, picks); },
        [this](std::uint32_t level) { offer(level); });
  }

  /// The level that answers. The lowest rate does if no other qualifies.
  [[nodiscard]] std::uint32_t winner(double most) const {
    const auto qualifies = [&](std::uint32_t level) { return level == 0 || count(level) <= most; };
    return *std::find_if(live_.begin(), live_.end() - 1, qualifies);
  }
  [[nodiscard]] double count(std::uint32_t level) const { return static_cast<double>(sample_.size(level)); }
  [[nodiscard]] double rate(std::uint32_t level) const { return coins_[level].rate(); }
  [[nodiscard]] std::uint64_t peak_size() const { return sample_.peak_size(); }

  [[nodiscard]] const GoodEdgeSample& sample() const { return sample_; }

 private:
  void choose(std::uint32_t count, std::vector<GoodEdgeSample::Pick>& picks) {
    for (const std::uint32_t level : live_) {
      coins_[level].toss(count, random_, [&](std::uint32_t i) { picks.push_back({i, level}); });
    }
    std::ranges::sort(picks, {}, [](auto pick) { return std::uint64_t{pick.index} << 32 | pick.level; });
  }

  void offer(std::uint32_t level) {
    if (sample_.full() || !std::ranges::binary_search(live_, level)) return;
    sample_.keep(level);
    if (sample_.size(level) > limit_) cancel(level);
    while (sample_.full() && live_.size() > 1) cancel(live_.front());
  }

  void cancel(std::uint32_t level) {
    if (live_.size() == 1) return;
    sample_.drop(level);
    std::erase(live_, level);
  }

  GoodEdgeSample sample_;
  std::uint64_t limit_;
  Random random_;
  std::vector<CoinTosses> coins_;
  std::vector<std::uint32_t> live_;
};

}  // namespace

Task estimate_at_parallel_rates(EstimateRun& run, const RateSchedule& schedule) {
  const LevelSizes sizes = size_levels(run, schedule);
  Levels levels(run, schedule, sizes);
  const auto visit = [&](const EdgeBlock& block) { levels.feed(KeyedEdges(run, block)); };
  const bool complete = co_await run.scan(visit);
  if (!complete) throw Interrupted();

  test_arboricity(run, [&](const VisitKeys& edge) { levels.sample().for_each_edge(edge); });
  const std::uint32_t winner = levels.winner(schedule.choose_up_to);
  const double count = levels.count(winner);
  const double rate = levels.rate(winner);
  const TailBound tail = tail_bound_for(planned_size(run, kLongestPipe).insertions, schedule.ratio);
  run.result.details = {{"good_edges", count / rate},
                        {"levels", static_cast<double>(sizes.levels)},
                        {"level_capacity", static_cast<double>(sizes.limit)}};
  report(run, {.estimate = schedule.scale * count / rate,
               .matching = matching_from_good_edges(run, tail.population(count, rate), schedule.slack),
               .rate = rate,
               .precise = !sizes.capped || count >= tail.count_needed(*run.parameters.epsilon),
               .capped = sizes.capped,
               .stored_items = levels.peak_size()});
}

}  // namespace matchstream
