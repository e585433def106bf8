// Both end games against LEMON through the smallest cache, and how a run chooses one or stays with passes.
#include "cardinality/certified/end_game.hpp"

#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "engine/footprint.hpp"
#include "engine/whole_graph.hpp"
#include "run/match_recorder.hpp"
#include "schedule/stream_source.hpp"
#include "seek/bands.hpp"
#include "support/files.hpp"
#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

/// Plays nothing but the end game, in the least account that it accepts.
template <class Play>
MatchResult play_alone(const TestGraph& graph, const char* algorithm, std::uint64_t bytes, const Play& play) {
  const Graph stream = stream_of(graph);
  Workspace workspace({.memory = 64 * kMiB, .threads = 1});
  StreamSource source(stream.file(), workspace);
  Scheduler scheduler(source, workspace);
  const Plan plan(find_algorithm(algorithm), {}, 1);
  MatchRecorder run(plan, scheduler, bytes, {});
  play(run, scheduler);
  plan.describe(run, run.result);
  return run.result;
}

TEST(EndGame, ProvesLemonsSizeThroughTheSmallestCache) {
  std::uint64_t reads = 0;
  for (std::uint64_t seed = 0; seed < 150; ++seed) {
    const auto size = static_cast<Vertex>(10 + 9 * seed);
    TestGraph graph = seed % 2 == 0 ? band(seed, size, 2 + seed % 9, seed % 40)
                                    : random_graph(seed, size, std::size_t{size} * (1 + seed % 5));
    if (seed % 6 == 3) graph = two_sided(graph);
    const auto play = [&](MatchRun& run, Scheduler& scheduler) {
      certified::Incumbent best(run);
      certified::EndGame end_game(run, best);
      bool complete = false;
      scheduler.run(end_game.write_lists(complete));
      scheduler.run(end_game.solve());
      std::uint64_t pairs = 0;
      for (const WeightedEdge& edge : graph.edges) pairs += best.mate[edge.u] == edge.v && best.mate[edge.v] == edge.u;
      EXPECT_EQ(pairs, best.size());
      best.conclude();
    };
    const MatchResult result = play_alone(graph, "certified", certified::EndGame::least_memory(graph.vertices), play);
    ASSERT_EQ(result.size, lemon_maximum_size(graph)) << seed;
    ASSERT_TRUE(result.optimal) << seed;
    ASSERT_LE(result.passes, 3U);
    reads += result.random_reads;
  }
  EXPECT_GT(reads, 10'000U);
}

TEST(EndGame, ProvesLemonsWeightThroughTheSmallestCache) {
  std::uint64_t reads = 0;
  for (std::uint64_t seed = 0; seed < 90; ++seed) {
    const auto size = static_cast<Vertex>(10 + 5 * seed);
    TestGraph graph = seed % 3 == 0 ? band(seed, size, 2 + seed % 9, seed % 40, 1 + seed % 4 * 300)
                                    : varied_graph(seed, size, std::size_t{size} * (2 + seed % 7));
    if (seed % 6 == 1) graph = two_sided(graph);
    const double optimum = static_cast<double>(lemon_maximum_weight(graph));
    const double factor = seed % 4 == 0 ? 0x1p-40 : 1;  // Real weights are stored in another way.
    for (WeightedEdge& edge : graph.edges) edge.weight *= factor;
    const std::uint64_t least = engine::Footprint(stream_of(graph).info()).on_scratch();
    const auto play = [&](MatchRun& run, Scheduler& scheduler) {
      Incumbent best(run);
      const Gains gains = Gains::of_weights(run.graph());
      const auto pricer = engine::make_stream_pricer(run);
      Pace pace(run);
      scheduler.run(engine::WholeGraph(run, best, gains, *pricer).solve_on_scratch(0, pace));
      best.conclude(StopReason::finished, true);
    };
    const MatchResult result = play_alone(graph, "certified-weighted", least, play);
    ASSERT_EQ(result.weight, optimum * factor) << seed;
    ASSERT_TRUE(result.optimal) << seed;
    reads += result.random_reads;
  }
  EXPECT_GT(reads, 10'000U);
}

TEST(EndGame, FindsWhatMemoryDoesForCapacities) {
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    const auto size = static_cast<Vertex>(200 + 20 * seed);
    TestGraph graph = varied_graph(seed, size, std::size_t{size} * (3 + seed % 5));
    if (seed % 3 != 0) graph = two_sided(graph);
    const std::uint32_t left = 2 + seed % 2;
    const std::uint32_t right = graph.left_vertices ? 1 + seed % 4 : left;
    const auto play = [&](MatchRun& run, Scheduler& scheduler) {
      run.problem = Problem(Aim::weight, Capacities(run.graph(), {.most = left}, {.most = right}));
      Incumbent best(run);
      const Gains gains = Gains::of_weights(run.graph());
      const auto pricer = engine::make_stream_pricer(run);
      Pace pace(run);
      const Charge all_but_the_least(run.memory(),
                                     run.memory().available() - engine::Footprint(run, true).on_scratch());
      scheduler.run(engine::WholeGraph(run, best, gains, *pricer).solve_on_scratch(0, pace));
      best.conclude(StopReason::finished, true);
    };
    const MatchResult paged = play_alone(graph, "certified-weighted", 16 * kMiB, play);
    MatchOptions options{.weighted = true, .goal = {.capacity = left}};
    if (graph.left_vertices) options.goal.right_capacity = right;
    const MatchResult whole = match(stream_of(graph), options);
    EXPECT_GT(paged.random_reads, 0U) << seed;
    EXPECT_EQ(paged.upper_bound, whole.upper_bound) << seed;
    EXPECT_GE(paged.weight, graph.left_vertices ? whole.weight : whole.upper_bound * 2 / 3) << seed;
  }
}

MatchOptions within(const TestGraph& graph, std::uint64_t bytes_per_vertex) {
  return {.weighted = graph.weighted,
          .resources = {.memory = 12 * kMiB + 16 * kKiB + bytes_per_vertex * graph.vertices}};
}

TEST(EndGame, FinishesWhatPassesAloneDoNot) {
  const TempDir folder;
  for (const auto& [bytes, twists, noise] :
       {std::tuple(64, 0, 0), {64, 3, 0}, {32, 0, 0}, {32, 3, 0}, {256, 0, 1000}, {256, 3, 1}}) {
    SCOPED_TRACE(::testing::Message() << bytes << " " << twists);
    const TestGraph graph = band(twists, 6000, 24, twists, noise);
    const Graph stream = stream_of(graph, Order::input, 4096);
    MatchOptions options = within(graph, bytes);
    options.pairs_file = folder / "pairs";
    options.certificate_file = folder / "proof";
    options.overwrite = true;
    const MatchResult result = match(stream, options);
    EXPECT_EQ(result.value(), graph.weighted ? lemon_maximum_weight(graph) : lemon_maximum_size(graph));
    EXPECT_TRUE(verify(stream, options.pairs_file, {graph.weighted, options.certificate_file}).optimal);
    EXPECT_LE(result.passes, 24U);
    EXPECT_GT(result.random_reads, 0U);
    EXPECT_EQ(nlohmann::json::parse(to_json(result))["random_bytes"], 4096 * result.random_reads);
    EXPECT_GT(result.scratch_bytes, 0U);
  }
}

TEST(EndGame, IsForbiddenByPassesOnly) {
  for (const auto& [bytes, noise] : {std::pair(64, 0), {32, 0}, {256, 1}}) {
    const TestGraph graph = band(0, 6000, 24, 0, noise);
    MatchOptions options = within(graph, bytes);
    options.parameters.passes_only = true;
    const MatchResult result = match(stream_of(graph, Order::input, 4096), options);
    EXPECT_EQ(result.stop_reason, "stalled") << bytes;
    EXPECT_EQ(result.upper_bound, graph.weighted ? 6e12 : 6000);
    EXPECT_GT(result.proven_ratio, 0.98);
    EXPECT_FALSE(nlohmann::json::parse(to_json(result)).contains("random_reads"));
  }
}

TEST(EndGame, OrPassesAloneProveAnOrdinaryGraphInThirtyTwoBytesPerVertex) {
  const TempDir folder;
  for (std::uint64_t seed = 0; seed < 24; ++seed) {
    TestGraph graph = random_graph(seed, 3001, 2000 + 1000 * seed);
    if (seed % 3 == 0) graph = two_sided(graph);
    const Graph stream = stream_of(graph, Order::input, 4096);
    MatchOptions options = within(graph, 32);
    options.parameters.passes_only = seed % 2 == 0;
    options.pairs_file = folder / "pairs";
    options.certificate_file = folder / "proof";
    options.overwrite = true;
    const MatchResult result = match(stream, options);
    const VerifyResult checked = verify(stream, options.pairs_file, {.certificate_file = options.certificate_file});
    ASSERT_EQ(checked.upper_bound, result.upper_bound) << seed;
    ASSERT_TRUE(checked.optimal || (result.stop_reason == "stalled" && seed % 2 == 0 && seed < 10)) << seed;
    ASSERT_GE(result.upper_bound, lemon_maximum_size(graph)) << seed;
  }
}

class SeekingCommand : public ::testing::Test {
 protected:
  SeekingCommand() {
    write_stream(band(0, 8000, 24, 0), folder_ / "g.mes", Order::input, 4096);
    std::filesystem::create_directory(folder_ / "scratch");
  }

  nlohmann::json report_of(const std::string& script) {
    const Finished done = shell(folder_, script);
    EXPECT_EQ(done.status, 0) << done.err;
    EXPECT_TRUE(std::filesystem::is_empty(folder_ / "scratch"));
    return nlohmann::json::parse(done.out);
  }

  TempDir folder_;
};

TEST_F(SeekingCommand, GoesOnInPassesWhenTheDiskFillsUp) {
  for (const char* goal : {"--memory 13M", "--memory 12900K", "--weighted --memory 16M"}) {
    for (const char* kibibytes : {"8", "200"}) {
      const auto report = report_of(std::string("ulimit -f ") + kibibytes +
                                    "; matchstream match g.mes --max-passes 24 --tmp-dir scratch --json " + goal);
      EXPECT_GE(report["passes"], 22) << goal;
      EXPECT_GT(report["size"], 7900);
      EXPECT_THAT(report["notes"].get<std::vector<std::string>>(), Contains(HasSubstr("File too large")));
    }
  }
}

TEST_F(SeekingCommand, PrintsNothingOfItsOwnAndLeavesNoFile) {
  const Finished done = shell(folder_, "matchstream match g.mes --memory 13M --tmp-dir scratch");
  EXPECT_THAT(done.out, ::testing::AllOf(::testing::StartsWith("Matching   8,000 pairs"), HasSubstr("random reads")));
  EXPECT_EQ(done.err, "");
  EXPECT_THAT(folder_.names(), ::testing::UnorderedElementsAre("g.mes", "scratch"));
  const auto compared =
      report_of("matchstream compare g.mes -a certified,greedy --memory 13M --tmp-dir scratch --json");
  EXPECT_GT(compared["random_reads"], 0);
  EXPECT_THAT(shell(folder_, "matchstream compare g.mes -a certified --memory 13M --csv - -q").out,
              HasSubstr("random_reads"));
}

TEST_F(SeekingCommand, ResumesFromACheckpointWhereverItWasCut) {
  for (int passes = 1; passes <= 5; ++passes) {
    const std::string match =
        "matchstream match g.mes --memory 13M --tmp-dir scratch --json --checkpoint c" + std::to_string(passes);
    EXPECT_GT(report_of(match + " --max-passes " + std::to_string(passes))["size"], 7900);
    EXPECT_EQ(report_of(match)["size"], 8000);
  }
}

}  // namespace
}  // namespace matchstream::testing
