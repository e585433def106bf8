#include "weighted/certified_weighted/exact_stage.hpp"

#include <algorithm>

#include "common/kept/drop_slackest.hpp"
#include "core/random.hpp"

namespace matchstream::certified_weighted {
namespace {

constexpr std::uint64_t kMostSlots = 16;
constexpr std::uint64_t kFixedBytes = 256;
/// With so many vertices the first sample is sure to lack some edge, so its solve spares one root in `kSparedShare`.
constexpr std::uint64_t kManyVertices = 1 << 16;
constexpr std::uint64_t kSparedShare = 2048;

/// New edges take up to a third of the subgraph, or one per vertex.
unsigned slots_for(std::uint64_t vertices, std::uint64_t capacity) {
  return std::clamp<std::uint64_t>(capacity / std::max<std::uint64_t>(vertices, 1) / 3, 1, kMostSlots);
}

/// Each edge once.
WeightedEdgeList edges_in(const EdgeSlots& slots) {
  const unsigned width = slots.shape().width();
  const auto holds = [&slots, width](Vertex u, Vertex v) {
    for (unsigned slot = 0; slot < width; ++slot) {
      if (slots.entry(u, slot).neighbour == v) return true;
    }
    return false;
  };
  return {std::uint64_t{slots.vertices()} * width,
          [=, &slots](std::uint64_t first, std::size_t items, WeightedEdge* out) {
            auto u = static_cast<Vertex>(first / width);
            for (unsigned slot = first % width; items-- > 0; u += ++slot == width, slot %= width) {
              if (slots.row(u)[slot] == 0) continue;
              const Vertex v = slots.entry(u, slot).neighbour;
              if (u < v || !holds(v, u)) *out++ = {u, v, slots.weight(u, slot)};
            }
            return out;
          }};
}

}  // namespace

std::uint64_t ExactStage::memory_for(std::uint64_t vertices, std::uint64_t edges) {
  const std::uint64_t throughout =
      BestSoFar::kPairBytesPerVertex + Dual::kBytesPerVertex + WeightedAdjacency::kBytesPerVertex;
  const SlotShape slots{.best = slots_for(vertices, edges), .weights = true};
  // Beside the slots: the prices, and while room is made, the cycles of the blossoms.
  const std::uint64_t between_solves = WeightedSolver::kRestingBytesPerVertex + slots.bytes_per_vertex() +
                                       Dual::kBytesPerVertex + 3 * sizeof(Edge) / 2 + 1;
  return vertices * (throughout + std::max(WeightedSolver::kSolvingBytesPerVertex, between_solves)) +
         edges * WeightedAdjacency::kBytesPerEdge + kFixedBytes;
}

ExactStage::ExactStage(MatchRun& run, BestSoFar& best, SolveContext& context, std::uint64_t capacity)
    : run_(run),
      best_(best),
      context_(context),
      vertices_(run.graph().vertices),
      scale_(WeightScale::of(run.graph())),
      graph_(run.memory(), vertices_, capacity) {}

bool ExactStage::take_over(LeanStage& lean, bool impatient) {
  Candidates& candidates = *lean.candidates;
  if (candidates.drop_repeats(context_) > graph_.capacity()) {
    for (unsigned width = candidates.shape().width(); count_listed(candidates.edges(), context_) > graph_.capacity();) {
      candidates.narrow(--width);
    }
  }
  graph_.add(candidates.edges(), context_);
  lean.candidates.reset();

  Array<Units> prices(run_.memory(), vertices_);
  context_.for_vertices(vertices_, [&, coarse = WeightScale::coarse(run_.graph())](Vertex v) {
    prices[v] = (scale_.from(coarse, 4 * Units{lean.solution.auctioned[v]}) + 1) / 2;
  });
  solver_.emplace(run_.memory(), vertices_, scale_, run_.graph().left_vertices);
  solver_->start_from(graph_, std::move(prices), std::move(lean.solution.mates), context_);
  lean.solution = {};
  const bool edges_will_come = vertices_ >= kManyVertices && run_.passes_left() > 1;
  return solve({.impatient = impatient, .spared_roots = edges_will_come ? vertices_ / kSparedShare : 0});
}

// A checkpoint's edges are solved at once, so that the first pass has prices to test.
void ExactStage::resume() {
  Array<WeightedEdge> some(run_.memory(), 4 * std::uint64_t{vertices_} + 1);
  std::size_t held = 0;
  const auto flush = [&] { graph_.add(list_of(some.span().first(std::exchange(held, 0))), context_); };
  run_.for_each_saved_edge([&](const WeightedEdge& edge) {
    if (edge.weight > 0 && graph_.edges() + held < graph_.capacity()) some[held++] = edge;
    if (held == some.size()) flush();
  });
  flush();
  some = {};
  solver_.emplace(run_.memory(), vertices_, scale_, run_.graph().left_vertices);
  solve();
}

Task ExactStage::round() {
  std::optional<EdgeSlots> found(std::in_place, run_.memory(), vertices_,
                                 SlotShape{.best = slots_for(vertices_, graph_.capacity()), .weights = true},
                                 hash(run_.seed, run_.passes()));
  Dual prices = solver_->dual();
  bool complete = false;
  Task pass = find_uncovered_edges(prices, *found, complete);
  co_await pass;
  if (!complete) co_return;

  const Int128 before = prices.total();
  for (Vertex v = 0; v < vertices_; ++v) {
    context_.poll();
    if (found->row(v)[0] != 0) prices.raise(v, (amount_at_most(found->entry(v, 0).rank) + 1) / 2);
  }
  shortfall_ = static_cast<double>(prices.total() - before);
  best_.offer_proof(std::exchange(prices, {}), scale_);
  best_.record();
  if (best_.is_close_enough()) co_return;

  make_room(count_listed(edges_in(*found), context_));
  graph_.add(edges_in(*found), context_);
  found.reset();
  solve();
}

Task ExactStage::find_uncovered_edges(const Dual& prices, EdgeSlots& found, bool& complete) {
  using Offer = EdgeSlots::WeightedOffer;
  const auto post = [&prices, scale = scale_](const EdgeBlock& edges, Mail<Offer>& mail) {
    constexpr std::size_t kAhead = 32;
    const Units* const price = prices.prices().data();
    for (std::size_t i = 0; i < std::min(kAhead, edges.size()); ++i) __builtin_prefetch(&price[edges.v[i]]);
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if (i + kAhead < edges.size()) __builtin_prefetch(&price[edges.v[i + kAhead]]);
      const auto [u, v, weight] = WeightedEdge{edges.u[i], edges.v[i], edges.weight[i]};
      const Units excess = weight > 0 ? prices.excess_above(0, u, v, scale.units(weight)) : 0;
      if (excess <= 0) continue;
      mail.to_first({u, v, rank_of(excess), weight});
      mail.to_second({v, u, rank_of(excess), weight});
    }
  };
  return found.scan<Offer>(run_, post, complete);
}

void ExactStage::make_room(std::uint64_t edges) {
  if (graph_.edges() + edges <= graph_.capacity()) return;
  is_full_ = true;
  const Dual prices = solver_->dual();
  const WeightedSolver::Needed needed(*solver_);
  const auto slack_of = [&](Vertex u, const WeightedArc& arc) {
    const Units slack = -prices.excess(u, arc.to, scale_.units(arc.weight));
    return slack == 0 && needed(u, arc.to) ? -1 : slack;
  };
  drop_slackest(graph_, graph_.capacity() - edges, slack_of, hash(~run_.seed, run_.passes()), context_);
}

bool ExactStage::solve(Effort effort) {
  const bool solved = solver_->solve(graph_, context_, effort);
  best_.offer(graph_, solver_->mates());
  best_.record();
  if (!solved && run_.stopping()) throw SolveContext::Stopped();
  return solved;
}

}  // namespace matchstream::certified_weighted
