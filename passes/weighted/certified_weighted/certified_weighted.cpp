// certified-weighted: the heaviest matching of a general graph, with a proof, by pricing and repair.
//
// Solve a few edges per vertex exactly. Scan the graph against that solution's prices: if they cover every edge, the
// matching is optimal and they prove it. If not, each vertex takes in the edges that exceed their price most, and
// the solver carries on from where it was. Raising each vertex by half its largest excess covers everything, so
// every pass also proves a bound.
//
// A pass depends on no order of edges, so threads and ranks share it and merge. A sparse graph is simply read whole.
#include <fmt/core.h>

#include <algorithm>
#include <atomic>
#include <optional>
#include <vector>

#include "common/weighted/best_edges.hpp"
#include "common/weighted/best_so_far.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "solve/weighted/solver.hpp"
#include "weighted/certified_weighted/kept_edges.hpp"
#include "weighted/certified_weighted/subgraph_capacity.hpp"

namespace matchstream::certified_weighted {
namespace {

// A pass makes progress if it closes a quarter of the gap. So many without end in a larger subgraph, or in giving up.
constexpr unsigned kIdlePassesToGrow = 2;
constexpr unsigned kIdlePassesToStop = 6;

class PriceAndRepair {
 public:
  explicit PriceAndRepair(MatchRun& run)
      : run_(run),
        memory_(run.memory()),
        vertices_(static_cast<Vertex>(run.graph().vertices)),
        scale_(WeightScale::of(run.graph())),
        capacity_(run.graph(), run.parameters, memory_.available()),
        best_(run) {
    run.for_each_initial_pair([&](const WeightedEdge& pair) { best_.add(pair); });
  }

  Task find() {
    if (!capacity_.holds_whole_graph()) resume();
    while (stop_reason_.empty()) {
      Task pass = capacity_.holds_whole_graph() ? read_whole_graph() : price_and_repair();
      co_await pass;
    }
    if (stop_reason_ != kCutShort) save();
    best_.conclude(stop_reason_, stop_reason_ == "finished" || stop_reason_ == "epsilon");
  }

 private:
  static constexpr std::string_view kCutShort = "cut short";  // The driver knows by what.

  // A checkpoint's edges are solved at once, so that the first pass has prices to test.
  void resume() {
    std::uint64_t saved = 0;
    run_.for_each_saved_edge([&](const WeightedEdge&) { ++saved; });
    if (saved == 0) {
      kept_ = {Array<WeightedEdge>(memory_, best_.pairs().size()), best_.pairs().size()};
      std::ranges::copy(best_.pairs(), kept_.edges.begin());
      return;
    }
    const WeightedAdjacency graph(memory_, vertices_, [&](const auto& add) {
      std::ranges::for_each(best_.pairs(), add);
      std::uint64_t taken = best_.pairs().size();
      run_.for_each_saved_edge([&](const WeightedEdge& edge) {
        if (edge.weight > 0 && taken++ < capacity_.edges()) add(edge);
      });
    });
    if (solve(graph)) prepare_pass(graph);
  }

  Task read_whole_graph() {
    kept_ = {};
    prices_.reset();
    Array<WeightedEdge> edges(memory_, capacity_.edges());
    std::atomic<std::size_t> size = 0;
    const auto visit = [&](const EdgeBlock& block) {
      const auto usable = std::ranges::count_if(block.weight, [](double weight) { return weight > 0; });
      std::size_t next = size.fetch_add(usable);
      if (next + usable > edges.size())
        throw InputError("the stream has more edges than its header says; convert it again");
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (block.weight[i] > 0) edges[next++] = {block.u[i], block.v[i], block.weight[i]};
      }
    };
    const bool complete = co_await run_.scan(visit, {.weights = true, .parallel = true});
    stop_reason_ = kCutShort;
    if (!complete && !best_.pairs().empty()) co_return;
    const WeightedAdjacency graph(memory_, vertices_, gather_edges(run_.peers(), edges.span(), size));
    edges = {};
    const bool solved = solve(graph);
    if (!complete) co_return;
    best_.offer_proof(solver_->dual(), scale_);
    best_.record();
    if (solved) stop_reason_ = "finished";
  }

  Task price_and_repair() {
    const Ranking ranking(hash(run_.seed, run_.passes()));
    const SubgraphCapacity::Slots slots = prices_ ? capacity_.slots(kept_.firm) : capacity_.first_slots(kept_.firm);
    BestEdges gainful(memory_, vertices_, std::max(slots.gainful, 1U));  // The bound needs one.
    BestEdges random(memory_, vertices_, slots.random);
    bool complete = false;
    const std::uint64_t room = memory_.available() / 2;
    std::vector<Task> offers;
    offers.push_back(gainful.scan(run_, ranking, scale_, prices_ ? &*prices_ : nullptr, room, complete));
    if (slots.random != 0) offers.push_back(random.scan_at_random(run_, ranking, room, complete));
    co_await together(offers);
    if (!complete) stop_reason_ = kCutShort;
    if (!complete && !best_.pairs().empty()) co_return;
    gainful.merge(run_.peers());
    random.merge(run_.peers());
    if (complete) {
      repair_prices(gainful);
      if (record_and_judge()) co_return;
    }

    if (slots.gainful == 0) gainful = {};
    Array<WeightedEdge> edges =
        renew(memory_, std::exchange(kept_, {}), std::move(gainful), std::move(random), capacity_.edges());
    const WeightedAdjacency graph(memory_, vertices_, edges.span());
    edges = {};
    const bool solved = solve(graph);
    if (!complete || record_and_judge() || !solved) co_return;
    watch_progress();
    prepare_pass(graph);
    save();
  }

  void save() {
    run_.checkpoint([&](const EdgeCallback& pair, const EdgeCallback& kept) {
      std::ranges::for_each(best_.pairs(), pair);
      std::ranges::for_each(kept_.edges, kept);
    });
  }

  bool solve(const WeightedAdjacency& graph) {
    if (!solver_) solver_.emplace(memory_, vertices_, scale_);
    const bool solved = solver_->solve(graph, [&] { return run_.stopping(); });
    best_.offer(graph, solver_->mates());
    if (!solved) stop_reason_ = kCutShort;
    return solved;
  }

  void prepare_pass(const WeightedAdjacency& graph) {
    prices_ = solver_->dual();
    const Ranking ranking(hash(~run_.seed, run_.passes()));
    kept_ = edges_worth_keeping(memory_, graph, *solver_, *prices_, scale_, ranking, capacity_.room_for_old_edges(),
                                capacity_.edges() - vertices_);
    dropped_edges_ = kept_.firm < graph.edges();
  }

  void repair_prices(const BestEdges& gainful) {
    Dual repaired = prices_ ? std::move(*prices_) : Dual(Array<Units>(memory_, vertices_));
    prices_.reset();
    for (Vertex v = 0; v < vertices_; ++v) repaired.raise(v, (Ranking::gain_at_most(gainful.best_rank(v)) + 1) / 2);
    best_.offer_proof(std::move(repaired), scale_);
  }

  /// Returns whether the answer is good enough.
  bool record_and_judge() {
    best_.record();
    const double epsilon = *run_.parameters.epsilon;
    const bool exact = best_.gap() == 0 || (best_.weight() >= best_.upper_bound() && best_.upper_bound() < 0x1p53);
    const bool near = epsilon > 0 && best_.weight() * (1 + epsilon) >= best_.upper_bound();
    if (exact || near) stop_reason_ = exact ? "finished" : "epsilon";
    return exact || near;
  }

  void watch_progress() {
    if (gap_to_beat_ == 0 || best_.gap() <= gap_to_beat_ * 3 / 4) {
      gap_to_beat_ = best_.gap();
      idle_passes_ = 0;
    } else if (++idle_passes_ >= kIdlePassesToGrow && capacity_.grow()) {
      idle_passes_ = 0;
    } else if (idle_passes_ >= kIdlePassesToStop && dropped_edges_) {
      stop_reason_ = capacity_.fills_budget() ? "memory" : "stalled";
      run_.result.notes.push_back(fmt::format("The gap stopped closing; a larger {} can close it.",
                                              capacity_.fills_budget() ? "--memory" : "--edges-per-vertex"));
    }
  }

  MatchRun& run_;
  Account& memory_;
  Vertex vertices_;
  WeightScale scale_;
  SubgraphCapacity capacity_;
  BestSoFar best_;
  std::optional<WeightedSolver> solver_;  // Made late, which leaves the first pass more room.
  KeptEdges kept_;
  std::optional<Dual> prices_;  // The last solve's, until a pass has repaired them.
  Int128 gap_to_beat_ = 0;
  unsigned idle_passes_ = 0;
  bool dropped_edges_ = false;
  std::string_view stop_reason_;
};

Task match(MatchRun& run) {
  PriceAndRepair algorithm(run);
  co_await algorithm.find();
}

}  // namespace
}  // namespace matchstream::certified_weighted

namespace matchstream {

extern const Algorithm kCertifiedWeighted{
    .name = "certified-weighted",
    .summary = "the heaviest matching (not always the largest) with a proof, in a few passes",
    .goal = Goal::weight,
    .epsilon = 0.0,
    .randomised = true,
    .resumable = true,
    .distributed = true,
    .elastic = true,
    .least_memory = certified_weighted::SubgraphCapacity::least_memory,
    .match = certified_weighted::match,
};

}  // namespace matchstream
