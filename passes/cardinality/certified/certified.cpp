// The maximum matching of a general graph, with a proof, in a few passes. docs/certified.md explains the method.
//
// Keep a few edges per vertex and solve them exactly. Then scan: the odd vertices of that solve give a Tutte-Berge
// bound for the whole graph, and each vertex picks its most promising edges for the next solve. The matching and its
// search forest are always kept, and so is an edge that violates the dual if there is one, so every pass makes
// progress.
#include <chrono>
#include <optional>

#include "cardinality/certified/neighbour_sampler.hpp"
#include "cardinality/certified/sample_size.hpp"
#include "cardinality/certified/whole_graph.hpp"
#include "common/cardinality/dual_groups.hpp"
#include "common/cardinality/mates.hpp"
#include "common/cardinality/whole_solve.hpp"
#include "common/trivial_bounds.hpp"
#include "registry.hpp"

namespace matchstream::certified {
namespace {

/// After the first pass, a vertex of a dense graph looks at so many of its edges for each that it keeps.
constexpr double kCandidatesPerChoice = 16;
/// A deep search that leaves this share of the vertices in doubt will not be done in another pass or two.
constexpr std::uint64_t kWideGapShare = 256;

std::uint64_t pairs_in(const Array<Vertex>& mate) {
  std::uint32_t free = 0;
  for (const Vertex v : mate) free += v == kNoVertex;
  return (mate.size() - free) / 2;
}

/// Matches the edges whose ends are free, as far as it gets in a moment.
void match_briefly(const EdgeList& list, std::span<Vertex> mate) {
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(400);
  std::array<Edge, kSliceEdges> edges;
  for (std::uint64_t at = 0; at < list.items && std::chrono::steady_clock::now() < deadline; at += edges.size()) {
    const Edge* end = list.write(at, std::min<std::uint64_t>(edges.size(), list.items - at), edges.data());
    for (const auto [u, v] : std::span<const Edge>(edges.data(), end)) {
      if (u == v || mate[u] != kNoVertex || mate[v] != kNoVertex) continue;
      mate[u] = v;
      mate[v] = u;
    }
  }
}

class Certified {
 public:
  explicit Certified(MatchRun& run)
      : run_(&run),
        budget_(run.memory().available()),
        context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
        residual_(run.graph(), run.memory()),
        mate_(no_mates(run.graph().vertices, run.memory(), run.team())),
        bound_(static_cast<std::uint64_t>(run.trivial_bound())) {
    run.for_each_initial_pair([&](const WeightedEdge& pair) {
      mate_[pair.u] = pair.v;
      mate_[pair.v] = pair.u;
      ++size_;
    });
  }

  Task find() {
    try {
      if (!close_enough() && size_ > 0 && next_size(false).width != 0) solve_saved_edges();
      while (!close_enough() && run_->cut_short_by().empty()) {
        const SampleSize size = next_size(resists_);
        Task pass = size.width == 0 ? keep_everything() : keep_a_sample(size);
        co_await pass;
        if (run_->cut_short_by().empty()) save();
      }
    } catch (const SolveContext::Stopped&) {
      count_pairs();
    }
    if (!close_enough()) use_what_was_read();
    sample_.reset();
    list_pairs(residual_.lift(std::move(mate_), run_->team()).span(), [&](Vertex u, Vertex v) { run_->emit({u, v}); });
    run_->conclude({.stop_reason = "epsilon",
                    .guarantee_holds = close_enough(),
                    .upper_bound = bound_,
                    .certificate = std::move(certificate_)});
  }

 private:
  [[nodiscard]] bool close_enough() const {
    return static_cast<double>(size_) * (1 + *run_->parameters.epsilon) >= static_cast<double>(bound_);
  }
  [[nodiscard]] SampleSize next_size(bool resists) const { return choose_size(*run_, residual_, budget_, resists); }
  void count_pairs() { size_ = residual_.settled_pairs() + pairs_in(mate_); }

  /// A run that is cut short still gains from the edges that it has read but not solved.
  void use_what_was_read() {
    if (pairs_in(set_aside_) > size_) mate_ = std::move(set_aside_);
    match_briefly(whole_ ? whole_->edges() : sample_ ? sample_->edges() : EdgeList(), mate_.span());
    count_pairs();
  }

  /// Takes a bound for the residual graph.
  void tighten(std::uint64_t bound, Certificate proof) {
    if (residual_.settled_pairs() + bound >= bound_) return;
    bound_ = residual_.settled_pairs() + bound;
    if (run_->wants_certificate()) certificate_ = residual_.lift(std::move(proof));
  }
  void tighten(TutteBerge components) {
    const std::uint64_t bound = components.conclude(context_);
    tighten(bound, std::move(components).certificate());
  }

  Task keep_everything() {
    groups_ = {};
    forest_edges_ = {};
    bias_.reset();
    mate_ = residual_.lift(std::move(mate_), run_->team());
    residual_ = Residual(run_->graph(), run_->memory());
    bool complete = false;
    Task pass = whole_.emplace(*run_, context_).read(complete);
    co_await pass;
    if (!complete) co_return;
    Adjacency kept = whole_->lists();
    whole_.reset();
    note_kept(kept);
    // Where samples have failed, their matching is a worse start than none: it hides the leaves.
    if (sampled_) set_aside_ = std::exchange(mate_, no_mates(mate_.size(), run_->memory(), run_->team()));
    Certificate proof = solve_whole(*run_, std::move(kept), mate_.span(), bound_, context_);
    set_aside_ = {};
    count_pairs();
    tighten(size_, std::move(proof));
  }

  Thinning choose_thinning(std::size_t width) {
    // Once many vertices are gone, the stored degrees say little about those that are left.
    if (8 * mate_.size() < 7 * run_->graph().vertices) return {};
    const auto choices = static_cast<double>(width);
    if (!groups_.empty()) return bias().thinning(kCandidatesPerChoice * std::max(choices, 4.0));
    // Where many vertices have few edges, a first pass for those alone is quick, and peels most of the others.
    const bool has_time = !sampled_ && run_->parameters.max_passes.value_or(UINT64_MAX) > 2;
    const std::optional<Thinning> low_degrees = has_time ? bias().only_degrees_up_to(width) : std::nullopt;
    return low_degrees.value_or(bias().thinning(0.7 * std::bit_width(mate_.size()) + choices));
  }

  Task keep_a_sample(SampleSize size) {
    const Thinning thinning = choose_thinning(size.width);
    sampled_ = true;
    std::optional<NeighbourSampler> sampler(std::in_place, bias(), thinning, std::move(groups_), context_);
    std::optional<TutteBerge> components;
    if (!sampler->groups().empty()) components.emplace(residual_.graph(), sampler->groups(), context_);
    sample_.emplace(mate_.size(), size.width, run_->memory());
    bool whole_pass = false;
    Task pass = sampler->scan(*run_, residual_, *sample_, components ? &*components : nullptr, whole_pass);
    co_await pass;
    if (!whole_pass) co_return;
    if (components) {
      components->merge(run_->peers());
      tighten(*std::exchange(components, std::nullopt));
      if (close_enough()) co_return;
    }

    BitSet complete = std::move(*sampler).complete_vertices(context_);
    sampler.reset();
    sample_->merge(run_->peers(), complete);
    if (const auto peeled = peel_leaves(*sample_, complete, mate_.span(), context_)) shrink(*peeled, complete);
    if (size_ == bound_) co_return;
    const std::uint64_t fresh =
        sample_->conclude(mate_.span(), size.edges - pairs_in(mate_) - forest_edges_.size(), complete, context_);
    // A pass that was only for peeling may leave too little to tell anything about the rest.
    if (thinning.share == 0 && fresh < mate_.size() / 8 && !close_enough()) co_return sample_.reset();
    solve(&complete);
  }

  /// Renumbers everything that is held by vertex.
  void shrink(const Peeled& peeled, BitSet& complete) {
    const RankedBits& staying = peeled.staying;
    mate_ = residual_.shrink(peeled, mate_.span(), run_->team());
    count_pairs();
    tighten(most_pairs(residual_.graph()), trivial_tutte_berge(residual_.graph()));
    // These two are in the old numbers, and so of no use unless this gets to their turn.
    BestNeighbours sample = *std::exchange(sample_, std::nullopt);
    Array<Edge> edges = std::move(forest_edges_);
    if (size_ == bound_) return;
    sample.shrink(staying, context_);
    sample_ = std::move(sample);
    bias().shrink(staying, context_);
    Vertex next = 0;
    staying.members().for_each([&](Vertex v) { complete.assign(next++, complete[v]); });

    const auto stays = [&](Edge edge) { return staying.members()[edge.u] && staying.members()[edge.v]; };
    Edge* end = edges.begin();
    for (const Edge edge : edges) {
      context_.poll();
      if (stays(edge)) *end++ = {staying.rank(edge.u), staying.rank(edge.v)};
    }
    forest_edges_ = Array<Edge>(run_->memory(), end - edges.begin());
    std::copy(edges.begin(), end, forest_edges_.begin());
  }

  /// Regains the dual of the initial pairs or the checkpoint, so that the first pass can already prove it.
  void solve_saved_edges() {
    std::uint64_t count = 0;
    run_->for_each_saved_edge([&](const WeightedEdge&) { ++count; });
    forest_edges_ = Array<Edge>(run_->memory(), std::min(count, mate_.size()));
    count = 0;
    run_->for_each_saved_edge([&](const WeightedEdge& edge) {
      if (count < forest_edges_.size()) forest_edges_[count++] = {edge.u, edge.v};
    });
    solve(nullptr);
  }

  /// Solves the matching, its forest and the sample together.
  void solve(const BitSet* complete) {
    const std::array lists{size_ > residual_.settled_pairs() ? list_of_pairs(mate_.span()) : EdgeList(),
                           list_of(forest_edges_.span()), sample_ ? sample_->edges() : EdgeList()};
    std::optional<Adjacency> kept(std::in_place, mate_.size(), lists, context_);
    sample_.reset();
    forest_edges_ = {};
    note_kept(*kept);
    const SolveOptions options{.most_pairs = bound_ - residual_.settled_pairs(),
                               .left_vertices = residual_.graph().left_vertices,
                               .impatient = next_size(true).width == 0 && !run_->out_of_passes()};
    const std::optional<AlternatingForest> forest = solve_matching(*kept, mate_.span(), context_, options);
    kept.reset();
    count_pairs();
    resists_ = !forest;
    if (!forest) return;

    if (complete != nullptr) tighten({residual_.graph(), dual_groups(*forest, context_, complete)});
    if (size_ == bound_) return;
    resists_ = forest->is_deep() && bound_ - size_ > run_->graph().vertices / kWideGapShare;
    if (next_size(resists_).width == 0 && !close_enough() && !run_->out_of_passes()) return;
    bias().learn(*forest, context_);
    forest_edges_ = forest->edges();
    groups_ = dual_groups(*forest, context_);
  }

  SamplingBias& bias() { return bias_ ? *bias_ : bias_.emplace(*run_, context_); }

  void note_kept(const Adjacency& kept) {
    double& most_kept = run_->result.details["kept_edges"];
    most_kept = std::max(most_kept, static_cast<double>(kept.edges()));
  }

  void save() {
    run_->record(static_cast<double>(size_), static_cast<double>(bound_));
    run_->checkpoint([&](const EdgeCallback& pair, const EdgeCallback& kept) {
      residual_.lift(mate_.span(), forest_edges_.span(), pair, kept);
    });
  }

  MatchRun* run_;
  std::uint64_t budget_;
  SolveContext context_;
  Residual residual_;  // All that is held by vertex is in its numbers.
  Array<Vertex> mate_;
  Array<Vertex> set_aside_;  // The samples' matching, while the whole graph is solved afresh.
  std::uint64_t size_ = 0;
  std::uint64_t bound_;
  Certificate certificate_;
  std::optional<SamplingBias> bias_;
  bool sampled_ = false;
  bool resists_ = false;
  // What the last solve left for the next pass.
  Array<Edge> forest_edges_;
  Array<Vertex> groups_;
  // What the running pass has read: one of these two.
  std::optional<WholeGraph> whole_;
  std::optional<BestNeighbours> sample_;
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
