#include "run/prices.hpp"

#include <cmath>

#include "core/bit_set.hpp"
#include "core/output_file.hpp"
#include "core/text.hpp"

namespace matchstream {
namespace {

struct Priced {
  Vertex u;
  Vertex v;  // The same again, as `LabelBatches` wants two.
  std::uint32_t odd_set;
  double price;
};

/// Every pair gets the bonus once, so the side that is to be filled pays it back, or without sides each end half.
template <class VisitVertex, class VisitSet>
void for_each_price(MatchRecorder& recorder, const LabelSupply& supply, const VisitVertex& vertex,
                    const VisitSet& set) {
  const Dual& dual = *recorder.solution().dual;
  const Capacities::Group payers = recorder.problem.capacities.to_fill();
  const Int128 paid_halves = dual.gains.bonus() * (recorder.graph().bipartite ? 2 : 1);
  const int unit = std::min(dual.unit, -1);
  const auto in_weights = [&](Int128 price, bool pays) {
    const Int128 units = (price << (dual.unit - unit)) - (pays ? paid_halves << (-1 - unit) : 0);
    return std::ldexp(static_cast<double>(dual.gains.sign() * units), unit + dual.gains.step());
  };
  BitSet listed(supply.workspace->memory(), recorder.graph().vertices);
  LabelBatches<Priced> batches(supply, [&](std::span<const Priced> some, const LabelTable& labels) {
    for (const Priced& one : some) vertex(one, labels);
  });
  const auto add = [&](const Dual::Entry& entry) {
    if (entry.is_set) return set(Prices::OfSet{entry.within, in_weights(entry.price, false)});
    listed.set(entry.id);
    batches.add({entry.id, entry.id, entry.within,
                 in_weights(entry.price, entry.id >= payers.first && entry.id < payers.last)});
  };
  dual.for_each(add);
  for (Vertex v = 0; v < recorder.graph().vertices; ++v) {
    if (!listed[v]) add({0, v});
  }
  batches.flush();
}

bool is_right(const GraphInfo& graph, Vertex v) { return graph.bipartite && v >= graph.left_vertices; }

}  // namespace

Prices collect_prices(MatchRecorder& recorder, const LabelSupply& labels) {
  Prices prices;
  prices.vertices.resize(recorder.graph().vertices);
  const auto keep = [&](const Priced& one, const LabelTable& table) {
    prices.vertices[one.u] = {table.label(one.u), is_right(recorder.graph(), one.u), one.odd_set, one.price};
  };
  for_each_price(recorder, labels, keep, [&](Prices::OfSet set) { prices.odd_sets.push_back(set); });
  return prices;
}

void write_prices(MatchRecorder& recorder, const LabelSupply& labels, const File& file) {
  BufferedWriter out(file);
  const auto write = [&](const Priced& one, const LabelTable& table) {
    std::string& text = out.text_to_extend();
    if (recorder.graph().bipartite) text += is_right(recorder.graph(), one.u) ? "R\t" : "L\t";
    table.append_label(text, one.u);
    (text += '\t').append(format_weight(one.price)) += '\n';
  };
  bool has_sets = false;
  for_each_price(recorder, labels, write, [&](Prices::OfSet) { has_sets = true; });
  out.flush();
  if (has_sets) recorder.result.notes.emplace_back("Odd sets have prices too, which `certificate` lists.");
}

}  // namespace matchstream
