// Spools the edges, and chooses how their vertices are numbered.
#include "ingest/relabel/staged_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <vector>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"

namespace matchstream {

Stager::Stager(Workspace& workspace, std::uint64_t memory, std::uint64_t reader_bytes, bool bipartite)
    : workspace_(&workspace),
      memory_(memory),
      reader_bytes_(reader_bytes),
      graph_{.spool = std::make_unique<Spool>(workspace, memory / 8),
             .mentions = std::make_unique<Mentions>(workspace),
             .bipartite = bipartite} {}

void Stager::add(const RawEdges& edges) {
  workspace_->throw_if_cancelled();
  if (!std::exchange(started_, true)) graph_.bipartite = edges.bipartite;
  if (edges.bipartite != graph_.bipartite) {
    throw InputError(
        fmt::format("{}: only some of the inputs are bipartite; `bipartite=true` reads them all as such", edges.file));
  }
  if (!edges.deleted.empty() && edges.file != graph_.updates_file) {
    graph_.updates_file = graph_.spool->updates() ? "" : edges.file;
  }
  graph_.directed |= edges.directed;
  graph_.spool->widen(!edges.weight.empty(), !edges.deleted.empty());
  const std::uint64_t earlier_loops = graph_.loops;
  if (dictionary_ || !add_directly(edges)) {
    if (!dictionary_) start_dictionary();
    graph_.loops += dictionary_->encode(edges, *graph_.spool);
  }
  if (graph_.loops != earlier_loops) graph_.mentions->add_loops(edges);
  workspace_->report({.stage = "read", .done = graph_.spool->size() + graph_.loops});
}

bool Stager::add_directly(const RawEdges& edges) {
  if (!edges.u_text.empty() || !edges.alone.empty()) return false;
  std::uint64_t u_max = 0;
  std::uint64_t v_max = 0;
  for (std::size_t i = 0; i < edges.u.size(); ++i) {
    u_max = std::max(u_max, static_cast<std::uint64_t>(edges.u[i]));
    v_max = std::max(v_max, static_cast<std::uint64_t>(edges.v[i]));
  }
  if (std::max(u_max, v_max) > UINT32_MAX) return false;
  range_ = {std::max(range_.u_end, u_max + 1), std::max(range_.v_end, v_max + 1), edges.bipartite};

  Spool& spool = *graph_.spool;
  const std::uint64_t spooled = spool.size();
  for (std::size_t i = 0; i < edges.u.size(); ++i) {
    if (edges.u[i] == edges.v[i] && !edges.bipartite) continue;
    spool.add(static_cast<std::uint32_t>(edges.u[i]), static_cast<std::uint32_t>(edges.v[i]),
              edges.weight.empty() ? 1 : edges.weight[i], !edges.deleted.empty() && edges.deleted[i] != 0);
  }
  graph_.loops += edges.size() - (spool.size() - spooled);
  return true;
}

void Stager::start_dictionary() {
  constexpr std::uint64_t kBuffers = 1536 * kKiB;  // Of two spools, the label runs and the loop below.
  const std::uint64_t old_spool = std::min(memory_ / 8, 17 * graph_.spool->size());
  const std::uint64_t new_spool = memory_ < 16 * kMiB ? 0 : memory_ / 64;
  dictionary_ =
      std::make_unique<DictionaryNumbering>(*workspace_, memory_ - reader_bytes_ - old_spool - new_spool - kBuffers);
  has_dictionary_ = true;
  const auto direct = std::exchange(graph_.spool, std::make_unique<Spool>(*workspace_, new_spool));
  graph_.spool->widen(direct->weighted(), direct->updates());
  std::vector<std::int64_t> u;
  std::vector<std::int64_t> v;
  direct->consume("relabel", [&](const CodedEdges& edges) {
    u.assign(edges.u.begin(), edges.u.end());
    v.assign(edges.v.begin(), edges.v.end());
    dictionary_->encode(
        {.u = u, .v = v, .weight = edges.weight, .deleted = edges.deleted, .bipartite = graph_.bipartite},
        *graph_.spool);
  });
}

StagedGraph Stager::finish() {
  const std::uint64_t in_proportion = kMiB + 32 * graph_.spool->size();
  if (!dictionary_ && RankNumbering::bytes_for(range_) <= std::min(memory_ / 4, in_proportion)) {
    graph_.numbering = std::make_unique<RankNumbering>(*graph_.spool, range_, workspace_->memory());
  } else {
    if (!dictionary_) start_dictionary();
    dictionary_->close(*graph_.spool, memory_ / 4 * 3);
    graph_.numbering = std::move(dictionary_);
  }
  if (graph_.numbering->vertices > kMaxVertices) {
    throw InputError(fmt::format("the graph has {} vertices; the limit is {}", format_count(graph_.numbering->vertices),
                                 format_count(kMaxVertices)));
  }
  return std::move(graph_);
}

}  // namespace matchstream
