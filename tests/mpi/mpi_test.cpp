#include <fmt/core.h>
#include <gmock/gmock.h>

#include <nlohmann/json.hpp>

#include "seek/bands.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

using nlohmann::json;
using ::testing::HasSubstr;

/// Open MPI does not free all that it allocates.
constexpr std::string_view kLauncher = R"(
ranks() {{ ASAN_OPTIONS=detect_leaks=0 timeout 100 '{}' "$1" matchstream-mpi "${{@:2}}"; }}
{})";

struct Cluster : ::testing::Test {
  void SetUp() override {
    if (shell(folder, "command -v matchstream-mpi && command -v mpirun").status != 0) GTEST_SKIP() << "no MPI";
  }

  [[nodiscard]] Finished run(const std::string& script) const {
    return shell(folder, fmt::format(kLauncher, source_path("tools/mpi/run-locally").string(), script));
  }
  void prepare(const std::string& script) const { ASSERT_EQ(run("set -e;" + script).status, 0) << script; }
  [[nodiscard]] json report(const std::string& command) const {
    const Finished done = run(command + " --json");
    EXPECT_EQ(done.status, 0) << command << "\n" << done.err;
    return json::parse(done.out);
  }

  void expect_as_on_one_machine(const std::string& goal) const {
    const json alone = report("matchstream match g.mes --edges-per-vertex 3 " + goal);
    ASSERT_GT(alone["passes"], 1);
    for (const int count : {1, 2, 3}) {
      const json spread = report(
          fmt::format("ranks {} match g.mes --edges-per-vertex 3 -f -o pairs --certificate proof {}", count, goal));
      EXPECT_TRUE(spread["optimal"]);
      EXPECT_EQ(spread["upper_bound"], alone["upper_bound"]);
      EXPECT_LE(spread["passes"], alone["passes"].get<int>() + 2);
      EXPECT_TRUE(report("matchstream verify g.mes pairs --certificate proof " + goal)["optimal"]);
      ASSERT_EQ(spread["ranks"].size(), count);
      for (const json& rank : spread["ranks"]) {
        EXPECT_NEAR(rank["bytes_read"].get<double>() * count / spread["bytes_read"].get<double>(), 1, 0.4);
        EXPECT_EQ(rank["bytes_sent"] > 0, count > 1);
      }
    }
    EXPECT_TRUE(report("ranks 3 verify g.mes pairs --certificate proof " + goal)["optimal"]);
  }

  TempDir folder;
};

TEST_F(Cluster, ProvesTheSameSize) {
  prepare("matchstream generate rmat --scale 14 --edges-per-vertex 32 --order random -o g.mes");
  expect_as_on_one_machine("");
}

TEST_F(Cluster, ProvesTheSameWeight) {
  prepare("matchstream generate rmat --scale 13 --edges-per-vertex 64 --order random --weights uniform -o g.mes");
  expect_as_on_one_machine("--weighted");
}

TEST_F(Cluster, ProvesTheSameLeastCostWithCapacitiesToo) {
  prepare("matchstream generate rmat --scale 13 --edges-per-vertex 64 --order random --weights uniform -o g.mes");
  const json spread = report("ranks 2 match g.mes --minimize --edges-per-vertex 3 -o pairs --certificate proof");
  EXPECT_EQ(spread["weight"], report("matchstream match g.mes --minimize")["weight"]);
  EXPECT_TRUE(report("ranks 2 verify g.mes pairs --minimize --certificate proof")["optimal"]);
  const json shared = report("matchstream match g.mes --weighted --capacity 3 -fo pairs --certificate proof");
  EXPECT_EQ(report("ranks 2 verify g.mes pairs --weighted --capacity 3 --certificate proof")["upper_bound"],
            shared["upper_bound"]);
  prepare(
      "matchstream dump g.mes | matchstream convert - --bipartite -o sides.mes; matchstream match sides.mes "
      "--max-passes 1 -o start");
  const std::string goal = " sides.mes --minimize --capacity 2,3 --edges-per-vertex 1";
  const json loaded = report("ranks 3 match -fo pairs --certificate proof --initial start" + goal);
  EXPECT_EQ(loaded["weight"], report("matchstream match" + goal)["weight"]);
  EXPECT_TRUE(report("matchstream verify sides.mes pairs --minimize --capacity 2,3 --certificate proof")["optimal"]);
}

TEST_F(Cluster, MergesStatesLongerThanAMessageFromShards) {
  prepare(
      "matchstream generate uniform --vertices 100000 --edges 250000 -o g.mes; matchstream split g.mes --shards 3 -o "
      "g");
  const json alone = report("matchstream match g.mes");
  EXPECT_EQ(report("ranks 3 match g.2.mes g.0.mes g.1.mes")["size"], alone["size"]);
  const json sampled = report("ranks 3 match 'g.{rank}.mes' --edges-per-vertex 2");
  EXPECT_EQ(sampled["size"], alone["size"]);
  EXPECT_TRUE(sampled["optimal"]);
}

TEST_F(Cluster, SaysThatItStaysWithPasses) {
  write_stream(band(0, 4000, 24, 0), folder / "g.mes", Order::input, 4096);
  const json stalled = report("ranks 2 match g.mes --edges-per-vertex 2");
  EXPECT_EQ(stalled["stop_reason"], "stalled");
  EXPECT_THAT(stalled["notes"].dump(), HasSubstr("several ranks cannot seek"));
  EXPECT_EQ(report("matchstream match g.mes --edges-per-vertex 2")["size"], 4000);
}

TEST_F(Cluster, RefusesMissingRepeatedAndForeignShards) {
  prepare(R"(for seed in 1 2; do
    matchstream generate uniform --vertices 5000 --edges 90000 --seed $seed -o $seed.mes
    matchstream split $seed.mes --shards 3 -o $seed; done)");
  const std::vector<std::pair<std::string, std::string>> cases{
      {"ranks 2 match 1.0.mes 1.1.mes", "has 3 shards"},
      {"ranks 3 match 1.0.mes 1.1.mes 1.1.mes", "both have shard 1"},
      {"ranks 3 match 1.0.mes 2.1.mes 1.2.mes", "rank 1 belongs to another graph"},
      {"ranks 3 match 1.0.mes 1.1.mes gone.mes", "rank 2: gone.mes"},
      {"matchstream match 1.0.mes", "one of 3 shards"}};
  for (const auto& [command, message] : cases) {
    const Finished refused = run(command);
    EXPECT_EQ(refused.status, 3) << command;
    EXPECT_THAT(refused.err, HasSubstr(message));
  }
}

TEST_F(Cluster, DamageOnOneRankEndsTheJobWithItsMessage) {
  prepare(
      R"(matchstream generate uniform --vertices 5000 --edges 130000 -o g.mes; matchstream split g.mes --shards 2 -o g
             printf damage | dd of=g.1.mes bs=1 seek=5000 conv=notrunc)");
  const Finished failed = run("ranks 2 match 'g.{rank}.mes' -o pairs");
  EXPECT_EQ(failed.status, 3);
  EXPECT_THAT(failed.err, HasSubstr("rank 1: g.1.mes is damaged"));
  EXPECT_FALSE(std::filesystem::exists(folder / "pairs"));
}

TEST_F(Cluster, AKilledRankEndsTheJobAndTheCheckpointResumesOnOtherRanks) {
  prepare("matchstream generate triangular --vertices 60000 --edges-per-vertex 8 -o g.mes");
  const Finished killed = run(R"sh(
    ranks 2 match "$PWD/g.mes" --edges-per-vertex 1.6 --checkpoint saved & job=$!
    while [ ! -s saved ] && kill -0 $job; do sleep 0.005; done
    pkill -9 -n -f "^matchstream-mpi match $PWD/g.mes"
    wait $job)sh");
  EXPECT_EQ(killed.status, 128 + 9) << killed.err;
  const json resumed = report("ranks 3 match g.mes --edges-per-vertex 4 --checkpoint saved");
  EXPECT_THAT(resumed["notes"].dump(), HasSubstr("Resumed"));
  EXPECT_EQ(resumed["size"], 30000);
  EXPECT_EQ(resumed["history"].size(), resumed["passes"]);
  EXPECT_GT(resumed["passes"], resumed["scans"]);
}

}  // namespace
}  // namespace matchstream::testing
