// edcs: Bernstein, "Improved Bounds for Matching in Random-Order Streams" (ICALP 2020), after Behnezhad's lecture.
//
// Phase 1 keeps a subgraph H in which no edge's degrees add up to more than β. It takes in each underfull edge, one
// whose degrees add up to less than (1 - λ)β, and ends when a whole section of the stream brings none. Phase 2 keeps
// the later underfull edges X. The answer is a maximum matching of H ∪ X. In a uniformly random order, with the
// proof's parameters, it has 2/3 - 3ε of the maximum size. One pass, in O(n log(n) poly(1/ε)) words.
//
// Departures:
// - The proof needs β = 1.9 × 10^8 at ε = 0.1, and then keeps every edge; --paper-constants does so. By default β is
//   1.6/ε or what the budget allows, λ is 2/β, and the section is what Lemma 13 needs for X to have twice H's room.
//   No ratio is claimed for these.
// - As in the lecture's Claim 9, a graph no larger than H may be is kept whole. So is one whose section would be
// shorter
//   than one edge. Any other section is rounded down. Logarithms are natural, and λ is ε/128, not just below it.
// - With a default section, phase 1 is not bound to end within εm edges, as Lemma 12 has it; it may take all.
// - An edge whose degrees add up to β - 1 is never underfull, even if λβ < 1. The lecture would add it, find it
//   overfull, and remove it or another.
// - After an insertion the lecture removes every edge that has become overfull. Here one goes at each end, the first
//   in its list, which leaves none overfull and keeps more.
// - A greedy matching runs alongside. It starts the solver, and proves the upper bound.
// - If X outgrows its room, further edges are lost. The budget is never overrun.
#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "cardinality/edcs/bounded_subgraph.hpp"
#include "common/cardinality/mates.hpp"
#include "common/cardinality/whole_solve.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream::edcs {
namespace {

constexpr double kEdcsEpsilon = 0.1;

struct Settings {
  double beta = 0;
  double lambda = 0;
  double section = 0;
  bool keeps_all = false;  // H stays empty, which makes every edge underfull.
  std::uint64_t room = 0;  // For H ∪ X.
};

std::uint64_t bytes_for(const GraphInfo& graph, const Settings& settings) {
  const std::uint64_t n = graph.vertices;
  const std::uint64_t subgraph =
      settings.keeps_all ? 0 : BoundedSubgraph::bytes_for(n, static_cast<std::uint64_t>(settings.beta));
  return n * sizeof(Vertex) + BitSet::bytes_for(n) + settings.room * sizeof(Edge) +
         std::max(subgraph, matching_solver_bytes(n, settings.room) + TutteBerge::memory_for(graph));
}

double log_vertices(const GraphInfo& graph) { return std::log(std::max(2.0, static_cast<double>(graph.vertices))); }

/// Lemma 6's least β.
double proof_beta(double lambda) { return std::ceil(16 / (lambda * lambda) * std::log(1 / lambda)); }

/// Everything else follows from β, unless a flag sets it. X gets `x_share` of the room that Lemma 13 asks for.
Settings settings_for(const GraphInfo& graph, const Parameters& given, double beta, double x_share) {
  const auto n = static_cast<double>(graph.vertices);
  const auto m = static_cast<double>(graph.edges);
  const double epsilon = given.epsilon.value_or(kEdcsEpsilon);
  const double h_room = std::ceil(n * beta / 4);  // Σ degree² <= β|H|, and Cauchy–Schwarz.
  const double underfull_by_section = 5 * log_vertices(graph) * m;

  Settings settings = {.beta = beta};
  settings.lambda = given.lambda.value_or(given.paper_constants ? epsilon / 128 : std::min(0.5, 2 / beta));
  settings.section = given.paper_constants ? epsilon * m / (n * beta * beta + 1)
                                           : std::ceil(underfull_by_section / std::max(1.0, 2 * h_room));
  if (given.section) settings.section = static_cast<double>(*given.section);
  const bool all_underfull = (1 - settings.lambda) * beta >= 2 * n;
  const bool by_hand = given.beta || given.lambda || given.section;
  settings.keeps_all = all_underfull || settings.section < 1 || (m <= h_room && !by_hand);
  const double room = settings.keeps_all ? m : h_room + x_share * underfull_by_section / settings.section;
  settings.room = static_cast<std::uint64_t>(std::min(m, room));
  return settings;
}

std::optional<double> fixed_beta(const Parameters& given) {
  if (given.beta) return *given.beta;
  if (given.paper_constants) return proof_beta(given.lambda.value_or(given.epsilon.value_or(kEdcsEpsilon) / 128));
  return std::nullopt;
}

std::uint64_t least_edcs_memory(const GraphInfo& graph, const Parameters& given) {
  const double epsilon = given.epsilon.value_or(kEdcsEpsilon);
  if (!(epsilon > 0 && epsilon < 0.5)) throw UsageError("edcs needs an `epsilon` above 0 and below 0.5");
  if (given.beta && *given.beta < 2) throw UsageError("`beta` must be at least 2");
  if (given.lambda && !(*given.lambda > 0 && *given.lambda < 1)) {
    throw UsageError("`lambda` must be above 0 and below 1");
  }
  if (given.section == 0U) throw UsageError("`section` must be at least 1");
  const Settings least = settings_for(graph, given, fixed_beta(given).value_or(2), 0);
  if (!least.keeps_all && least.beta > BoundedSubgraph::kMaxBeta) {
    throw UsageError(fmt::format("`beta` must be at most {}, or so large that every edge is kept",
                                 format_count(BoundedSubgraph::kMaxBeta)));
  }
  return bytes_for(graph, least);
}

Settings choose_settings(MatchRun& run) {
  const GraphInfo& graph = run.graph();
  const Parameters& given = run.parameters;
  const auto fits = [&](const Settings& settings) { return bytes_for(graph, settings) <= run.memory().available(); };
  const std::optional<double> fixed = fixed_beta(given);
  const double wanted = given.edges_per_vertex ? *given.edges_per_vertex * 4 / 3 : 1.6 / *given.epsilon;
  double beta = fixed.value_or(std::clamp<double>(std::round(wanted), 2, BoundedSubgraph::kMaxBeta));
  for (; !fixed && beta > 2; --beta) {
    const Settings settings = settings_for(graph, given, beta, 1);
    if (fits(settings) && settings.room + graph.vertices <= kMostEdgesInMemory) return settings;
  }
  for (double x_share = 1;; x_share *= 0.9) {
    if (const Settings settings = settings_for(graph, given, beta, x_share); fits(settings)) return settings;
  }
}

class TwoPhases {
 public:
  TwoPhases(MatchRun& run, const Settings& settings)
      : section_(static_cast<std::uint64_t>(settings.section)),
        left_in_section_(section_),
        kept_(run.memory(), settings.room) {
    if (settings.keeps_all) return;
    const auto beta = static_cast<unsigned>(settings.beta);
    // A new edge adds 2 to its own degrees, and must not be overfull at once.
    const auto full = std::min(beta - 1, static_cast<unsigned>(std::ceil((1 - settings.lambda) * beta - 1e-9)));
    subgraph_.emplace(run.memory(), run.graph().vertices, beta, std::max(full, 1U));
  }

  void visit(const EdgeBlock& block) {
    std::size_t i = 0;
    for (; i < block.size() && left_in_section_ > 0 && subgraph_; ++i) phase_one({block.u[i], block.v[i]});
    for (; i < block.size(); ++i) phase_two({block.u[i], block.v[i]});
  }

  /// H ∪ X. Frees H's own structure, to make room for the solver.
  std::span<const Edge> finish() {
    if (subgraph_) subgraph_->for_each_edge([&](Edge edge) { kept_[count_++] = edge; });
    subgraph_.reset();
    return kept_.span().first(count_);
  }

  [[nodiscard]] std::uint64_t phase_one_edges() const { return phase_one_edges_; }
  [[nodiscard]] std::uint64_t lost_edges() const { return lost_; }

 private:
  void phase_one(Edge edge) {
    ++phase_one_edges_;
    if (subgraph_->underfull(edge)) {
      subgraph_->insert(edge);
      changed_ = true;
    }
    if (--left_in_section_ == 0 && std::exchange(changed_, false)) left_in_section_ = section_;
  }

  void phase_two(Edge edge) {
    if (subgraph_ && !subgraph_->underfull(edge)) return;
    if (count_ + (subgraph_ ? subgraph_->size() : 0) < kept_.size()) {
      kept_[count_++] = edge;
    } else {
      ++lost_;
    }
  }

  std::optional<BoundedSubgraph> subgraph_;
  std::uint64_t section_;
  std::uint64_t left_in_section_;  // 0 in phase 2.
  bool changed_ = false;
  Array<Edge> kept_;
  std::uint64_t count_ = 0;
  std::uint64_t phase_one_edges_ = 0;
  std::uint64_t lost_ = 0;
};

/// With every edge in memory, the solver's labels prove its matching optimal. Returns false if it was stopped.
bool solve_whole_graph(const MatchRun& run, std::span<const Edge> edges, std::span<Vertex> mate, SolveContext& context,
                       Solution& solution) {
  try {
    Adjacency whole(mate.size(), std::array{list_of(edges)}, context);
    const auto bound = static_cast<std::uint64_t>(run.trivial_bound());
    Certificate proof = solve_whole(run, std::move(whole), mate, bound, context);
    const std::uint64_t size = (mate.size() - std::ranges::count(mate, kNoVertex)) / 2;
    solution = {};
    if (size < bound) solution = {.upper_bound = static_cast<double>(size), .certificate = std::move(proof)};
    return true;
  } catch (const SolveContext::Stopped&) {
    return false;
  }
}

Task match(MatchRun& run) {
  const GraphInfo& graph = run.graph();
  const Settings settings = choose_settings(run);
  TwoPhases phases(run, settings);
  Array<Vertex> mate(run.memory(), graph.vertices, kNoVertex);
  BitSet matched(run.memory(), graph.vertices);
  std::uint64_t greedy_size = 0;
  const auto visit = [&](const EdgeBlock& block) {
    greedy_size += match_greedily(block, mate.span(), matched);
    phases.visit(block);
  };
  const bool complete = co_await run.scan(visit);

  Solution solution;
  if (complete) {
    solution.upper_bound = 2.0 * static_cast<double>(greedy_size);
    solution.certificate = cover_certificate(std::move(matched), graph.vertices);
  }
  const std::span<const Edge> kept = phases.finish();
  const bool whole = kept.size() == graph.edges;
  SolveContext context(run.memory(), run.team(), [&] { return run.stopping(); });
  const bool solved = complete && (whole ? solve_whole_graph(run, kept, mate.span(), context, solution)
                                         : maximise_matching(kept, mate.span(), context));
  for_each_pair(mate.span(), [&](const WeightedEdge& pair) { run.emit(pair); });

  MatchResult& result = run.result;
  result.details = {{"beta", settings.beta},
                    {"lambda", settings.lambda},
                    {"section", settings.section},
                    {"phase_one_edges", static_cast<double>(phases.phase_one_edges())},
                    {"kept_edges", static_cast<double>(kept.size())},
                    {"greedy_size", static_cast<double>(greedy_size)}};
  if (whole) result.notes.emplace_back("Every edge was kept, so nothing was saved.");
  if (graph.order != Order::random) {
    result.notes.emplace_back(
        "The stream is not in random order, so edcs claims no ratio. Convert it with `order=random`.");
  } else if (!whole) {
    result.notes.emplace_back("These parameters are smaller than the proof's, so the 2/3 ratio is not guaranteed.");
  }
  if (phases.lost_edges() > 0) {
    solution.stop_reason = StopReason::memory;
    result.notes.push_back(fmt::format("{} underfull edges found no room.", format_count(phases.lost_edges())));
  }
  // Lemma 6 needs β above 5 × 10^6 for any ε below 1/2, and such a β is taken only if it keeps every edge.
  solution.guarantee_holds = solved && whole && graph.order == Order::random;
  run.conclude(std::move(solution));
}

}  // namespace
}  // namespace matchstream::edcs

namespace matchstream {

extern const Algorithm kEdcs{
    .name = "edcs",
    .summary = "Bernstein's one pass over a random order, aiming at 2/3 of the maximum size",
    .order = Order::random,
    .epsilon = edcs::kEdcsEpsilon,
    .tuning = "beta",
    .least_memory = edcs::least_edcs_memory,
    .match = edcs::match,
};

}  // namespace matchstream
