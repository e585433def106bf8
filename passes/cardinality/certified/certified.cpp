// The maximum matching of a general graph, with a proof, in a few passes. docs/certified.md explains the method.
//
// Keep a few edges per vertex and solve them exactly. Then scan: the odd vertices of that solve give a Tutte-Berge
// bound for the whole graph, and each vertex picks its most promising edges for the next solve. The matching and its
// search forest are always kept, and so is an edge that violates the dual if there is one, so every pass makes
// progress. Where that progress is slow, it takes in the whole graph: in memory if that fits, else on scratch.
#include <fmt/core.h>

#include <chrono>
#include <optional>

#include "cardinality/certified/end_game.hpp"
#include "cardinality/certified/external/external.hpp"
#include "cardinality/certified/forest_passes.hpp"
#include "cardinality/certified/sampling/neighbour_sampler.hpp"
#include "cardinality/certified/sampling/sample_size.hpp"
#include "cardinality/certified/whole_graph.hpp"
#include "common/cardinality/mates.hpp"
#include "common/cardinality/whole_solve.hpp"
#include "common/trivial_bounds.hpp"
#include "matchstream/error.hpp"
#include "registry.hpp"

namespace matchstream::certified {
namespace {

/// After the first pass, a vertex of a dense graph looks at so many of its edges for each that it keeps.
constexpr double kCandidatesPerChoice = 16;
/// A deep search that leaves this share of the vertices in doubt will not be done in another pass or two.
constexpr std::uint64_t kWideGapShare = 256;
/// So many slow rounds in a row count: after a deep search, and after a shallow one.
constexpr std::uint64_t kPatienceIfDeep = 1;
constexpr std::uint64_t kPatience = 3;

std::uint64_t least_memory(const GraphInfo& graph, const Parameters& parameters) {
  const std::uint64_t sampling = least_sample_memory(graph, parameters);
  if (parameters.edges_per_vertex) return sampling;
  return std::min(sampling, EndGame::least_memory(graph.vertices) + graph.vertices);  // A byte for what peeling keeps.
}

/// Matches the edges whose ends are free, as long as `keep_going()`.
void match_greedily(const EdgeList& list, std::span<Vertex> mate, const std::function<bool()>& keep_going) {
  for_each_listed(list, keep_going, [&](Edge edge) {
    if (edge.u == edge.v || mate[edge.u] != kNoVertex || mate[edge.v] != kNoVertex) return;
    mate[edge.u] = edge.v;
    mate[edge.v] = edge.u;
  });
}

class Certified {
 public:
  explicit Certified(MatchRun& run)
      : run_(&run),
        budget_(run.memory().available()),
        context_(run.memory(), run.team(), [&run] { return run.stopping(); }),
        best_(run),
        pace_(run) {
    if (next_size().solvable || run.peers().size() == 1) return;
    if (least_sample_memory(run.graph(), run.parameters) <= budget_)
      throw UsageError("on several ranks, certified takes at most 1.4 billion vertices; run it as one process");
    throw ResourceError(fmt::format(
        "on several ranks, certified needs room for a sample; raise `memory` by {}M",
        run.mebibytes_for(least_sample_memory(run.graph(), run.parameters) - budget_) - run.mebibytes_for(0) + 1));
  }

  Task find() {
    try {
      if (!best_.close_enough() && best_.size() > 0 && next_size().width != 0 && next_size().solvable)
        solve_saved_edges();
      while (!best_.close_enough() && !run_->cut_short_by() && !pace_.has_stalled()) {
        Task step = next_step();
        co_await step;
        if (!run_->cut_short_by()) best_.save(forest_edges_.span());
      }
    } catch (const SolveContext::Stopped&) {
      best_.count_pairs();
    }
    if (!best_.close_enough()) use_what_was_read();
    sample_.reset();
    best_.conclude();
  }

 private:
  [[nodiscard]] SampleSize size_for(Resistance resistance) const {
    return choose_size(*run_, residual_, budget_, resistance);
  }
  [[nodiscard]] SampleSize next_size() const { return size_for(resistance_); }

  Task next_step() {
    const SampleSize size = next_size();
    if (size.width == 0) return keep_everything();
    const auto seeks = [this, size] {
      const bool slow = size.solvable ? resistance_ == Resistance::slow_passes : pace_.is_slow(kPatience);
      return slow && pace_.may_seek(end_game_fits(size));
    };
    if (seeks()) return play_end_game(size);
    if (size.solvable || (peeling_pays_ && run_->passes_left() > 2)) return keep_a_sample(size);
    bias_.reset();
    return grow_forest_in_passes(*run_, best_, pace_, context_, seeks);
  }

  /// A run that is cut short still gains from the edges that it has read but not solved.
  void use_what_was_read() {
    if (pairs_in(set_aside_.span()) > best_.size()) mate_ = std::move(set_aside_);
    const auto deadline = std::chrono::steady_clock::now() + std::chrono::milliseconds(400);
    const EdgeList read = whole_ ? whole_->edges() : sample_ ? sample_->edges() : EdgeList();
    match_greedily(read, mate_.span(), [&] { return std::chrono::steady_clock::now() < deadline; });
    best_.count_pairs();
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
    Certificate proof = solve_whole(*run_, std::move(kept), mate_.span(), best_.most_pairs(), context_);
    set_aside_ = {};
    best_.count_pairs();
    best_.tighten(best_.size(), std::move(proof));
  }

  [[nodiscard]] bool end_game_fits(SampleSize size) const {
    // Beside it stay the biases, and a certificate.
    const std::uint64_t held = size.solvable ? SamplingBias::bytes_for(mate_.size()) + mate_.span().size_bytes() : 0;
    return held + residual_.bytes() + EndGame::least_memory(mate_.size()) <= budget_;
  }

  Task play_end_game(SampleSize size) {
    groups_ = {};
    forest_edges_ = {};
    if (!size.solvable) bias_.reset();
    EndGame end_game(*run_, best_);
    bool complete = false;
    try {
      Task passes = end_game.write_lists(complete);
      co_await passes;
    } catch (const ResourceError& error) {
      if (mate_.empty()) throw;  // Even the matching could not be read back.
      pace_.stay_with_passes(error.what());
    }
    if (!complete) co_return;
    bias_.reset();
    Task solving = end_game.solve();
    co_await solving;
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
      best_.tighten(*std::exchange(components, std::nullopt), context_);
      if (best_.close_enough()) co_return;
    }

    BitSet complete = std::move(*sampler).complete_vertices(context_);
    sampler.reset();
    sample_->merge(run_->peers(), complete);
    const std::uint64_t vertices = mate_.size();
    if (const auto peeled = peel_leaves(*sample_, complete, mate_.span(), context_)) shrink(*peeled, complete);
    if (best_.gap() == 0) co_return;
    peeling_pays_ = 8 * mate_.size() < 7 * vertices;
    if (!size.solvable) {
      match_greedily(sample_->edges(), mate_.span(), [&] { return !run_->stopping(); });
      best_.count_pairs();
      co_return sample_.reset();
    }
    const std::uint64_t fresh =
        sample_->conclude(mate_.span(), size.edges - pairs_in(mate_.span()) - forest_edges_.size(), complete, context_);
    // A pass that was only for peeling may leave too little to tell anything about the rest.
    if (thinning.share == 0 && fresh < mate_.size() / 8 && !best_.close_enough()) co_return sample_.reset();
    solve(&complete);
  }

  /// Renumbers everything that is held by vertex.
  void shrink(const Peeled& peeled, BitSet& complete) {
    const RankedBits& staying = peeled.staying;
    mate_ = residual_.shrink(peeled, mate_.span(), run_->team());
    best_.count_pairs();
    best_.tighten(most_pairs(residual_.graph()), trivial_tutte_berge(residual_.graph()));
    // These two are in the old numbers, and so of no use unless this gets to their turn.
    BestNeighbours sample = *std::exchange(sample_, std::nullopt);
    Array<Edge> edges = std::move(forest_edges_);
    if (best_.gap() == 0) return;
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
    const std::array lists{best_.size() > residual_.settled_pairs() ? list_of_pairs(mate_.span()) : EdgeList(),
                           list_of(forest_edges_.span()), sample_ ? sample_->edges() : EdgeList()};
    std::optional<Adjacency> kept(std::in_place, mate_.size(), lists, context_, run_->most_kept_edges);
    sample_.reset();
    forest_edges_ = {};
    note_kept(*kept);
    const SolveOptions options{.most_pairs = best_.most_pairs(),
                               .left_vertices = residual_.graph().left_vertices,
                               .impatient = size_for(Resistance::deep_search).width == 0 && !run_->out_of_passes()};
    const std::optional<AlternatingForest> forest = solve_matching(*kept, mate_.span(), context_, options);
    kept.reset();
    best_.count_pairs();
    resistance_ = forest ? Resistance::none : Resistance::deep_search;
    if (!forest) return;

    if (complete != nullptr) {
      best_.tighten({residual_.graph(), dual_groups(*forest, context_, complete)}, context_);
      pace_.note(static_cast<double>(best_.gap()));
    }
    if (best_.gap() == 0) return;
    if (forest->is_deep() && best_.gap() > run_->graph().vertices / kWideGapShare)
      resistance_ = Resistance::deep_search;
    if (pace_.is_slow(forest->is_deep() ? kPatienceIfDeep : kPatience)) resistance_ = Resistance::slow_passes;
    if (next_size().width == 0 && !best_.close_enough() && !run_->out_of_passes()) return;
    bias().learn(*forest, context_);
    forest_edges_ = forest->edges();
    groups_ = dual_groups(*forest, context_);
  }

  SamplingBias& bias() { return bias_ ? *bias_ : bias_.emplace(*run_, context_); }

  void note_kept(const Adjacency& kept) {
    double& most_kept = run_->result.details["kept_edges"];
    most_kept = std::max(most_kept, static_cast<double>(kept.edges()));
  }

  MatchRun* run_;
  std::uint64_t budget_;
  SolveContext context_;
  Incumbent best_;
  Residual& residual_ = best_.residual;
  Array<Vertex>& mate_ = best_.mate;
  Array<Vertex> set_aside_;  // The samples' matching, while the whole graph is solved afresh.
  Pace pace_;
  std::optional<SamplingBias> bias_;
  bool sampled_ = false;
  bool peeling_pays_ = true;
  Resistance resistance_ = Resistance::none;
  // What the last solve left for the next pass.
  Array<Edge> forest_edges_;
  Array<Vertex> groups_;
  // What the running pass has read: one of these two.
  std::optional<WholeGraph> whole_;
  std::optional<BestNeighbours> sample_;
};

Task match_in_memory(MatchRun& run) {
  Certified search(run);
  Task found = search.find();
  co_await found;
}

bool fits_in_memory(const GraphInfo& graph, const Parameters& parameters, std::uint64_t bytes) {
  return least_memory(graph, parameters) <= bytes;
}

std::uint64_t least_external_memory(const GraphInfo& graph, const Parameters& parameters) {
  return parameters.edges_per_vertex ? UINT64_MAX : external::least_memory(graph, parameters);
}

Task match(MatchRun& run) {
  const bool in_memory =
      run.peers().size() > 1 || fits_in_memory(run.graph(), run.parameters, run.memory().available());
  return in_memory ? match_in_memory(run) : external::match(run, {fits_in_memory, match_in_memory});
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
    .tuning = "edges_per_vertex",
    .every_goal = true,
    .least_memory = certified::least_memory,
    .least_external_memory = certified::least_external_memory,
    .match = certified::match,
};

}  // namespace matchstream
