#include "schedule/scheduler.hpp"

#include <gmock/gmock.h>

#include <fstream>

#include "schedule/metered_scanner.hpp"
#include "schedule/stream_source.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

struct Scheduling : ::testing::Test {
  std::atomic<bool> cancel = false;
  TestGraph graph = random_graph(1, 300, 3000);
  Graph stream = stream_of(graph, Order::input, 16);
  Workspace workspace{{.memory = 1024 * kMiB, .threads = 4, .cancel = &cancel}};
  StreamSource source{stream.file(), workspace};
  Scheduler scheduler{source, workspace};
};

Task repeat_scan(Scanner& scanner, int times, Scanner::Visit visit, int& completed, ScanMode mode = {}) {
  for (int i = 0; i < times; ++i) {
    const bool complete = co_await scanner.scan(visit, mode);
    completed += complete ? 1 : 0;
  }
}

void ignore_block(const EdgeBlock& /*block*/) {}

TEST_F(Scheduling, SharesScansAndCountsEachClientsPasses) {
  MeteredScanner first(scheduler, "first", 0);
  MeteredScanner second(scheduler, "second", 0);
  std::vector<WeightedEdge> in_order;
  std::atomic<std::uint64_t> seen = 0;
  const auto append = [&](const EdgeBlock& block) {
    for (std::size_t i = 0; i < block.size(); ++i) in_order.push_back({block.u[i], block.v[i]});
  };
  int completed = 0;
  std::array searches{
      repeat_scan(second, 3, ignore_block, completed),
      repeat_scan(second, 2, [&](const EdgeBlock& block) { seen += block.size(); }, completed, {.parallel = true})};
  std::array tasks{repeat_scan(first, 1, append, completed), together(searches)};
  scheduler.run(tasks);

  EXPECT_EQ(completed, 6);
  EXPECT_EQ(in_order, graph.edges);
  EXPECT_EQ(seen, 2 * graph.edges.size());
  EXPECT_EQ(first.passes(), 1);
  EXPECT_EQ(second.passes(), 3);
  EXPECT_EQ(scheduler.costs().scans, 3);
  std::uint64_t edge_bytes = 0;
  for (const Segment& block : stream.file().segments(kEdgeBlock)) edge_bytes += block.bytes;
  EXPECT_EQ(scheduler.costs().bytes_read, 3 * edge_bytes);
}

TEST_F(Scheduling, RefusesPassesPastTheLimit) {
  MeteredScanner scanner(scheduler, "limited", 0, {.max_passes = 2});
  int completed = 0;
  scheduler.run(repeat_scan(scanner, 5, ignore_block, completed));
  EXPECT_EQ(completed, 2);
  EXPECT_EQ(scheduler.costs().scans, 2);
  EXPECT_EQ(scanner.cut_short_by(), StopReason::max_passes);
}

TEST_F(Scheduling, CancellationAbandonsTheScan) {
  Workspace one_thread({.memory = 64 * kMiB, .threads = 1, .cancel = &cancel});
  StreamSource slow(stream.file(), one_thread);
  Scheduler own(slow, one_thread);
  MeteredScanner scanner(own, "cancelled", 0);
  int completed = 0;
  int blocks = 0;
  own.run(repeat_scan(scanner, 2, [&](const EdgeBlock&) { cancel = ++blocks >= 3; }, completed));
  EXPECT_EQ(completed, 0);
  EXPECT_EQ(blocks, 3);
  EXPECT_EQ(scanner.cut_short_by(), StopReason::interrupted);
}

TEST_F(Scheduling, AnErrorOnAnyThreadEndsTheRun) {
  MeteredScanner scanner(scheduler, "failing", 0);
  const auto fail = [](const EdgeBlock& block) {
    if (block.position == 800) throw InputError("block 50");
  };
  int completed = 0;
  EXPECT_THAT([&] { scheduler.run(repeat_scan(scanner, 1, fail, completed)); }, ThrowsMessage<InputError>("block 50"));
}

TEST_F(Scheduling, TheLedgerRefusesToOverrun) {
  MeteredScanner scanner(scheduler, "thrifty", 1000);
  const std::uint64_t before = workspace.available();
  {
    const Array<std::uint32_t> held(scanner.memory(), 200);
    EXPECT_EQ(workspace.available(), before - 800);
    EXPECT_THAT([&] { Array<char>(scanner.memory(), 201); }, ThrowsMessage<ResourceError>(HasSubstr("thrifty")));
  }
  EXPECT_EQ(workspace.available(), before);
  EXPECT_EQ(scanner.costs().algorithm_bytes, 800);
}

TEST_F(Scheduling, AStreamThatChangesBetweenPassesIsAnError) {
  const TempDir folder;
  const auto path = folder / "g.mes";
  const std::array<std::function<void()>, 2> changes{
      [&] { std::filesystem::resize_file(path, 1000); },
      [&] { std::fstream(path, std::ios::in | std::ios::out).seekp(1000) << "changed"; }};
  for (const auto& change : changes) {
    write_stream(graph, path);
    const auto change_at_the_end = [&](const EdgeBlock& block) {
      if (block.position + block.size() == graph.edges.size()) change();
    };
    int completed = 0;
    const auto twice = [&](Scanner& scanner) { return repeat_scan(scanner, 2, change_at_the_end, completed); };
    EXPECT_THAT([&] { run(open(path), twice); }, ThrowsMessage<InputError>(HasSubstr("changed during the run")));
    EXPECT_EQ(completed, 1);
  }
}

TEST(Sizes, AreBinaryAndStrict) {
  EXPECT_EQ(parse_size("64M"), 64 * kMiB);
  EXPECT_EQ(parse_size("4GiB"), 4096 * kMiB);
  EXPECT_EQ(parse_size("1.5gb"), 1536 * kMiB);
  EXPECT_EQ(parse_size("1000"), 1000);
  for (const char* wrong : {"", "M", "-1G", "0", "4X", "4GG", "nan", "1e3", "99999999999T"}) {
    EXPECT_THROW(parse_size(wrong), UsageError) << wrong;
  }
}

}  // namespace
}  // namespace matchstream::testing
