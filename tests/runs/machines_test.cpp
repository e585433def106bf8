// The command on machines that are small, full or locked down.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/control_groups.hpp"
#include "registry.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::AllOf;
using ::testing::HasSubstr;

#ifdef MATCHSTREAM_SANITIZE
constexpr bool kSanitized = true;
#else
constexpr bool kSanitized = false;
#endif

void expect_success(const TempDir& folder, const std::string& script) {
  const Finished finished = shell(folder, "set -e -o pipefail\n" + script);
  EXPECT_EQ(finished.status, 0) << finished.err;
}

TEST(ResidentSet, StaysWithinTheLeastBudgetThatIsAccepted) {
  if (kSanitized) GTEST_SKIP() << "the sanitizers have memory of their own";
  const TempDir folder;
  expect_success(folder, R"(
    matchstream generate uniform --vertices 200000 --edges-per-vertex 4 --weights uniform --order random -qo g.mes
    matchstream dump g.mes > numbers.txt; sed 's/[0-9]*/vertex-&/' numbers.txt | gzip -1 > names.gz
    sed 's/[0-9]*/vertex-&/' numbers.txt > names.txt)");
  std::vector<std::string> commands = {"convert numbers.txt -fo out", "convert names.txt -fo out",
                                       "convert names.gz -fo out"};
  for (const Algorithm* algorithm : algorithms()) {
    commands.push_back(
        fmt::format(fmt::runtime(algorithm->goal == Goal::estimate ? "estimate g.mes -a {}"
                                                                   : "match g.mes -a {} --max-passes 4 -fo out"),
                    algorithm->name));
  }
  for (const std::string& command : commands) {
    for (int mebibytes = 10;; ++mebibytes) {
      const Finished run =
          shell(folder, fmt::format("/usr/bin/time -f %M -o peak matchstream {} --memory {}M", command, mebibytes));
      if (run.status != 0) {
        ASSERT_THAT(run.err, HasSubstr("needs --memory")) << command << " in " << mebibytes;
        continue;
      }
      EXPECT_GT(mebibytes, 10) << command;
      EXPECT_LE(std::stoi(read_file(folder / "peak")), 1024 * mebibytes) << command;
      break;
    }
  }
}

TEST(Outputs, OneThatFailsLeavesTheOthers) {
  const TempDir folder;
  write_stream(random_graph(1, 3000, 9000), folder / "g.mes");
  const Finished proof = shell(folder, "matchstream match g.mes -o pairs --certificate /dev/full");
  EXPECT_EQ(proof.status, 4);
  EXPECT_THAT(proof.err, AllOf(HasSubstr("Saved: the pairs in pairs"), HasSubstr("Missing: the certificate")));
  EXPECT_EQ(shell(folder, "matchstream match g.mes -o /dev/full --certificate proof").status, 4);
  EXPECT_TRUE(verify(folder / "g.mes", folder / "pairs", {.certificate_file = folder / "proof"}).optimal);

  const std::string limited = "ulimit -f 18; matchstream match g.mes --edges-per-vertex 1.6 --checkpoint saved -o ";
  const Finished finished = shell(folder, limited + "all");
  EXPECT_EQ(finished.status, 0);
  EXPECT_THAT(finished.err, HasSubstr("checkpoint is missing"));
  const Finished stopped = shell(folder, limited + "some --max-passes 1");
  EXPECT_EQ(stopped.status, 4);
  EXPECT_THAT(stopped.err, HasSubstr("Missing: the last checkpoint"));
  for (const char* pairs : {"all", "some"}) EXPECT_TRUE(verify(folder / "g.mes", folder / pairs).valid);

  EXPECT_EQ(shell(folder, "matchstream compare g.mes -a greedy --csv /dev/full --html page").status, 4);
  EXPECT_THAT(read_file(folder / "page"), HasSubstr("greedy"));
}

TEST(Outputs, NeverReplaceAPartOfTheInput) {
  const TempDir folder;
  expect_success(folder,
                 "mkdir parts; echo 1 2 > parts/part-0; echo 3 4 > parts/part-1; touch web.graph web.properties");
  for (const std::string command :
       {"match parts -o parts/part-1", "convert parts -o parts/part-0", "compare parts --csv parts/part-0",
        "match web.graph -o web.properties", "match web -o web.graph"}) {
    EXPECT_THAT(shell(folder, "matchstream " + command + " -f").err, HasSubstr("also an input")) << command;
  }
  expect_success(folder, "for run in 1 2; do matchstream match parts -fo parts/_pairs; done");
}

TEST(Machines, WithoutProcfsWithBindMountsAndWithReadOnlyScratch) {
  const TempDir folder;
  if (kSanitized || shell(folder, "unshare -Urm mount -t tmpfs none /proc").status != 0)
    GTEST_SKIP() << "no mount namespace can be made";
  folder.write("inside", R"(
    mount -t tmpfs none /proc
    matchstream match g.txt -o plain
    mkdir locked; mount -t tmpfs none locked; touch locked/pairs bound; mount -o remount,ro locked
    mount --bind first bound; mount --bind second locked/pairs
    matchstream match g.txt -fo bound
    TMPDIR=locked matchstream match g.txt -fo locked/pairs)");
  expect_success(folder, "echo 1 2 > g.txt; seq 100 | tee first > second; unshare -Urm bash -e inside");
  for (const char* pairs : {"plain", "first", "second"}) EXPECT_EQ(read_file(folder / pairs), "1\t2\n");
  EXPECT_THAT(folder.names(), ::testing::Each(::testing::Not(HasSubstr("partial"))));
}

TEST(Machines, ANonBlockingStdoutIsWaitedFor) {
  const TempDir folder;
  expect_success(folder, R"(
    matchstream generate grid --vertices 90000 -qo g.mes
    /usr/bin/python3 -c 'import os; os.set_blocking(1, False); os.execvp("matchstream", "m match g.mes -q -o -".split())' |
      { sleep 0.5; wc -l; } > count)");
  EXPECT_EQ(read_file(folder / "count"), "45000\n");
}

TEST(Machines, ThreadsThatCannotStartAreDoneWithout) {
  if (kSanitized) GTEST_SKIP() << "the sanitizers need the address space";
  const TempDir folder;
  expect_success(folder, R"(
    matchstream generate uniform --vertices 50000 --edges-per-vertex 8 -qo g.mes
    matchstream dump g.mes | sed 's/^/v/' > g.txt
    matchstream match g.txt --threads 4 -o usual
    ulimit -v 2000000 -s 4000000  # No thread's stack fits.
    matchstream match g.txt --threads 4 -o alone
    cmp usual alone)");
}

TEST(Machines, ControlGroupsLimitTheDefaults) {
  const TempDir folder;
  expect_success(folder, R"(
    mkdir -p {new,old}/proc/self new/sys/fs/cgroup/a/b old/sys/fs/cgroup/{cpu\,cpuacct,memory}/a
    echo 0::/a/b > new/proc/self/cgroup; printf '3:cpu,cpuacct:/a\n2:memory:/a\n' > old/proc/self/cgroup
    cd new/sys/fs/cgroup/a; echo 250000 100000 > cpu.max; echo max 100000 > b/cpu.max
    echo 900 > memory.max; echo max > b/memory.max; echo 700 > b/memory.high
    cd ../../../../../old/sys/fs/cgroup; echo 500 > memory/a/memory.limit_in_bytes
    cd cpu,cpuacct; echo -1 > cpu.cfs_quota_us; echo 50000 > a/cpu.cfs_quota_us; echo 100000 | tee {.,a}/cpu.cfs_period_us)");
  EXPECT_EQ(control_group_limits(folder / "new").cores, 3);
  EXPECT_EQ(control_group_limits(folder / "new").memory, 700);
  EXPECT_EQ(control_group_limits(folder / "old").cores, 1);
  EXPECT_EQ(control_group_limits(folder / "old").memory, 500);
  EXPECT_EQ(control_group_limits(folder.path()).cores, UINT64_MAX);
}

}  // namespace
}  // namespace matchstream::testing
