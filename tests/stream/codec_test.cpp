#include "stream/codec.hpp"

#include <gtest/gtest.h>

#include <algorithm>
#include <bit>
#include <limits>
#include <set>

#include "core/edge.hpp"
#include "core/random.hpp"

namespace matchstream {
namespace {

std::vector<std::byte> with_slack(std::span<const std::byte> segment) {
  std::vector<std::byte> copy(segment.begin(), segment.end());
  copy.resize(copy.size() + kReadSlack);
  return copy;
}

void expect_round_trip(const std::vector<Edge>& edges) {
  std::vector<Vertex> u;
  std::vector<Vertex> v;
  std::vector<std::uint8_t> deleted;
  for (const Edge& edge : edges) {
    u.push_back(edge.u);
    v.push_back(edge.v);
    deleted.push_back(edge.v % 3 == 0 ? 1 : 0);
  }
  Encoder encoder;
  const auto segment = encoder.edges(u, v, deleted);
  ASSERT_LE(segment.size(), kMaxSegmentBytes);
  const auto bytes = with_slack(segment);
  for (const Unpacker* unpacker : {&portable_unpacker(), &fastest_unpacker()}) {
    std::vector<Vertex> got_u(kBlockEdges);
    std::vector<Vertex> got_v(kBlockEdges);
    std::vector<std::uint8_t> got_deleted(kBlockEdges);
    Decoder(*unpacker).edges({bytes.data(), segment.size()}, u.size(), kMaxVertices, got_u.data(), got_v.data(),
                             got_deleted.data());
    EXPECT_TRUE(std::equal(u.begin(), u.end(), got_u.begin()));
    EXPECT_TRUE(std::equal(v.begin(), v.end(), got_v.begin()));
    EXPECT_TRUE(std::equal(deleted.begin(), deleted.end(), got_deleted.begin()));
  }
}

TEST(Codec, BothDecodersRoundTripEveryWidthAndRowLength) {
  Random random(1);
  for (unsigned bits = 1; bits <= 32; ++bits) {
    const std::uint64_t range = std::min(std::uint64_t{1} << bits, kMaxVertices);
    for (const std::uint64_t row_length : {1, 3, 20}) {
      std::set<Edge> sorted;
      for (int row = 0; row < 30; ++row) {
        const auto u = static_cast<Vertex>(random.below(range - 1));
        for (std::uint64_t i = random.below(row_length) + 1; i > 0; --i) {
          sorted.insert({u, static_cast<Vertex>(u + 1 + random.below(range - 1 - u))});
        }
      }
      std::vector<Edge> edges(sorted.begin(), sorted.end());
      expect_round_trip(edges);
      std::ranges::reverse(edges);
      expect_round_trip(edges);
    }
  }
}

TEST(Codec, RoundTripsBoundaryIdsAndAFullBlock) {
  constexpr auto kLast = static_cast<Vertex>(kMaxVertices - 1);
  expect_round_trip({{0, 1}});
  expect_round_trip({{0, 1}, {0, kLast}, {kLast - 1, kLast}});
  expect_round_trip({{kLast - 1, kLast}, {0, kLast}, {0, kLast}, {0, 1}});
  Random random(2);
  std::vector<Edge> full(kBlockEdges);
  for (Edge& edge : full)
    edge = {static_cast<Vertex>(random.below(kLast / 2)), static_cast<Vertex>(kLast - random.below(kLast / 2))};
  expect_round_trip(full);
}

TEST(Codec, KeepsEveryBitOfAWeight) {
  using Limits = std::numeric_limits<double>;
  const std::vector<std::vector<double>> blocks{
      {0, 1, 4294967295.0}, {4294967296.0, 1}, {-0.0}, {-1, 0.1, 0x1p53, Limits::max(), Limits::denorm_min()}};
  for (const auto& weights : blocks) {
    Encoder encoder;
    const auto segment = encoder.weights(weights);
    std::vector<double> got(kBlockEdges);
    Decoder().weights({with_slack(segment).data(), segment.size()}, weights.size(), got.data());
    for (std::size_t i = 0; i < weights.size(); ++i) {
      EXPECT_EQ(std::bit_cast<std::uint64_t>(got[i]), std::bit_cast<std::uint64_t>(weights[i]));
    }
  }
}

TEST(Codec, RefusesAVertexPastTheCountInAnyLane) {
  for (Vertex lane = 0; lane < 11; ++lane) {
    std::vector<Vertex> u(11, 0);
    std::vector<Vertex> v(11, 5);
    v[lane] = 6;
    Encoder encoder;
    const auto segment = encoder.edges(u, v);
    u.resize(kBlockEdges);
    v.resize(kBlockEdges);
    for (const Unpacker* unpacker : {&portable_unpacker(), &fastest_unpacker()}) {
      EXPECT_THROW(Decoder(*unpacker).edges({with_slack(segment).data(), segment.size()}, 11, 6, u.data(), v.data()),
                   MalformedSegment);
    }
  }
}

}  // namespace
}  // namespace matchstream
