#include "engine/lean_stage.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "solve/maximum_matching.hpp"
#include "solve/tuning.hpp"

namespace matchstream::engine {
namespace {

constexpr unsigned kLeastWidth = 2;
/// Beside the candidates: the solve, the best pairs, and the best prices.
constexpr std::uint64_t kOtherBytesPerVertex =
    kLeanSolveBytesPerVertex + Incumbent::kPlainBytesPerVertex + sizeof(std::uint32_t);
/// Beside the candidates' lists, while a matching is augmented.
constexpr std::uint64_t kAugmentingBytesPerVertex = 40;

unsigned width_for(const MatchRun& run, const Gains& gains, std::uint64_t budget) {
  const std::uint64_t bytes = budget / std::max<std::uint64_t>(run.graph().vertices, 1);
  const std::uint64_t held = (bytes - kOtherBytesPerVertex) / Candidates::fitted({.best = 1}, gains).bytes_per_row();
  const std::uint64_t listed = run.problem.seeks_size() ? (bytes - kAugmentingBytesPerVertex) / sizeof(Edge) : held;
  return std::min<std::uint64_t>({held, listed, tuning::kMostCandidates});
}

/// Offers `mates`, augmented along the shortest paths of these edges until it is as large as the incumbent.
void offer_augmented(const WeightedEdgeList& edges, Array<Vertex> mates, Incumbent& best, SolveContext& context) {
  const auto ends = [&](std::uint64_t first, std::size_t count, Edge* out) {
    std::array<WeightedEdge, kSliceEdges> some;
    return std::transform(some.data(), edges.write(first, count, some.data()), out,
                          [](const WeightedEdge& edge) { return Edge{edge.u, edge.v}; });
  };
  solve_matching(Adjacency(mates.size(), std::array{EdgeList{edges.items, ends}}, context), mates.span(), context,
                 {.most_pairs = best.size()});
  Array<double> weights(context.memory, mates.size());
  for_each_listed(
      edges, [] { return true; },
      [&](const WeightedEdge& edge) {
        if (mates[edge.u] == edge.v) weights[std::min(edge.u, edge.v)] = edge.weight;
      });
  best.offer([&](const EdgeCallback& visit) {
    list_pairs(mates.span(), [&](Vertex u, Vertex v) { visit({u, v, weights[u]}); });
  });
}

}  // namespace

std::uint64_t LeanStage::least_memory(const GraphInfo& graph) {
  return graph.vertices * (kOtherBytesPerVertex + SlotShape{.best = kLeastWidth, .weights = true}.bytes_per_row());
}

LeanStage::LeanStage(MatchRun& run, Incumbent& best, const Gains& gains, SolveContext& context, Outlook outlook)
    : run_(run),
      best_(best),
      scale_(gains, FixedPoint::kCoarseBits),
      context_(context),
      outlook_(outlook),
      width_(width_for(run, gains, outlook.budget)) {}

Task LeanStage::run(bool resumes) {
  try {
    if (resumes) {  // A checkpoint's edges give prices for the first pass.
      choose_candidates();
      run_.for_each_saved_edge([&](const WeightedEdge& edge) {
        if (scale_.gains.can_use(edge.weight)) candidates_->offer(edge);
      });
      finish_pass(false);
      solve();
      bold_prices_ = std::move(solution_.prices);
      offer_and_save();
    }
    Task rounds = run_rounds();
    co_await rounds;
  } catch (const SolveContext::Stopped&) {  // NOLINT(bugprone-empty-catch): the run is cut short, then.
  }
  if (!run_.cut_short_by() || !candidates_) co_return;
  solution_ = {};
  bold_prices_ = {};
  best_.offer_greedily(candidates_->edges());
}

Task LeanStage::run_rounds() {
  const bool hands_over = *run_.parameters.epsilon == 0 && outlook_.exact_can_follow;
  const unsigned most_idle = outlook_.exact_fits ? 1 : tuning::kIdleRoundsAlone;
  double gap_to_beat = HUGE_VAL;
  for (unsigned idle = 0, rounds = 1; idle < most_idle && rounds <= tuning::kMostLeanRounds && !is_over(); ++rounds) {
    Task next = round();
    co_await next;
    const bool far_off = gain_ < tuning::kFarOffFraction * total_;
    if (hands_over && (far_off || has_settled_ || rounds == tuning::kLeanRoundsBeforeExact || run_.out_of_passes()))
      co_return;
    idle = total_ - gain_ <= gap_to_beat ? 0 : idle + 1;
    if (idle == 0)
      gap_to_beat = (total_ - gain_) * (outlook_.exact_fits ? tuning::kIdleGapFraction : tuning::kIdleGapFractionAlone);
  }
}

// Among near ties the floors let prices move only in small steps. So after an idle round the solve is bold: it ignores
// them, and the next pass tries its prices as they are.
Task LeanStage::round() {
  const double gain_before = gain_;
  const double total_before = total_;
  choose_candidates();
  bool complete = false;
  Task pass = candidates_->scan(asking_prices(), complete);
  co_await pass;
  finish_pass(complete);
  if (!complete || is_over()) co_return;
  const bool bold = std::exchange(wants_bold_step_, false);
  if (bold) floors_.fill(Candidates::kNoFloor);
  solve();
  if (bold) {
    bold_prices_ = std::move(solution_.prices);
  } else {
    offer(covering_prices(*candidates_, std::exchange(solution_.prices, {}).span(), context_));
    wants_bold_step_ = total_ - gain_ > (total_before - gain_before) * tuning::kIdleGapFraction;
  }
  const bool moving = total_ < total_before * (1 - tuning::kRestingPriceFraction);
  has_settled_ = !moving && !wants_random_;
  wants_random_ = moving && gain_ < gain_before * (1 + tuning::kRestingGainFraction);
  offer_and_save();
}

// While the prices are far off, the best edges may all lead to a few vertices, whereas random ones can be matched.
void LeanStage::choose_candidates() {
  const unsigned random = wants_random_ ? width_ / 2 : 0;
  solution_ = {};
  candidates_.reset();
  candidates_.emplace(run_, scale_.gains, SlotShape{.best = width_ - random, .random = random});
}

// No edge gains more than one end's price and the other's greatest worth. So the mean of a vertex's price and that
// worth covers every edge.
void LeanStage::finish_pass(bool complete) {
  const std::span<const Price> prices = asking_prices();
  Array<Price> proof(run_.memory(), run_.graph().vertices);
  floors_ = Array<Price>(run_.memory(), proof.size());
  const auto note = [&](Vertex v, Candidates::Seen seen) {
    proof[v] = static_cast<Price>((std::int64_t{seen.worth} + (prices.empty() ? 0 : prices[v]) + 1) / 2);
    floors_[v] = seen.floor;
  };
  candidates_->finish(prices, note, context_.unstoppable());
  bold_prices_ = {};
  if (complete) offer(std::move(proof));
}

void LeanStage::offer(Array<Price> proof) {
  auto prices = std::make_shared<Array<Price>>(std::move(proof));
  Dual dual = vertex_dual(scale_.gains, scale_.unit(), prices);
  if (static_cast<double>(dual.total) >= total_) return;
  total_ = static_cast<double>(dual.total);
  prices_ = std::move(prices);
  best_.offer(std::move(dual));
  best_.record();
}

void LeanStage::solve() {
  const GraphInfo& graph = run_.graph();
  const double epsilon = *run_.parameters.epsilon;
  const std::span<const Price> start = prices_->span();
  Bidding bidding{.first_increment = Candidates::kHeaviest / 16,
                  .last_fraction = outlook_.exact_takes_over && epsilon == 0
                                       ? tuning::kFineIncrement
                                       : std::clamp(epsilon, tuning::kLeastIncrement, tuning::kMostIncrement),
                  .wants_auctioned = outlook_.exact_takes_over};
  if (solves_++ != 0 && !start.empty()) {
    const std::uint64_t leeway =
        context_.sum(graph.vertices, [&](Vertex v) { return std::max(start[v] - std::max(floors_[v], 0), 0); });
    bidding.first_increment =
        static_cast<Price>(std::min<std::uint64_t>(leeway / 4 / graph.vertices, bidding.first_increment));
  }
  if (wants_random_ && !run_.out_of_passes())
    bidding.last_fraction = std::max(bidding.last_fraction, tuning::kRoughIncrement);
  if (run_.problem.seeks_size())
    bidding.bonuses = std::ldexp(static_cast<double>(scale_.gains.most() * best_.size()), -scale_.unit());
  candidates_->adopt(best_.pairs(), context_);
  solution_ = lean_solve(*candidates_, graph, start, std::move(floors_), bidding, context_);
  gain_ = std::max(gain_, solution_.gain);
}

// If the size comes first, the matching must be made as large as the incumbent, whose pairs are candidates. In a small
// budget the candidates make way for that, and wait on scratch.
void LeanStage::offer_and_save() {
  EdgeSpool parked(run_.tmp_dirs().front());
  WeightedEdgeList edges = candidates_->edges();
  const auto list_edges = [&](const EdgeCallback& visit) { for_each_listed(edges, [] { return true; }, visit); };
  if (!run_.problem.seeks_size()) {
    best_.offer(candidates_->pairs(solution_.mates.span()));
  } else if (outlook_.exact_takes_over) {
    Array<Vertex> mates(run_.memory(), solution_.mates.size());
    std::ranges::copy(solution_.mates, mates.begin());
    offer_augmented(candidates_->edges(false), std::move(mates), best_, context_);
  } else {
    list_edges([&](const WeightedEdge& edge) { parked.add(edge); });
    edges = {parked.size(), std::bind_front(&EdgeSpool::read, &parked)};
    candidates_.reset();
    offer_augmented(edges, std::move(solution_.mates), best_, context_);
  }
  best_.save(list_edges);
}

WarmStart LeanStage::hand_over(WeightedAdjacency& kept) {
  if (candidates_->drop_repeats(context_) > kept.capacity()) {
    for (unsigned width = width_; count_listed(candidates_->edges(), context_) > kept.capacity();)
      candidates_->narrow(--width);
  }
  kept.add(candidates_->edges(), context_);
  candidates_.reset();
  prices_.reset();
  bold_prices_ = {};
  return {std::move(solution_.auctioned), scale_.unit(), std::move(solution_.mates)};
}

}  // namespace matchstream::engine
