// certified-weighted end to end: exactness, limits, budgets, extreme weights, threads and ranks.
#include <barrier>
#include <cmath>
#include <thread>

#include "registry.hpp"
#include "run/match_recorder.hpp"
#include "run/part.hpp"
#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

TEST(CertifiedWeighted, ProvesTheOptimum) {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    const auto vertices = static_cast<Vertex>(2 + 2 * seed + seed / 5 % 2);
    TestGraph graph = varied_graph(seed, vertices, vertices * (1 + seed % 23));
    if (seed % 3 == 0) graph = lightest_first(graph);
    MatchOptions options;
    if (seed % 2 == 0) options.parameters.edges_per_vertex = 4;
    const MatchResult result = verified_match(graph, options);
    EXPECT_TRUE(result.optimal);
    EXPECT_EQ(result.weight, lemon_maximum_weight(graph));
    EXPECT_EQ(result.history.size(), result.passes);
    EXPECT_LE(result.passes, graph.edges.size() <= 4 * std::size_t{vertices} ? 1U : 20U);
  }
}

TEST(CertifiedWeighted, CertifiesNestedBlossoms) {
  const TestGraph graph = nested_blossoms(3000);
  const MatchResult result = verified_match(graph, {});
  EXPECT_TRUE(result.optimal);
  EXPECT_EQ(result.weight, lemon_maximum_weight(graph));
}

TEST(CertifiedWeighted, EveryLimitLeavesAProvenAnswer) {
  const TestGraph graph = varied_graph(2, 400, 12'000);
  const auto optimum = static_cast<double>(lemon_maximum_weight(graph));
  MatchResult before;
  before.upper_bound = HUGE_VAL;
  for (const std::uint64_t passes : {1, 2, 3}) {
    const MatchResult result = verified_match(graph, {.parameters = {.max_passes = passes}});
    EXPECT_EQ(result.stop_reason, "max-passes");
    EXPECT_GE(result.weight, std::max(before.weight, 0.9 * optimum));
    EXPECT_GE(result.upper_bound, optimum);
    EXPECT_LT(result.upper_bound, before.upper_bound);
    before = result;
  }
  const MatchResult near = verified_match(graph, {.parameters = {.epsilon = 0.02}});
  EXPECT_EQ(near.stop_reason, "epsilon");
  EXPECT_GE(near.weight * 1.02, near.upper_bound);
  const MatchResult late = verified_match(graph, {.parameters = {.time_limit = 1e-9}});
  EXPECT_EQ(late.stop_reason, "time-limit");
  EXPECT_GE(late.upper_bound, optimum);
}

TEST(CertifiedWeighted, StartsFromPairsOrACheckpoint) {
  const TempDir folder;
  const TestGraph graph = varied_graph(7, 400, 12'000);
  const MatchResult best = checked_match(graph, {.weighted = true, .pairs_file = folder / "pairs"});
  MatchOptions options{.weighted = true, .parameters = {.max_passes = 1}, .initial_file = folder / "pairs"};
  EXPECT_EQ(checked_match(graph, options).weight, best.weight);

  options = {.weighted = true, .parameters = {.max_passes = 2}, .checkpoint_file = folder / "checkpoint"};
  EXPECT_FALSE(checked_match(graph, options).optimal);
  options.parameters = {};
  const MatchResult resumed = checked_match(graph, options);
  EXPECT_TRUE(resumed.optimal);
  EXPECT_EQ(resumed.weight, best.weight);
  EXPECT_LT(resumed.scans, best.scans);
}

/// Runs in an account of exactly this many bytes more than the algorithm says it needs.
MatchResult match_with_spare_bytes(const TestGraph& graph, const char* name, std::uint64_t spare) {
  const Graph stream = stream_of(graph, Order::input, 1024);
  Workspace workspace({.threads = 1});
  StreamSource source(stream.file(), workspace);
  Scheduler scheduler(source, workspace);
  const Plan plan(find_algorithm(name), {}, 1);
  MatchRecorder session(plan, scheduler, plan.least_memory(stream.info()) + spare, {});
  scheduler.run(session.execute());
  return session.result;
}

TEST(WeightedBudgets, AnyAccountFromTheLeastUpWillDo) {
  for (std::uint64_t seed = 0; seed < 15; ++seed) {
    const TestGraph graph = seed == 0 ? nested_blossoms(200) : lightest_first(varied_graph(seed, 201, 400 * seed));
    const auto optimum = static_cast<double>(lemon_maximum_weight(graph));
    for (const std::uint64_t spare : {0 * seed, 12 * seed, 40 * seed}) {
      for (const char* name : {"certified-weighted", "local-ratio", "mcgregor-multipass"}) {
        const MatchResult result = match_with_spare_bytes(graph, name, spare * graph.vertices);
        EXPECT_GE(result.upper_bound, optimum);
        EXPECT_LE(result.weight, optimum);
        EXPECT_GE(result.proven_ratio, name == std::string("certified-weighted") ? 0.95 : 0.4);
      }
    }
  }
}

TEST(WeightedExtremes, TotalsPastSixtyFourBitsAreExact) {
  constexpr double kLargest = 0x1p53;
  TestGraph graph{.vertices = 3 * 4096, .weighted = true};
  for (Vertex v = 0; v < graph.vertices; v += 3) {
    graph.edges.insert(graph.edges.end(),
                       {{v, v + 1, kLargest - 2}, {v, v + 2, kLargest - 1}, {v + 1, v + 2, kLargest - 2}});
  }
  const MatchResult result = verified_match(graph, {});
  EXPECT_TRUE(result.optimal);
  EXPECT_EQ(result.exact_weight, "36893488147419099136");  // 2^65 - 4096
}

TEST(WeightedExtremes, RealWeightsOfAnySizeKeepTheirBound) {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    TestGraph graph = random_graph(seed, 13, 60, 1);
    Random random(seed);
    const double middle = std::array{1.0, 1e280, 1e-305, 1e-320}[seed % 4];
    const double orders = seed % 8 < 4 ? 30 : 0.3;
    for (WeightedEdge& edge : graph.edges) edge.weight = middle * std::pow(10, orders * (random.unit() - 0.5));
    const double optimum = brute_force_optimum(graph);
    for (const char* name : {"certified-weighted", "local-ratio", "mcgregor-multipass"}) {
      const MatchResult result = verified_match(graph, {.algorithm = name});
      EXPECT_GE(result.upper_bound, optimum * (1 - 1e-15));  // The oracle's own sum is rounded.
      EXPECT_TRUE(result.optimal || name != std::string("certified-weighted"));
      EXPECT_TRUE(!result.optimal || result.weight >= optimum * (1 - 1e-9));
    }
  }
}

TEST(WeightedExtremes, NothingUsableGivesAnEmptyOptimum) {
  const TestGraph negative{.vertices = 3, .edges = {{0, 1, -2}, {1, 2, 0}}, .weighted = true};
  for (const TestGraph& graph : {negative, TestGraph{}}) {
    for (const char* name : {"certified-weighted", "local-ratio", "mcgregor-one-pass", "mcgregor-multipass"}) {
      const MatchResult result = verified_match(graph, {.algorithm = name});
      EXPECT_EQ(result.size, 0U) << name;
      EXPECT_TRUE(result.optimal) << name;
      EXPECT_EQ(result.unusable_edges, graph.edges.size()) << name;
    }
  }
}

/// Ranks as threads of this process.
class ThreadPeers final : public Peers {
 public:
  struct Room {
    explicit Room(unsigned ranks) : posts(ranks), all_here(ranks) {}
    std::vector<std::vector<std::byte>> posts;
    std::barrier<> all_here;
    std::atomic<std::uint64_t> tickets = 0;
  };

  ThreadPeers(Room& room, unsigned rank) : room_(room), rank_(rank) {}
  [[nodiscard]] unsigned rank() const override { return rank_; }
  [[nodiscard]] unsigned size() const override { return room_.posts.size(); }

  void broadcast(std::span<std::byte> bytes, unsigned from) override {
    exchange(bytes, [&] { std::ranges::copy(room_.posts[from], bytes.begin()); });
  }

  std::uint64_t take_ticket() override { return room_.tickets++; }
  void restart_tickets() override {
    room_.all_here.arrive_and_wait();
    room_.tickets = 0;
    room_.all_here.arrive_and_wait();
  }

 private:
  void merge_bytes(std::span<std::byte> state, std::size_t /*item_bytes*/, const Fold& fold) override {
    exchange(state, [&] {
      for (unsigned other = 1; other < size(); ++other) fold(0, room_.posts[(rank_ + other) % size()]);
    });
  }

  void exchange(std::span<const std::byte> own, const std::function<void()>& read) {
    room_.posts[rank_].assign(own.begin(), own.end());
    room_.all_here.arrive_and_wait();
    read();
    room_.all_here.arrive_and_wait();
  }

  Room& room_;
  unsigned rank_;
};

TEST(CertifiedWeighted, GivesTheSameAnswerOnAnyThreadsAndRanks) {
  constexpr unsigned kRanks = 3;
  for (const std::size_t edges : {1500, 9000}) {
    const Graph stream = stream_of(varied_graph(edges == 1500 ? 4 : 2, 300, edges));
    const auto trace = [&](unsigned threads, const RankPart& part) {
      std::string text;
      const auto on_pair = [&](std::string_view u, std::string_view v, double) {
        text.append(u).append("-").append(v);
      };
      const MatchOptions options{.weighted = true, .on_pair = on_pair, .resources = {.threads = threads}};
      const MatchResult result = match_part(stream, options, part);
      EXPECT_TRUE(result.optimal);
      for (const PassRecord& pass : result.history) text += " " + std::to_string(pass.upper_bound);
      return text;
    };
    const std::string alone = trace(1, {});
    EXPECT_EQ(trace(4, {}), alone);

    ThreadPeers::Room room(kRanks);
    std::vector<std::jthread> ranks;
    ranks.reserve(kRanks);
    for (unsigned rank = 0; rank < kRanks; ++rank) {
      ranks.emplace_back([&, rank] {
        ThreadPeers peers(room, rank);
        const std::string text = trace(1, {.peers = &peers, .sharers = &peers});
        EXPECT_TRUE(rank == 0 ? text == alone : alone.ends_with(text));  // Only the first is given the pairs.
      });
    }
  }
}

}  // namespace
}  // namespace matchstream::testing
