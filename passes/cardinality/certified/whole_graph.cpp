#include "cardinality/certified/whole_graph.hpp"

#include <array>
#include <vector>

#include "matchstream/error.hpp"

namespace matchstream::certified {
namespace {

/// So few lists grow at so few places that dealing would only cost.
constexpr std::uint64_t kVerticesInCache = 1 << 15;

void expect_true_degrees(bool holds) {
  if (!holds) throw InputError("the stream's stored degrees do not match its edges; convert the source again");
}

}  // namespace

Task WholeGraph::fill_lists(bool& complete) {
  const GraphInfo& graph = scanner_->graph();
  start_ = Array<std::uint32_t>(context_->memory, graph.vertices + 1);
  filled_to_ = Array<std::uint32_t>(context_->memory, graph.vertices);
  scanner_->read_degrees([&](Vertex first, std::span<const std::uint32_t> degrees, unsigned worker) {
    if (worker == 0) context_->poll(degrees.size());
    std::ranges::copy(degrees, &filled_to_[first]);
  });
  std::uint64_t arcs = 0;
  for (Vertex v = 0; v < graph.vertices; ++v) start_[v + 1] = arcs += std::exchange(filled_to_[v], arcs);
  expect_true_degrees(arcs == 2 * graph.edges);
  neighbours_ = Array<Vertex>(context_->memory, arcs);

  const auto append = [arcs, next = filled_to_.data(), neighbours = neighbours_.data()](std::span<const Arc> posted) {
    for_each_ahead(
        posted, [=](const Arc& arc) { return neighbours + next[arc.to]; },
        [=](const Arc& arc) {
          if (next[arc.to] >= arcs) expect_true_degrees(false);
          neighbours[next[arc.to]++] = arc.neighbour;
        });
  };
  const bool in_rows = graph.order == Order::sorted;
  const auto post = [in_rows](const EdgeBlock& edges, Mail<Arc>& mail) {
    Mail<Arc> out = mail;
    for (std::size_t i = 0; i < edges.size(); ++i) out.to_second({edges.v[i], edges.u[i]});
    for (std::size_t i = 0; i < edges.size() && !in_rows; ++i) out.to_first({edges.u[i], edges.v[i]});
    mail = out;
  };
  Array<std::uint32_t> filled_from(context_->memory, graph.vertices);
  std::copy_n(start_.begin() + 1, graph.vertices, filled_from.begin());
  const std::uint64_t room = in_rows && graph.vertices <= kVerticesInCache ? 0 : UINT64_MAX;
  Dealer<Arc> dealer(context_->memory, scanner_->shape(memory_for(graph, true), room), append);
  std::vector<Task> scans;
  scans.push_back(scanner_->deal(dealer, post, complete, {.ordered = true}));
  if (in_rows) scans.push_back(copy_rows(filled_from.span(), complete));
  co_await together(scans);
  if (complete) expect_true_degrees(std::ranges::equal(filled_to_, filled_from));
}

/// A row needs no dealing. It fills its list from the back, towards what is dealt to it.
Task WholeGraph::copy_rows(std::span<std::uint32_t> filled_from, bool& complete) {
  const auto copy = [&](const EdgeBlock& block) {
    Vertex* const neighbours = neighbours_.data();
    Vertex row = block.u[0];
    std::uint32_t next = filled_from[row];
    for (std::size_t i = 0; i < block.size(); ++i) {
      const Vertex u = block.u[i];
      const std::uint32_t new_row = -std::uint32_t{u != std::exchange(row, u)};
      next = ((start_[u + 1] & new_row) | (next & ~new_row)) - 1;
      if (next >= neighbours_.size()) expect_true_degrees(false);
      neighbours[next] = block.v[i];
      filled_from[u] = next;
    }
  };
  complete = co_await scanner_->scan(copy);
}

Task WholeGraph::list_edges(bool& complete) {
  edges_ = Array<Edge>(context_->memory, scanner_->graph().edges);
  const auto keep = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) edges_[block.position + i] = {block.u[i], block.v[i]};
  };
  complete = co_await scanner_->scan(keep, {.parallel = true});
  if (complete) scanner_->peers().merge(edges_.span(), [](Edge a, Edge b) { return std::max(a, b); });
}

Adjacency WholeGraph::lists() {
  filled_to_ = {};
  if (!start_.empty()) return {std::move(start_), std::move(neighbours_)};
  Adjacency built(scanner_->graph().vertices, std::array{list_of(edges_.span())}, *context_);
  edges_ = {};
  return built;
}

EdgeList WholeGraph::edges() const {
  if (neighbours_.empty()) return list_of(edges_.span());
  return {neighbours_.size(), [this](std::uint64_t first, std::size_t count, Edge* out) {
            auto u = static_cast<Vertex>(std::ranges::upper_bound(start_, first) - start_.begin() - 1);
            for (std::uint64_t at = first; at < first + count; ++at) {
              while (start_[u + 1] <= at) ++u;
              if (at < filled_to_[u]) *out++ = {u, neighbours_[at]};
            }
            return out;
          }};
}

}  // namespace matchstream::certified
