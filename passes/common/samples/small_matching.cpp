// Sketches and solves the small-matching kernel.
//
// The paper's proof of exactness needs 1000k colours. With our 4k the kernel's matching is a certain lower bound, and
// the upper bound has its own proof: a large matching would join many disjoint pairs of colours.
#include "common/samples/small_matching.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <vector>

#include "common/samples/key_table.hpp"
#include "common/samples/vertex_coins.hpp"
#include "core/random.hpp"
#include "solve/maximum_matching.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kColoursPerEdge = 4;

/// For colours low <= high.
constexpr std::uint64_t pair_index(std::uint64_t low, std::uint64_t high) { return high * (high + 1) / 2 + low; }

std::uint64_t maximum_size(std::span<const Edge> edges, std::uint64_t vertices, Account& memory) {
  Array<Vertex> mate(memory, vertices, kNoVertex);
  Team alone(1);
  SolveContext context(memory, alone);
  maximise_matching(edges, mate.span(), context);
  return (vertices - std::ranges::count(mate, kNoVertex)) / 2;
}

/// The largest matching that may well join no more than `joined` disjoint pairs of colours in every repetition.
double largest_plausible_matching(std::uint64_t joined, std::uint64_t colours, unsigned repetitions) {
  if (2 * joined + 2 > colours) return Interval().high;
  // Go through a matching, and take each edge whose ends have two unused colours. chance[x]: x were taken so far.
  std::vector<double> chance(joined + 1);
  chance[0] = 1;
  const double risk = std::pow(VertexCoins::kKernelRisk, 1.0 / repetitions);
  const auto all = static_cast<double>(colours);
  for (std::uint64_t size = 0;; ++size) {
    double taken = 0;
    double total = 0;
    for (std::uint64_t x = 0; x <= joined; ++x) {
      const auto unused = static_cast<double>(colours - 2 * x);
      const double arriving = std::exchange(taken, chance[x] * unused * (unused - 1) / (all * all));
      chance[x] += arriving - taken;
      total += chance[x];
    }
    if (total <= risk) return static_cast<double>(size);
  }
}

}  // namespace

SmallMatching::Shape SmallMatching::shape_for(std::uint64_t limit, const GraphInfo& graph) {
  const std::uint64_t colours = kColoursPerEdge * limit;
  // Enough levels for a star, whose edges fall into only `colours` samplers.
  return {limit, colours, pair_index(0, colours), std::bit_width(graph.edges / colours) + std::uint64_t{3}};
}

SmallMatching::Shape SmallMatching::plan(EstimateRun& run, double paper_limit) {
  const GraphInfo& graph = run.graph();
  // The samplers number about 40k², and should stay far fewer than the edges.
  const double practical =
      std::max(16.0, std::min(3.2 / *run.parameters.epsilon, std::sqrt(static_cast<double>(graph.edges) / 1000)));
  const double wanted = run.parameters.paper_constants ? paper_limit : practical;
  const auto fits = [&](const Shape& shape) {
    const std::uint64_t samplers = kRepetitions * shape.pairs;
    const std::uint64_t vertices = 2 * samplers;
    const std::uint64_t solving =
        samplers * sizeof(Edge) + std::max(KeyTable<Vertex>::bytes_for(vertices),
                                           vertices * sizeof(Vertex) + matching_solver_bytes(vertices, samplers));
    return std::max(samplers * shape.levels * sizeof(Cell), solving) <= run.memory().available() / 2;
  };
  std::uint64_t limit = 1;
  while (static_cast<double>(limit) < wanted && 2 * limit <= graph.vertices && fits(shape_for(limit + 1, graph)))
    ++limit;
  return shape_for(limit, graph);
}

SmallMatching::SmallMatching(EstimateRun& run, double paper_limit)
    : run_(&run), shape_(plan(run, paper_limit)), cells_(run.memory(), shape_.levels * kRepetitions * shape_.pairs) {
  Random random(~run.seed);
  for (std::uint64_t& seed : seeds_) seed = random.next();
}

// Half of all updates go to level 0, so keeping each level together keeps them in the cache.
std::size_t SmallMatching::cell_index(std::uint64_t level, unsigned repetition, std::uint64_t pair) const {
  return (level * kRepetitions + repetition) * shape_.pairs + pair;
}

SmallMatching::Place SmallMatching::place(Edge edge, unsigned repetition) const {
  const std::uint64_t u_bits = mix(seeds_[repetition] + edge.u * kGoldenRatio);
  const std::uint64_t v_bits = mix(seeds_[repetition] + edge.v * kGoldenRatio);
  const std::uint64_t u_colour = scale(u_bits, shape_.colours);
  const std::uint64_t v_colour = scale(v_bits, shape_.colours);
  const std::uint64_t pair = pair_index(std::min(u_colour, v_colour), std::max(u_colour, v_colour));
  const std::uint64_t edge_bits = mix(u_bits + v_bits);
  const std::uint64_t level = std::min<std::uint64_t>(std::countr_zero(edge_bits), shape_.levels - 1);
  return {cell_index(level, repetition, pair), static_cast<std::uint32_t>(edge_bits >> 32)};
}

void SmallMatching::toggle(Edge edge) {
  for (unsigned repetition = 0; repetition < kRepetitions; ++repetition) {
    const auto [index, check] = place(edge, repetition);
    Cell& cell = cells_[index];
    cell = {cell.u ^ edge.u, cell.v ^ edge.v, cell.check ^ check};
  }
}

// All of a sampler's edges are treated alike, so one that is alone on its level is a uniform draw.
std::optional<Edge> SmallMatching::draw(unsigned repetition, std::uint64_t pair) const {
  for (std::uint64_t level = 0; level < shape_.levels; ++level) {
    const std::size_t index = cell_index(level, repetition, pair);
    const Cell& cell = cells_[index];
    if (cell.u >= cell.v || cell.v >= run_->graph().vertices) continue;
    const Place home = place({cell.u, cell.v}, repetition);
    if (home.cell == index && home.check == cell.check) return Edge{cell.u, cell.v};
  }
  return std::nullopt;
}

std::uint64_t SmallMatching::match_samples() const {
  Account& memory = run_->memory();
  Array<Edge> drawn(memory, kRepetitions * shape_.pairs);
  std::size_t count = 0;
  for (unsigned repetition = 0; repetition < kRepetitions; ++repetition) {
    for (std::uint64_t pair = 0; pair < shape_.pairs; ++pair) {
      if (const std::optional<Edge> edge = draw(repetition, pair)) drawn[count++] = *edge;
    }
  }
  const std::span edges = drawn.span().first(count);
  std::uint64_t vertices = 0;
  {
    KeyTable<Vertex> ids(memory, std::min<std::uint64_t>(2 * count, run_->graph().vertices));
    const auto renumber = [&](Vertex& vertex) {
      Vertex& id = ids[vertex];
      if (ids.size() > vertices) id = static_cast<Vertex>(vertices++);
      vertex = id;
    };
    for (Edge& edge : edges) {
      renumber(edge.u);
      renumber(edge.v);
    }
  }
  return maximum_size(edges, vertices, memory);
}

std::uint64_t SmallMatching::match_colours(unsigned repetition) const {
  Array<Edge> joined(run_->memory(), shape_.pairs);
  std::size_t count = 0;
  for (Vertex high = 0; high < shape_.colours; ++high) {
    for (Vertex low = 0; low < high; ++low) {
      std::uint64_t level = 0;
      while (level < shape_.levels && cells_[cell_index(level, repetition, pair_index(low, high))].empty()) ++level;
      if (level < shape_.levels) joined[count++] = {low, high};
    }
  }
  return maximum_size(joined.span().first(count), shape_.colours, run_->memory());
}

bool SmallMatching::refine(Finding& finding) {
  std::uint64_t joined = 0;
  for (unsigned repetition = 0; repetition < kRepetitions; ++repetition) {
    joined = std::max(joined, match_colours(repetition));
  }
  const auto size = static_cast<double>(std::max(match_samples(), joined));
  finding.matching = finding.matching & Interval{size};
  // A sample of everything gives a certain interval, which a merely probable end would spoil.
  if (finding.rate < 1) {
    finding.matching = finding.matching & Interval{0, largest_plausible_matching(joined, shape_.colours, kRepetitions)};
  }
  const bool small = size <= static_cast<double>(shape_.limit);
  if (small) {
    finding.estimate = size;
    finding.precise = true;
    run_->result.notes.emplace_back("The matching is small, so the estimate is the size of the kernel's matching.");
  }
  finding.stored_items += kRepetitions * shape_.pairs;
  run_->result.details["kernel_matching"] = size;
  run_->result.details["small_matching_limit"] = static_cast<double>(shape_.limit);
  return small;
}

}  // namespace matchstream
