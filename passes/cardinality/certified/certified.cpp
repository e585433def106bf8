// The maximum matching of a general graph, with a proof, in a few passes. docs/certified.md explains the method.
//
// Keep a few edges per vertex and solve them exactly. Then scan: the odd vertices of that solve give a Tutte-Berge
// bound for the whole graph, and each vertex picks its most promising edges for the next solve. The matching and its
// search forest are always kept, and so is an edge that violates the dual if there is one, so every pass makes
// progress.
#include <cmath>
#include <optional>

#include "cardinality/certified/best_neighbours.hpp"
#include "cardinality/certified/neighbour_sampler.hpp"
#include "cardinality/certified/settled_vertices.hpp"
#include "common/cardinality/mates.hpp"
#include "common/cardinality/whole_graph.hpp"
#include "core/random.hpp"
#include "registry.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream::certified {
namespace {

constexpr double kFirstEdgesPerVertex = 4;
/// Room for the matching, the largest search forest, and something new.
constexpr double kLeastEdgesPerVertex = 1.53125;
constexpr std::uint64_t kPassesBeforeGrowing = 4;
constexpr std::size_t kMaxWidth = 32;

/// How much of the graph a pass keeps.
struct SampleSize {
  std::uint64_t edges = 0;  // With the matching and the forest.
  std::size_t width = 0;    // Choices per vertex; 0 keeps the whole graph.
};

/// The most that is held at once: during the scan, while the kept graph is built, or during its solve.
std::uint64_t memory_for(const GraphInfo& graph, SampleSize size) {
  const std::uint64_t n = graph.vertices;
  // The mates, the best certificate, the bias and the settled vertices.
  const std::uint64_t throughout = 2 * n * sizeof(Vertex) + SamplingBias::bytes_for(n) + BitSet::bytes_for(n);
  const std::uint64_t chosen =
      size.width == 0 ? size.edges * sizeof(Edge) : BestNeighbours::bytes_for(n, size.width) + n * sizeof(Edge);
  const std::uint64_t kept = Adjacency::bytes_for(n, size.edges);
  const std::uint64_t forest = AlternatingForest::bytes_for(n);
  return throughout + std::max({chosen + NeighbourSampler::bytes_for(n) + TutteBerge::memory_for(graph), chosen + kept,
                                kept + forest + (size.width == 0 ? TutteBerge::memory_for(graph) : 0),
                                forest + NeighbourSampler::bytes_for(n) + n * sizeof(Edge)});
}

SampleSize sample_size(const GraphInfo& graph, double edges_per_vertex) {
  const double edges = std::max(edges_per_vertex, kLeastEdgesPerVertex) * static_cast<double>(graph.vertices) + 1;
  if (edges_per_vertex * static_cast<double>(graph.vertices) >= static_cast<double>(graph.edges)) return {graph.edges};
  const auto width = static_cast<std::size_t>(std::clamp<double>(edges_per_vertex, 1, kMaxWidth));
  return {std::min(static_cast<std::uint64_t>(edges), Adjacency::kMaxEdges), width};
}

std::uint64_t least_memory(const GraphInfo& graph, const Parameters& parameters) {
  const double edges_per_vertex = parameters.edges_per_vertex.value_or(0);
  return memory_for(graph, sample_size(graph, edges_per_vertex));
}

class Certified {
 public:
  explicit Certified(MatchRun& run)
      : run_(&run),
        graph_(&run.graph()),
        budget_(run.memory().available()),
        interruption_([&run] { return run.stopping(); }),
        mate_(run.memory(), graph_->vertices, kNoVertex),
        settled_(run.memory(), graph_->vertices),
        bound_(static_cast<std::uint64_t>(run.trivial_bound())) {
    run.for_each_initial_pair([&](const WeightedEdge& pair) {
      mate_[pair.u] = pair.v;
      mate_[pair.v] = pair.u;
    });
    count_pairs();
  }

  Task find() {
    try {
      if (!close_enough() && size_ > 0 && choose_size().width != 0) solve_saved_edges();
      while (!close_enough() && run_->cut_short_by().empty()) {
        const SampleSize size = choose_size();
        Task pass = size.width == 0 ? keep_everything() : keep_a_sample(size);
        co_await pass;
        count_pairs();
        if (run_->cut_short_by().empty()) save();
      }
    } catch (const Interruption::Raised&) {  // NOLINT(bugprone-empty-catch): the matching is still valid.
    }
    match_unsolved_edges();
    list_pairs(mate_.span(), [&](Vertex u, Vertex v) { run_->emit({u, v}); });
    run_->conclude({.stop_reason = "epsilon",
                    .guarantee_holds = close_enough(),
                    .upper_bound = bound_,
                    .certificate = std::move(certificate_)});
  }

 private:
  [[nodiscard]] bool close_enough() const {
    return static_cast<double>(size_) * (1 + *run_->parameters.epsilon) >= static_cast<double>(bound_);
  }

  void count_pairs() { size_ = (mate_.size() - std::ranges::count(mate_, kNoVertex)) / 2; }

  /// A run that is cut short still gains from the edges that it has read but not solved.
  void match_unsolved_edges() {
    const auto take_if_free = [&](Vertex u, Vertex v) {
      if (u == v || mate_[u] != kNoVertex || mate_[v] != kNoVertex) return;
      mate_[u] = v;
      mate_[v] = u;
    };
    for (const Edge& edge : all_edges_) take_if_free(edge.u, edge.v);
    if (sample_ && !close_enough()) sample_->list_edges(take_if_free);
    count_pairs();
  }

  /// A small sample is the fastest, so a large budget is spent only on a graph that resists.
  [[nodiscard]] SampleSize choose_size() const {
    if (run_->parameters.edges_per_vertex) return sample_size(*graph_, *run_->parameters.edges_per_vertex);
    const auto fits = [&](SampleSize size) { return memory_for(*graph_, size) <= budget_; };
    const std::uint64_t growth =
        std::clamp<std::uint64_t>(run_->passes() + 1, kPassesBeforeGrowing, 40) - kPassesBeforeGrowing;
    const double wanted = std::ldexp(kFirstEdgesPerVertex, static_cast<int>(growth));
    const auto sparse = std::max(2 * wanted * static_cast<double>(graph_->vertices), 0x1p22);
    if (graph_->edges <= std::min<double>(sparse, Adjacency::kMaxEdges) && fits({graph_->edges}))
      return {graph_->edges};
    for (double each = std::min<double>(wanted, kMaxWidth); each > 1; each -= 0.25) {
      if (fits(sample_size(*graph_, each))) return sample_size(*graph_, each);
    }
    return sample_size(*graph_, 0);
  }

  void tighten(TutteBerge components, Peers& peers) {
    const std::uint64_t bound = components.conclude(peers);
    if (bound >= bound_) return;
    bound_ = bound;
    if (run_->wants_certificate()) certificate_ = std::move(components).certificate();
  }

  Task keep_everything() {
    sampler_.reset();
    forest_edges_ = {};
    all_edges_ = Array<Edge>(run_->memory(), graph_->edges);
    const auto keep = [&](const EdgeBlock& block) {
      for (std::size_t i = 0; i < block.size(); ++i) all_edges_[block.position + i] = {block.u[i], block.v[i]};
    };
    const bool complete = co_await run_->scan(keep, {.parallel = true});
    if (!complete) co_return;
    run_->peers().merge(all_edges_.span(), [](Edge a, Edge b) { return std::max(a, b); });

    const auto list = [&](const auto& add) {
      for (const Edge& edge : all_edges_) add(edge.u, edge.v);
    };
    const Adjacency kept(graph_->vertices, list, run_->memory(), interruption_);
    all_edges_ = {};
    run_->result.details["kept_edges"] = static_cast<double>(kept.edges());
    Peers alone;  // Every rank has the whole graph.
    tighten(solve_and_prove(*graph_, kept, mate_.span(), run_->memory(), interruption_), alone);
  }

  Task keep_a_sample(SampleSize size) {
    if (!sampler_) sampler_.emplace(bias(), settled_, nullptr, run_->memory());
    sample_.emplace(graph_->vertices, size.width, run_->memory());
    TutteBerge components(*graph_, run_->memory());
    components.reset([&](Vertex v) { return sampler_->is_odd(v); });
    const std::uint64_t seed = hash(run_->seed, run_->passes());
    const auto visit = [&](const EdgeBlock& block) { sampler_->visit(block, seed, *sample_, components); };
    const bool complete = co_await run_->scan(visit, {.parallel = true});
    if (!complete) co_return;
    tighten(std::move(components), run_->peers());
    if (close_enough()) co_return;

    sample_->merge(run_->peers());
    settle_vertices(*sample_, *sampler_, mate_.span(), settled_, run_->memory(), interruption_);
    sampler_.reset();
    count_pairs();
    sample_->conclude(mate_.span(), settled_, size.edges - size_ - forest_edges_.size(), interruption_);
    solve([&](const auto& add) { sample_->list_edges(add); });
  }

  /// Regains the dual of the initial pairs or the checkpoint, so that the first pass can already prove it.
  void solve_saved_edges() {
    const auto list = [&](const auto& add) {
      std::uint64_t room = graph_->vertices;
      run_->for_each_saved_edge([&](const WeightedEdge& edge) {
        if (room == 0) return;
        --room;
        add(edge.u, edge.v);
      });
    };
    solve(list);
    count_pairs();
  }

  /// Solves the matching, its forest and the fresh edges together.
  template <class List>
  void solve(const List& list_fresh) {
    const auto list = [&](const auto& add) {
      const auto add_unless_settled = [&](Vertex u, Vertex v) {
        if (!settled_[u] && !settled_[v]) add(u, v);
      };
      list_pairs(mate_.span(), add_unless_settled);
      for (const Edge& edge : forest_edges_) add_unless_settled(edge.u, edge.v);
      list_fresh(add);
    };
    std::optional<Adjacency> kept(std::in_place, graph_->vertices, list, run_->memory(), interruption_);
    sample_.reset();
    forest_edges_ = {};
    double& most_kept = run_->result.details["kept_edges"];
    most_kept = std::max(most_kept, static_cast<double>(kept->edges()));
    AlternatingForest forest = solve_matching(*kept, mate_.span(), run_->memory(), interruption_);
    kept.reset();

    forest_edges_ = forest.edges(run_->memory());
    bias().learn(forest);
    sampler_.emplace(bias(), settled_, &forest, run_->memory());
  }

  SamplingBias& bias() { return bias_ ? *bias_ : bias_.emplace(*run_); }

  void save() {
    run_->record(static_cast<double>(size_), static_cast<double>(bound_));
    run_->checkpoint([&](const EdgeCallback& pair, const EdgeCallback& kept) {
      for_each_pair(mate_.span(), pair);
      for (const Edge& edge : forest_edges_) kept({edge.u, edge.v});
    });
  }

  MatchRun* run_;
  const GraphInfo* graph_;
  std::uint64_t budget_;
  Interruption interruption_;
  Array<Vertex> mate_;
  BitSet settled_;
  std::uint64_t size_ = 0;
  std::uint64_t bound_;
  Certificate certificate_;
  Array<Edge> forest_edges_;
  // What the running pass has read: one of these two.
  Array<Edge> all_edges_;
  std::optional<BestNeighbours> sample_;
  std::optional<SamplingBias> bias_;
  std::optional<NeighbourSampler> sampler_;  // Set between a solve and the next scan.
};

Task match(MatchRun& run) {
  Certified search(run);
  Task found = search.find();
  co_await found;
}

}  // namespace
}  // namespace matchstream::certified

namespace matchstream {

extern const Algorithm kCertified{
    .name = "certified",
    .summary = "the maximum size, proven, in a few passes",
    .epsilon = 0.0,
    .randomised = true,
    .resumable = true,
    .distributed = true,
    .elastic = true,
    .least_memory = certified::least_memory,
    .match = certified::match,
};

}  // namespace matchstream
