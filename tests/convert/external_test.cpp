// The paths that only huge inputs take, driven with very little memory.
#include <gtest/gtest.h>

#include <algorithm>

#include "convert/contents.hpp"
#include "core/random.hpp"
#include "ingest/degree_counter.hpp"
#include "ingest/relabel/dictionary_numbering.hpp"
#include "ingest/sort/sorter.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

constexpr std::uint64_t kSorterMemory = 800 * kKiB;

template <std::size_t Words>
void check_sorter(std::size_t count, std::uint64_t max_key, std::uint64_t (*key)(std::uint64_t i)) {
  Workspace workspace({.memory = kProcessReserve + 2 * kSorterMemory, .threads = 2});
  Sorter<Words> sorter(workspace, kSorterMemory, count, max_key);
  const auto fingerprint = [](const Record<Words>& record) { return hash(record.front(), record.back()); };
  std::uint64_t balance = 0;
  for (std::size_t i = 0; i < count; ++i) {
    Record<Words> record;
    record.fill(i % 2 == 0 ? UINT64_MAX : mix(~i));
    record[0] = key(i);
    balance += fingerprint(record);
    sorter.push(record);
  }
  Record<Words> previous{};
  std::size_t in_order = 0;
  sorter.drain(kSorterMemory, [&](std::span<const Record<Words>> records) {
    for (const Record<Words>& record : records) {
      in_order += record < std::exchange(previous, record) ? 0 : 1;
      balance -= fingerprint(record);
    }
  });
  EXPECT_EQ(in_order, count);
  EXPECT_EQ(balance, 0);
}

TEST(ExternalSorter, SortsEvenAndSkewedKeys) {
  for (const std::size_t count : {0, 1, 2039, 2040, 70000}) check_sorter<1>(count, UINT64_MAX, mix);
  check_sorter<1>(70000, 70000, [](std::uint64_t i) { return i; });
  check_sorter<1>(300000, UINT64_MAX, [](std::uint64_t i) { return mix(i) >> (i % 64); });
  check_sorter<2>(100000, 9, [](std::uint64_t i) { return mix(i) % 10; });
}

TEST(ExternalSorter, KeepsRecordsThatEqualThePadding) {
  check_sorter<3>(80000, UINT64_MAX, [](std::uint64_t i) { return UINT64_MAX - (i % 3 == 0 ? 0 : i); });
}

TEST(ExternalLabels, AreMergedInSeveralRounds) {
  constexpr std::int64_t kEdges = 50000;
  Workspace workspace({.memory = kTinyBudget});
  Spool spool(workspace, 0);
  DictionaryNumbering numbering(workspace, 400 * kKiB);
  std::vector<std::int64_t> u;
  std::vector<std::int64_t> v;
  for (std::int64_t i = 0; i < kEdges; ++i) {
    u.push_back(-i);
    v.push_back(1 + i * 7 % kEdges);
  }
  numbering.encode({.u = u, .v = v}, spool);
  numbering.close(spool, 400 * kKiB);
  EXPECT_EQ(numbering.vertices, 2 * kEdges);
  std::int64_t right = 0;
  spool.consume("", [&](const CodedEdges& edges) {
    numbering.translate(edges);
    for (std::size_t i = 0, at = edges.position; i < edges.u.size(); ++i, ++at) {
      right += edges.u[i] == u[at] + kEdges - 1 && edges.v[i] == v[at] + kEdges - 1 ? 1 : 0;
    }
  });
  EXPECT_EQ(right, kEdges);
}

TEST(ExternalDegrees, AreCountedBySorting) {
  constexpr Vertex kVertices = 250000;
  const TempDir folder;
  File out = File::scratch(folder.path());
  Workspace workspace({.memory = kTinyBudget});
  StreamWriter writer(out, {}, workspace);
  DegreeCounter degrees(workspace, kSorterMemory, kVertices, 60000);
  std::vector<Edge> edges(60000);
  for (Vertex i = 0; i < edges.size(); ++i) edges[i] = {3 + i / 9, 4 + 4 * i};
  writer.add(edges, {});
  degrees.add(edges);
  degrees.write(writer);
  writer.finish(kVertices);
  const Contents stream = contents_of(std::move(out));
  EXPECT_TRUE(stream.degrees == counted_degrees(stream));
}

}  // namespace
}  // namespace matchstream::testing
