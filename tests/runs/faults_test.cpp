// What a long run meets: signals, kills, full disks and failing reads.
#include <gmock/gmock.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>

#include "external/shapes.hpp"
#include "solve/maximum_matching.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace {

struct Faults {
  std::atomic<int> reads_until_failure = -1;
  std::atomic<bool> short_reads = false;
  std::atomic<bool> disk_full = false;
  std::atomic<bool> sync_fails = false;
} faults;

int fail_with(int error) {
  errno = error;
  return -1;
}

}  // namespace

extern "C" {
ssize_t __real_pread(int descriptor, void* into, size_t count, off_t offset);
ssize_t __real_write(int descriptor, const void* from, size_t count);
int __real_fsync(int descriptor);

ssize_t __wrap_pread(int descriptor, void* into, size_t count, off_t offset) {
  if (faults.reads_until_failure-- == 0) return fail_with(EIO);
  return __real_pread(descriptor, into, faults.short_reads ? std::min<size_t>(count, 7) : count, offset);
}
ssize_t __wrap_write(int descriptor, const void* from, size_t count) {
  return faults.disk_full ? fail_with(ENOSPC) : __real_write(descriptor, from, count);
}
int __wrap_fsync(int descriptor) { return faults.sync_fails ? fail_with(EIO) : __real_fsync(descriptor); }
}

namespace matchstream::testing {
namespace {

using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

struct Faulty : ::testing::Test {
  Faulty() { write_stream(graph, folder / "g.mes"); }
  ~Faulty() override {
    faults.reads_until_failure = -1;
    faults.short_reads = faults.disk_full = faults.sync_fails = false;
  }

  void expect_older_outputs_to_survive(const std::string& message) const {
    const MatchOptions options{
        .pairs_file = folder.write("pairs", "older"), .certificate_file = folder / "proof", .overwrite = true};
    EXPECT_THAT([&] { match(folder / "g.mes", options); }, ThrowsMessage<ResourceError>(HasSubstr(message)));
    EXPECT_THAT(folder.names(), ElementsAre("g.mes", "pairs"));
    EXPECT_EQ(read_file(folder / "pairs"), "older");
  }

  TempDir folder;
  TestGraph graph = random_graph(1, 1000, 5000);
};

TEST_F(Faulty, AFailedRead) {
  faults.reads_until_failure = 30;
  expect_older_outputs_to_survive("g.mes: Input/output error");
}

TEST_F(Faulty, AFailedReadAnywhereInARunOnScratch) {
  const TestGraph mesh = shuffled(torn_mesh(7, 30'000), 7);
  const Graph stream = stream_of(mesh, Order::input, 8192);
  MatchOptions options = in_bytes_per_vertex(mesh, 4);
  options.checkpoint_file = folder / "saved";
  int failures = 0;
  for (int reads = 0;; reads += 1 + reads / 2, ++failures) {
    faults.reads_until_failure = reads;
    try {
      match(stream, options);
    } catch (const ResourceError& error) {
      EXPECT_THAT(error.what(), HasSubstr("Input/output error"));
    }
    if (faults.reads_until_failure.exchange(-1) >= 0) break;
    EXPECT_EQ(match(stream, options).size, lemon_maximum_size(mesh)) << reads;
    std::filesystem::remove(options.checkpoint_file);
  }
  EXPECT_GT(failures, 8);
}

TEST_F(Faulty, AFullDisk) {
  faults.disk_full = true;
  expect_older_outputs_to_survive("No space left on device; free some space");
}

TEST_F(Faulty, AFailedSync) {
  faults.sync_fails = true;
  expect_older_outputs_to_survive("pairs: Input/output error");
}

TEST_F(Faulty, ShortReadsAreCompleted) {
  faults.short_reads = true;
  EXPECT_EQ(match(folder / "g.mes").size, lemon_maximum_size(graph));
}

TEST_F(Faulty, AFileSizeLimit) {
  const Finished limited = shell(folder, "ulimit -f 1; matchstream match g.mes -o pairs");
  EXPECT_EQ(limited.status, 4);
  EXPECT_THAT(limited.err, HasSubstr("ulimit -f"));
  EXPECT_THAT(folder.names(), ElementsAre("g.mes"));
}

/// Signals a many-pass run once its first checkpoint is there.
Finished signal_a_run(const TempDir& folder, const std::string& signal) {
  return shell(folder, R"(
    matchstream generate triangular --vertices 40000 --edges-per-vertex 8 -o slow.mes -q
    set -m
    matchstream match slow.mes --edges-per-vertex 1.6 --checkpoint saved -o pairs --certificate proof & job=$!
    while [ ! -s saved ] && kill -0 $job; do sleep 0.005; done
    kill -)" + signal + " $job; wait $job");
}

TEST(Signals, EndTheRunWithTheBestMatchingAndItsBound) {
  for (const char* signal : {"INT", "TERM"}) {
    const TempDir folder;
    EXPECT_EQ(signal_a_run(folder, signal).status, 130);
    const VerifyResult checked = verify(folder / "slow.mes", folder / "pairs", {.certificate_file = folder / "proof"});
    EXPECT_TRUE(checked.valid);
    EXPECT_GT(checked.size, 10000);
    EXPECT_EQ(checked.upper_bound, 20000);
  }
}

TEST(Signals, AKilledRunLeavesOnlyItsCheckpointAndGoesOnFromIt) {
  const TempDir folder;
  EXPECT_EQ(signal_a_run(folder, "KILL").status, 128 + 9);
  EXPECT_THAT(folder.names(), ElementsAre("saved", "slow.mes"));
  const MatchResult resumed = match(folder / "slow.mes", {.checkpoint_file = folder / "saved"});
  EXPECT_EQ(resumed.size, 20000);
  EXPECT_GT(resumed.passes, resumed.scans);
  EXPECT_EQ(resumed.history.size(), resumed.passes);
}

TEST(Signals, ASolveCanBeAbandonedAnywhere) {
  const TestGraph graph = random_graph(2, 60'000, 90'000);
  std::vector<Edge> edges;
  edges.reserve(graph.edges.size());
  for (const WeightedEdge& edge : graph.edges) edges.push_back({edge.u, edge.v});
  std::ranges::sort(edges);
  Account memory("test", UINT64_MAX);
  int allowed = 0;
  for (bool finished = false; !finished; ++allowed) {
    std::vector<Vertex> mate(graph.vertices, kNoVertex);
    int polls = 0;
    Team alone(1);
    SolveContext context(memory, alone, [&] { return polls++ == allowed; });
    finished = maximise_matching(edges, mate, context);
    list_pairs(mate,
               [&](Vertex u, Vertex v) { ASSERT_TRUE(mate[v] == u && std::ranges::binary_search(edges, Edge{u, v})); });
  }
  EXPECT_GT(allowed, 3);
}

}  // namespace
}  // namespace matchstream::testing
