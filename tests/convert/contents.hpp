// All that a stream holds, read back for comparison.
#pragma once

#include <cstdint>
#include <memory>
#include <string>
#include <vector>

#include "core/edge.hpp"
#include "core/workspace.hpp"
#include "stream/labels.hpp"
#include "stream/stream_file.hpp"

namespace matchstream::testing {

struct Contents {
  GraphInfo info;
  std::vector<std::string> labels;
  std::vector<WeightedEdge> edges;
  std::vector<std::uint8_t> deleted;
  std::vector<std::uint32_t> degrees;
};

inline Contents contents_of(File file) {
  const StreamFile stream(std::move(file));
  Contents contents{.info = stream.info()};
  for_each_label(stream, [&](Vertex /*vertex*/, std::string_view label) { contents.labels.emplace_back(label); });
  SegmentReader reader(stream);
  std::vector<Vertex> u(kBlockEdges);
  std::vector<Vertex> v(kBlockEdges);
  std::vector<double> weight(kBlockEdges, 1);
  std::vector<std::uint8_t> deleted(kBlockEdges);
  for (std::size_t block = 0; block < stream.segments(kEdgeBlock).size(); ++block) {
    const std::size_t count = reader.edges(block, u.data(), v.data(), stream.info().updates ? deleted.data() : nullptr);
    if (stream.info().weighted) reader.weights(block, weight.data());
    for (std::size_t i = 0; i < count; ++i) contents.edges.push_back({u[i], v[i], weight[i]});
    contents.deleted.insert(contents.deleted.end(), deleted.data(), deleted.data() + count);
  }
  for (std::size_t page = 0; page < stream.segments(kDegreePage).size(); ++page) {
    const std::size_t count = reader.degrees(page, u.data());
    contents.degrees.insert(contents.degrees.end(), u.data(), u.data() + count);
  }
  return contents;
}

/// The degrees that the edges imply.
inline std::vector<std::uint32_t> counted_degrees(const Contents& contents) {
  std::vector<std::uint32_t> degrees(contents.info.vertices);
  for (std::size_t i = 0; i < contents.edges.size(); ++i) {
    for (const Vertex end : {contents.edges[i].u, contents.edges[i].v}) degrees[end] += contents.deleted[i] ? -1 : 1;
  }
  return degrees;
}

inline bool edge_before(const WeightedEdge& a, const WeightedEdge& b) { return a.u != b.u ? a.u < b.u : a.v < b.v; }

inline constexpr std::uint64_t kTinyBudget = 24 * kMiB;

}  // namespace matchstream::testing
