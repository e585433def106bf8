#include "weighted/certified_weighted/lean_stage.hpp"

#include <algorithm>
#include <utility>

namespace matchstream::certified_weighted {
namespace {

using Price = Candidates::Price;

constexpr unsigned kLeastWidth = 2;
/// Beside the candidates: the solve, the best pairs, and the best prices.
constexpr std::uint64_t kOtherBytesPerVertex =
    kLeanSolveBytesPerVertex + BestSoFar::kPairBytesPerVertex + sizeof(std::uint32_t);
constexpr unsigned kMostWidth = 6;
/// The last increment, as a share of the mean price: for the exact stage, and for a sample that is half random.
constexpr double kFineShare = 0.002;
constexpr double kRoughShare = 0.1;
/// Prices are at rest once a round lowers them by less than this share.
constexpr double kMovingShare = 0.03;
/// Among near ties the floors let prices move only in small steps. So if a round leaves more than this share of the
/// gap, the next solve ignores them, and a pass tries its prices as they are.
constexpr double kSlowClosing = 0.67;

std::uint64_t bytes_per_slot(const GraphInfo& graph) {
  return Candidates::fitted({.best = 1}, graph).bytes_per_vertex();
}

}  // namespace

std::uint64_t LeanStage::least_memory(const GraphInfo& graph) {
  return graph.vertices * (kOtherBytesPerVertex + SlotShape{.best = kLeastWidth, .weights = true}.bytes_per_vertex());
}

LeanStage::LeanStage(MatchRun& run, BestSoFar& best, SolveContext& context, std::uint64_t bytes, bool may_hand_over)
    : run_(run),
      best_(best),
      context_(context),
      width_(std::min<std::uint64_t>((bytes / std::max<std::uint64_t>(run.graph().vertices, 1) - kOtherBytesPerVertex) /
                                         bytes_per_slot(run.graph()),
                                     kMostWidth)),
      may_hand_over_(may_hand_over),
      last_share_(may_hand_over && *run.parameters.epsilon == 0 ? kFineShare
                                                                : std::clamp(*run.parameters.epsilon, 0.001, 0.05)),
      prices_(std::make_shared<Array<Price>>()) {}

// While the prices are far off, the best edges may all lead to a few vertices, whereas random ones can be matched.
void LeanStage::choose_candidates() {
  const unsigned random = wants_random_ ? width_ / 2 : 0;
  solution = {};
  candidates.reset();
  candidates.emplace(run_, SlotShape{.best = width_ - random, .random = random});
}

void LeanStage::resume() {
  choose_candidates();
  run_.for_each_saved_edge([&](const WeightedEdge& edge) {
    if (edge.weight > 0) candidates->offer(edge);
  });
  finish_pass(false);
  solve();
  bold_prices_ = std::move(solution.prices);
}

Task LeanStage::round() {
  const double weight_before = best_.weight();
  const double gap_before = solves_ == 0 ? HUGE_VAL : best_.upper_bound() - weight_before;
  const double total_before = total_;
  choose_candidates();
  bool complete = false;
  Task pass = candidates->scan(asking_prices(), complete);
  co_await pass;
  finish_pass(complete);
  if (!complete || best_.is_close_enough()) co_return;
  const bool bold = std::exchange(wants_bold_step_, false);
  if (bold) floors_.fill(Candidates::kNoFloor);
  solve();
  if (bold) {
    bold_prices_ = std::move(solution.prices);
  } else {
    offer(covering_prices(*candidates, std::exchange(solution.prices, {}).span(), context_));
    wants_bold_step_ = best_.upper_bound() - best_.weight() > gap_before * kSlowClosing;
  }
  best_.record();
  const bool moving = total_ < total_before * (1 - kMovingShare);
  has_settled_ = !moving && !wants_random_;
  wants_random_ = moving && best_.weight() < weight_before * 1.001;
}

// No edge weighs more than one end's price and the other's greatest gain. So the mean of a vertex's price and its gain
// covers every edge.
void LeanStage::finish_pass(bool complete) {
  const std::span<const Price> prices = asking_prices();
  Array<Price> proof(run_.memory(), run_.graph().vertices);
  floors_ = Array<Price>(run_.memory(), proof.size());
  const auto note = [&](Vertex v, Candidates::Seen seen) {
    proof[v] = static_cast<Price>((std::int64_t{seen.gain} + (prices.empty() ? 0 : prices[v]) + 1) / 2);
    floors_[v] = seen.floor;
  };
  candidates->finish(prices, note, context_.unstoppable());
  bold_prices_ = {};
  if (complete) offer(std::move(proof));
}

void LeanStage::offer(Array<Price> proof) {
  const auto total = static_cast<double>(context_.sum(proof.size(), [&](Vertex v) { return proof[v]; }));
  if (total >= total_) return;
  total_ = total;
  prices_ = std::make_shared<Array<Price>>(std::move(proof));
  best_.offer_proof(prices_, WeightScale::coarse(run_.graph()));
  best_.record();
}

void LeanStage::solve() {
  const GraphInfo& graph = run_.graph();
  const std::span<const Price> start = prices_->span();
  Bidding bidding{Candidates::kHeaviest / 16, last_share_};
  if (solves_++ != 0 && !start.empty()) {
    const std::uint64_t leeway =
        context_.sum(graph.vertices, [&](Vertex v) { return std::max(start[v] - std::max(floors_[v], 0), 0); });
    bidding.first_increment =
        static_cast<Price>(std::min<std::uint64_t>(leeway / 4 / graph.vertices, bidding.first_increment));
  }
  if (wants_random_ && !run_.out_of_passes()) bidding.last_share = std::max(last_share_, kRoughShare);
  bidding.wants_auctioned = may_hand_over_;
  candidates->adopt(best_.pairs(), context_);
  solution = lean_solve(*candidates, graph, start, std::move(floors_), bidding, best_, context_);
}

void LeanStage::use_what_was_read() {
  solution = {};
  bold_prices_ = {};
  if (candidates) best_.start_greedily(candidates->edges());
}

}  // namespace matchstream::certified_weighted
