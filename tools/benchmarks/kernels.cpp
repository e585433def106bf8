// Google Benchmark on the inner loops: the block codec, the text parser and the sort. An item is one edge.
#include <benchmark/benchmark.h>
#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

#include "core/edge.hpp"
#include "core/random.hpp"
#include "ingest/formats/numeric_rows.hpp"
#include "ingest/sort/radix_sort.hpp"
#include "stream/codec.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

constexpr Vertex kVertices = 1 << 20;

/// A block of a uniform graph with 16 edges per vertex.
struct SampleBlock {
  explicit SampleBlock(Order order) {
    const Vertex rows = order == Order::sorted ? kBlockEdges / 16 : kVertices / 2;
    Random random(1);
    std::vector<Edge> edges(kBlockEdges);
    for (Edge& edge : edges) edge = {Vertex(random.below(rows)), Vertex(rows + random.below(kVertices - rows))};
    if (order == Order::sorted) std::ranges::sort(edges);
    edges.erase(std::unique(edges.begin(), edges.end()), edges.end());
    for (const Edge& edge : edges) {
      u.push_back(edge.u);
      v.push_back(edge.v);
    }
  }

  std::vector<Vertex> u;
  std::vector<Vertex> v;
};

template <class Work>
void repeat(benchmark::State& state, std::size_t edges, const Work& work) {
  while (state.KeepRunning()) {
    work();
    benchmark::ClobberMemory();
  }
  state.SetItemsProcessed(static_cast<std::int64_t>(state.iterations() * edges));
}

void encode(benchmark::State& state, Order order) {
  const SampleBlock block(order);
  Encoder encoder;
  repeat(state, block.u.size(), [&] { benchmark::DoNotOptimize(encoder.edges(block.u, block.v)); });
}
BENCHMARK_CAPTURE(encode, sorted, Order::sorted);
BENCHMARK_CAPTURE(encode, shuffled, Order::random);

void decode(benchmark::State& state, Order order, const Unpacker& unpacker) {
  const SampleBlock block(order);
  Encoder encoder;
  const auto encoded = encoder.edges(block.u, block.v);
  std::vector<std::byte> padded(encoded.size() + kReadSlack);
  std::ranges::copy(encoded, padded.begin());
  Decoder decoder(unpacker);
  std::vector<Vertex> u(kBlockEdges);
  std::vector<Vertex> v(kBlockEdges);
  repeat(state, block.u.size(),
         [&] { decoder.edges({padded.data(), encoded.size()}, block.u.size(), kVertices, u.data(), v.data()); });
}
BENCHMARK_CAPTURE(decode, sorted, Order::sorted, fastest_unpacker());
BENCHMARK_CAPTURE(decode, sorted_portable, Order::sorted, portable_unpacker());
BENCHMARK_CAPTURE(decode, shuffled, Order::random, fastest_unpacker());
BENCHMARK_CAPTURE(decode, shuffled_portable, Order::random, portable_unpacker());

void parse(benchmark::State& state, decltype(parse_numeric_rows)* parser, bool weighted) {
  const SampleBlock block(Order::random);
  std::string text;
  for (std::size_t i = 0; i < block.u.size(); ++i) {
    text += fmt::format("{}\t{}{}\n", block.u[i], block.v[i], weighted ? fmt::format("\t{:.6f}", to_unit(mix(i))) : "");
  }
  const std::size_t length = text.size();
  text.append(kTextPadding, '\0');
  Account memory("the benchmark", UINT64_MAX);
  NumericRows rows(memory, 2 * kBlockEdges);
  repeat(state, block.u.size(), [&] { parser({text.data(), length}, {.weighted = weighted}, rows); });
  if (rows.size != block.u.size()) state.SkipWithError("the parser stopped early");
}
BENCHMARK_CAPTURE(parse, pairs, parse_numeric_rows, false);
BENCHMARK_CAPTURE(parse, pairs_portable, parse_numeric_rows_portable, false);
BENCHMARK_CAPTURE(parse, weighted, parse_numeric_rows, true);

void sort_bucket(benchmark::State& state) {
  std::vector<Record<1>> keys(kBlockEdges);
  std::vector<Record<1>> sorted(kBlockEdges);
  Random random(1);
  repeat(state, keys.size(), [&] {
    for (Record<1>& key : keys) key[0] = random.next() >> 33;
    radix_sort<1>(keys, sorted.data());
  });
}
BENCHMARK(sort_bucket);

}  // namespace
}  // namespace matchstream
