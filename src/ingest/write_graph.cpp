// Sorting by edge brings each edge's repeats and updates together. Input order takes a second sort, by position.
#include "ingest/write_graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>
#include <string>

#include "core/text.hpp"
#include "ingest/degree_counter.hpp"
#include "ingest/edge_key.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

std::string quoted_label(const Numbering& numbering, Vertex wanted) {
  std::string name;
  Vertex vertex = 0;
  numbering.visit_labels([&](const Label& label) {
    if (vertex++ != wanted) return;
    name = numbering.text_labels ? quote(std::get<std::string_view>(label))
                                 : std::to_string(std::get<std::int64_t>(label));
  });
  return name;
}

/// The edge whose records are going by: where it last entered the graph, and its merged weight since.
struct OpenEdge {
  std::uint64_t key = 0;
  std::uint64_t place = 0;
  double weight = 1;
  bool present = false;
  std::uint8_t directions = 0;  // A bit for each that is inserted.
};

/// A record is an edge's key; then, if `Placed`, its place; then, if `Weighted`, its weight.
/// A place is four times the position in the input, plus two for an arc that points down, plus one for a deletion.
template <bool Placed, bool Weighted>
class GraphWriter {
 public:
  GraphWriter(StagedGraph graph, Order order, Workspace& workspace)
      : graph_(std::move(graph)),
        workspace_(&workspace),
        vertices_(graph_.numbering->vertices),
        records_(graph_.spool->size()),
        updates_(graph_.spool->updates()),
        order_(order),
        keys_(vertices_, order, workspace.seed()) {}

  ConvertResult write(const File& out) {
    graph_.mentions->keep_lone(*graph_.numbering, graph_.bipartite);
    Sorter<kWords> by_edge(*workspace_, workspace_->memory().available() / 4 * 3, records_, keys_.max());
    deal(by_edge);
    const std::optional left = graph_.bipartite ? std::optional(graph_.numbering->left_vertices) : std::nullopt;
    start_stream(out);

    const std::uint64_t index_bytes = records_ / kBlockEdges * 64;
    workspace_->require(index_bytes + 2 * kMiB, "converting this many edges");
    std::uint64_t memory = workspace_->memory().available() - index_bytes;
    degrees_.emplace(*workspace_, memory / 2, vertices_, records_);
    memory -= degrees_->bytes();
    if (order_ == Order::input) by_place_.emplace(*workspace_, memory /= 2, records_, 4 * records_);

    drain(by_edge, memory, "sort", [&](std::span<const Item> items) { merge(items); });
    end_merge();
    if (by_place_) drain(*by_place_, memory, "reorder", [&](std::span<const Item> items) { write_placed(items); });
    degrees_->write(*writer_);
    graph_.mentions->write(*writer_);
    if (stores_weights() && graph_.knows_merging) writer_->record_merging(graph_.merged_by);
    return {.graph = writer_->finish(vertices_, left), .loops = graph_.loops, .repeats = repeats_};
  }

 private:
  static constexpr std::size_t kWords = 1 + (Placed ? 1 : 0) + (Weighted ? 1 : 0);
  static constexpr std::size_t kBatch = 2048;
  using Item = Record<kWords>;

  static Item item(std::uint64_t first, std::uint64_t second, double weight) {
    Item made{first};
    if constexpr (Placed) made[1] = second;
    if constexpr (Weighted) made.back() = std::bit_cast<std::uint64_t>(weight);
    return made;
  }
  static bool is_forbidden(double weight) { return Weighted && std::isinf(weight); }
  [[nodiscard]] bool stores_weights() const {
    return graph_.random_weights ? !graph_.random_weights->are_none() : Weighted;
  }
  static std::uint64_t second_of(const Item& record) { return Placed ? record[Placed ? 1 : 0] : 0; }
  static double weight_of(const Item& record) { return Weighted ? std::bit_cast<double>(record.back()) : 1; }

  void deal(Sorter<kWords>& sorter) {
    graph_.spool->consume("partition", [&, keys = keys_](const CodedEdges& edges) {
      graph_.numbering->translate(edges);
      for (std::size_t i = 0; i < edges.u.size(); ++i) {
        const std::uint64_t place = 4 * (edges.position + i) + (graph_.directed && edges.u[i] > edges.v[i] ? 2 : 0) +
                                    (edges.deleted.empty() ? 0 : edges.deleted[i]);
        double weight = edges.weight.empty() ? 1 : edges.weight[i];
        if (Weighted && graph_.random_weights && !is_forbidden(weight))
          weight = (*graph_.random_weights)(edges.u[i], edges.v[i]);
        sorter.push(item(keys.key(edges.u[i], edges.v[i]), place, weight));
      }
    });
    graph_.spool.reset();
    sorter.seal();
  }

  void start_stream(const File& out) {
    const StreamShape shape{.order = order_,
                            .weighted = stores_weights(),
                            .updates = updates_ && order_ == Order::input,
                            .text_labels = graph_.numbering->text_labels};
    writer_.emplace(out, shape, *workspace_);
    graph_.numbering->visit_labels([&](const Label& label) {
      workspace_->throw_if_cancelled();
      std::visit([&](auto value) { writer_->add_label(value); }, label);
    });
    if (!updates_) graph_.numbering.reset();
  }

  void drain(Sorter<kWords>& sorter, std::uint64_t memory, std::string_view stage, const RecordVisit<kWords>& visit) {
    std::uint64_t done = 0;
    sorter.drain(memory, [&](std::span<const Item> items) {
      workspace_->report({.stage = stage, .done = done, .total = sorter.size()});
      visit(items);
      done += items.size();
    });
  }

  void merge(std::span<const Item> items) {
    // Copies, which stay in registers.
    OpenEdge edge = open_;
    const EdgeKeys keys = keys_;
    std::array<Edge, kBatch> kept;
    std::array<double, Weighted ? kBatch : 0> weights;
    while (!items.empty()) {
      std::size_t count = 0;
      const std::span batch = items.first(std::min(kBatch, items.size()));
      for (const Item& record : batch) {
        if (record[0] != edge.key && std::exchange(edge.present, false) && !is_forbidden(edge.weight)) {
          if constexpr (Weighted) weights[count] = edge.weight;
          kept[count++] = keys.edge(edge.key);
          keep_change(edge.place, edge);
        }
        apply(record, edge);
      }
      keep_final({kept.data(), count}, weights);
      items = items.subspan(batch.size());
    }
    open_ = edge;
  }

  void end_merge() {
    if (!open_.present || is_forbidden(open_.weight)) return;
    const Edge last = keys_.edge(open_.key);
    keep_change(open_.place, open_);
    keep_final({&last, 1}, {&open_.weight, 1});
  }

  [[gnu::always_inline]] void apply(const Item& record, OpenEdge& edge) {
    const std::uint8_t direction = (second_of(record) & 2) != 0 ? 2 : 1;
    if (second_of(record) % 2 != 0 && edge.present && edge.directions == 3) {
      edge.directions ^= direction;
    } else if (second_of(record) % 2 != 0) {
      if (!std::exchange(edge.present, false)) throw_absent(record[0]);
      keep_change(edge.place, edge);
      keep_change(second_of(record), edge);
    } else if (edge.present) {
      ++repeats_;
      if constexpr (Placed) edge.directions |= direction;
      if constexpr (Weighted) edge.weight = merged(edge.weight, weight_of(record));
    } else {
      edge = {record[0], second_of(record), weight_of(record), true, direction};
    }
  }

  double merged(double a, double b) {
    if (is_forbidden(a) || is_forbidden(b)) return HUGE_VAL;
    if (a != b || graph_.repeats == Repeats::sum) graph_.merged_by = graph_.repeats;
    if (graph_.repeats != Repeats::sum) return graph_.repeats == Repeats::max ? std::max(a, b) : std::min(a, b);
    if (!std::isfinite(a + b)) throw InputError("the weights of a repeated edge overflow their sum; scale them down");
    return a + b;
  }

  void keep_final(std::span<const Edge> edges, std::span<const double> weights) {
    degrees_->add(edges);
    if (!by_place_) writer_->add(edges, weights);
  }

  void keep_change(std::uint64_t place, const OpenEdge& edge) {
    if (Placed && by_place_ && !is_forbidden(edge.weight)) by_place_->push(item(place, edge.key, edge.weight));
  }

  [[noreturn]] void throw_absent(std::uint64_t key) const {
    const Edge edge = keys_.edge(key);
    throw InputError(fmt::format(
        "{} deletes the edge between {} and {} while it is absent; insert it first, or remove that deletion",
        graph_.updates_file.empty() ? "the input" : graph_.updates_file, quoted_label(*graph_.numbering, edge.u),
        quoted_label(*graph_.numbering, edge.v)));
  }

  void write_placed(std::span<const Item> items) {
    for (const Item& record : items) {
      const Edge edge = keys_.edge(second_of(record));
      writer_->add(edge.u, edge.v, weight_of(record), record[0] % 2 != 0);
    }
  }

  StagedGraph graph_;
  Workspace* workspace_;
  std::uint64_t vertices_;
  std::uint64_t records_;
  bool updates_;
  Order order_;
  EdgeKeys keys_;
  std::optional<StreamWriter> writer_;
  std::optional<DegreeCounter> degrees_;
  std::optional<Sorter<kWords>> by_place_;  // Its records have the place first and the key second.
  std::uint64_t repeats_ = 0;
  OpenEdge open_;
};

template <bool Placed>
ConvertResult write_as(StagedGraph graph, const File& out, Order order, Workspace& workspace) {
  if (graph.spool->weighted() || (graph.random_weights && !graph.random_weights->are_none()))
    return GraphWriter<Placed, true>(std::move(graph), order, workspace).write(out);
  return GraphWriter<Placed, false>(std::move(graph), order, workspace).write(out);
}

}  // namespace

ConvertResult write_graph(StagedGraph graph, const File& out, Order order, Workspace& workspace) {
  if (order == Order::input || graph.spool->updates()) return write_as<true>(std::move(graph), out, order, workspace);
  return write_as<false>(std::move(graph), out, order, workspace);
}

}  // namespace matchstream
