// Scratch files, pages and lists: what is written comes back, and a bad disk is an error.
#include <fcntl.h>
#include <gmock/gmock.h>
#include <unistd.h>

#include <numeric>

#include "core/random.hpp"
#include "schedule/seek/paged_lists.hpp"
#include "schedule/stream_source.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

/// The descriptors of the open files in a folder.
std::vector<int> open_in(const TempDir& folder) {
  std::vector<int> descriptors;
  for (const auto& entry : std::filesystem::directory_iterator("/proc/self/fd")) {
    std::error_code ignored;
    if (read_symlink(entry.path(), ignored).parent_path() != folder.path()) continue;
    descriptors.push_back(std::stoi(entry.path().filename()));
  }
  return descriptors;
}

struct Bench {
  Bench(const TestGraph& graph, const TempDir& folder, std::uint64_t bytes = kMiB)
      : stream(stream_of(graph, Order::input, 1024)),
        workspace({.memory = 64 * kMiB, .tmp_dir = folder.path()}),
        scanner(scheduler, "test", bytes) {}

  Graph stream;
  Workspace workspace;
  StreamSource source{stream.file(), workspace};
  Scheduler scheduler{source, workspace};
  MeteredScanner scanner;
};

TEST(ScratchFile, IsStripedEvenlyOverNamelessFiles) {
  const std::array<TempDir, 3> folders;
  ScratchFile file(std::array{folders[0].path(), folders[1].path(), folders[2].path()});
  std::vector<std::uint32_t> numbers(6 * ScratchFile::kStripe / sizeof(std::uint32_t));
  std::iota(numbers.begin(), numbers.end(), 0);
  file.write(0, std::as_bytes(std::span(numbers).first(1001)));
  file.write(4004, std::as_bytes(std::span(numbers).subspan(1001)));
  for (const TempDir& folder : folders) {
    EXPECT_THAT(folder.names(), ::testing::IsEmpty());
    EXPECT_EQ(lseek(open_in(folder).at(0), 0, SEEK_END), 2 * ScratchFile::kStripe);
  }
  std::vector<std::uint32_t> back(numbers.size() - 7);
  file.read(28, std::as_writable_bytes(std::span(back)));
  EXPECT_TRUE(std::ranges::equal(back, std::span(numbers).subspan(7)));
}

TEST(PageFile, ReportsADamagedPageAndAFailedReadWhetherQueuedOrNot) {
  const TempDir folder;
  Bench bench({}, folder);
  PageFile file(bench.scanner);
  std::vector<Page> pages(4);
  for (std::size_t i = 0; i < pages.size(); ++i) pages[i].bytes.fill(i);
  file.append(pages);
  ASSERT_EQ(pwrite(open_in(folder).at(0), "x", 1, 5000), 1);
  Page page{};
  const auto reads = [&](std::uint64_t number) {
    return std::array<std::function<void()>, 2>{[&, number] { file.read(number, {&page, 1}); },
                                                [&, number] { file.request(number, {&page, 1})(); }};
  };
  for (const auto& read : reads(2)) {
    page = {};
    read();
    EXPECT_EQ(page.bytes[100], 2);
  }
  for (const auto& read : reads(1)) EXPECT_THAT(read, ThrowsMessage<ResourceError>(HasSubstr("is damaged")));

  const File unreadable(::open("/dev/null", O_WRONLY | O_CLOEXEC), "null");
  for (const int descriptor : open_in(folder)) ASSERT_EQ(dup2(unreadable.descriptor(), descriptor), descriptor);
  for (const auto& read : reads(0)) {
    EXPECT_THAT(read,
                ThrowsMessage<ResourceError>(HasSubstr("cannot read a scratch file in " + folder.path().string())));
  }
}

TEST(PageFile, ReportsAFullDisk) {
  const TempDir folder;
  Bench bench({}, folder);
  PageFile file(bench.scanner);
  EXPECT_THAT([&] { file.require_room(UINT64_MAX); }, ThrowsMessage<ResourceError>(HasSubstr("are free")));
  const File full(::open("/dev/full", O_WRONLY | O_CLOEXEC), "full");
  for (const int descriptor : open_in(folder)) ASSERT_EQ(dup2(full.descriptor(), descriptor), descriptor);
  Page page{};
  EXPECT_THAT([&] { file.append({&page, 1}); }, ThrowsMessage<ResourceError>(HasSubstr("free some space")));
}

TEST(PagedLists, GiveBackEveryArcInAnyAccount) {
  const TempDir folder;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    const Vertex vertices = seed % 3 == 0 ? 70'000 : 300;
    TestGraph graph = random_graph(seed, vertices, 20'000, std::uint64_t{1} << (seed * 2));
    std::erase_if(graph.edges, [](const WeightedEdge& edge) { return edge.u == 5 || edge.v == 5; });
    for (Vertex v = 6; v < vertices; ++v) graph.edges.push_back({5, v, seed % 2 == 0 ? 1.0 + v : 0.1 * v});  // A hub.
    std::vector<std::vector<std::pair<Vertex, double>>> expected(vertices);
    for (const auto& [u, v, weight] : graph.edges) {
      expected[vertices - 1 - u].emplace_back(vertices - 1 - v, weight);
      expected[vertices - 1 - v].emplace_back(vertices - 1 - u, weight);
    }

    using Lists = PagedLists<WeightedArc>;
    Bench bench(graph, folder,
                Lists::bytes_for(vertices) + Lists::least_writing_bytes(vertices) + vertices * sizeof(Vertex) +
                    seed / 6 * 100'000);
    Array<Vertex> places(bench.scanner.memory(), vertices);
    for (Vertex v = 0; v < vertices; ++v) places[v] = vertices - 1 - v;
    const Subgraph whole{
        .vertices = vertices, .weighted = true, .edges_of = [](const EdgeBlock& slice, Sieve&) { return slice; }};
    Lists lists(bench.scanner);
    bool complete = false;
    bench.scheduler.run(lists.write(whole, graph.edges.size(), std::move(places), complete));
    lists.open_cache(seed / 6 * 80'000);
    std::vector<Vertex> order(vertices);
    for (Vertex v = 0; v < vertices; ++v) order[v] = v * std::uint64_t{7919} % vertices;
    for (std::size_t i = 0; i < vertices; ++i) {
      if (i % 50 == 0) lists.request(std::span(order).subspan(i, 50));
      std::vector<std::pair<Vertex, double>> found;
      for (const WeightedArc& arc : lists.list(order[i])) found.emplace_back(arc.to, double{arc.weight});
      std::ranges::sort(found);
      std::ranges::sort(expected[order[i]]);
      ASSERT_TRUE(found == expected[order[i]]) << seed << " " << order[i];
    }
    EXPECT_EQ(bench.scanner.costs().passes, 1U);
    EXPECT_GT(bench.scanner.costs().random_reads, 0U);
  }
}

}  // namespace
}  // namespace matchstream::testing
