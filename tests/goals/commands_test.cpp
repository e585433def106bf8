// The goals as a user meets them: statuses, messages, files, and certificates that were tampered with.
#include <nlohmann/json.hpp>

#include "goals/problems.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::Not;

struct GoalCommand : ::testing::Test {
  GoalCommand() {
    folder.write("jobs", "ann mow 4\nann dig 1\nbob dig 2\nbob dig 9\ncy dig 3\ndee mow 5\ndee rake 7\ndee sow 6\n");
  }
  [[nodiscard]] Finished run(const std::string& script) const { return shell(folder, script); }
  [[nodiscard]] nlohmann::json report(const std::string& words) const {
    const Finished done = run("matchstream " + words + " --json");
    EXPECT_EQ(done.status, 0) << words << ": " << done.err;
    return nlohmann::json::parse(done.out);
  }
  void expect_refusal(const std::string& words, int status, const std::string& part) const {
    const Finished done = run("matchstream " + words);
    EXPECT_EQ(done.status, status) << words;
    EXPECT_THAT(done.out + done.err, HasSubstr(part)) << words;
  }

  TempDir folder;
};

TEST_F(GoalCommand, MinimisesWithTheLowestOfRepeatedCosts) {
  const nlohmann::json result = report("match jobs --bipartite --minimize");
  EXPECT_EQ(result["weight"], 12);
  EXPECT_EQ(result["lower_bound"], 12);
  EXPECT_EQ(result["size_bound"], 3);
  EXPECT_EQ(report("match jobs --bipartite --largest")["weight"], 20);
  EXPECT_EQ(report("match jobs --bipartite --largest --repeats sum")["weight"], 22);
}

TEST_F(GoalCommand, NotesAStreamThatMergedRepeatsTheOtherWay) {
  ASSERT_EQ(run("matchstream convert jobs -o high.mes && matchstream convert jobs --repeats min -o low.mes && "
                "grep -v 9 jobs | matchstream convert - -o single.mes && matchstream convert high.mes --order random "
                "-o again.mes")
                .status,
            0);
  for (const char* noted : {"high.mes --minimize", "again.mes --minimize", "low.mes --weighted"}) {
    EXPECT_THAT(run(fmt::format("matchstream match {}", noted)).err, HasSubstr("repeated edge")) << noted;
  }
  for (const char* silent : {"low.mes --minimize", "high.mes --largest", "single.mes --minimize", "low.mes"}) {
    EXPECT_EQ(run(fmt::format("matchstream match {}", silent)).err, "") << silent;
  }
}

TEST_F(GoalCommand, NamesRivalsAndStillWritesThePairsIfNoneIsPerfect) {
  for (const std::string goal : {"", "--minimize", "--weighted", "-q"}) {
    expect_refusal("match jobs --bipartite --perfect -fo pairs " + goal, 1,
                   "'cy' and 'bob' compete for too few partners: 'dig'");
    EXPECT_EQ(std::ranges::count(read_file(folder / "pairs"), '\n'), 3);
  }
  expect_refusal("verify jobs pairs --bipartite --perfect", 1, "not perfect");
  EXPECT_TRUE(report("match jobs --bipartite --perfect --capacity 1,2")["perfect"]);
  expect_refusal("match jobs --bipartite --perfect --capacity 2,9", 1, "2 places stay empty");
  folder.write("triangle", "a b\nb c\na c\nx y\n");
  expect_refusal("match triangle --perfect", 1, "'a', 'b' and 'c' have no partners but each other");
}

TEST_F(GoalCommand, CountsVerticesWithoutEdgesAgainstPerfection) {
  folder.write("m.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 3\n1 1\n2 2\n2 3\n");
  expect_refusal("match m.mtx --bipartite --perfect", 1, "1 vertex without an edge");
  folder.write("loop", "1 2\n3 3\n2 2\n");
  folder.write("named", "a b\nc c\nb b\n");
  folder.write("zeros.csv", "1,0\n0,0\n");
  folder.write("zero", "a x 1\nb y 0\na y 0\n");
  folder.write("lists.adjlist", "a b\nb\nc\n");
  for (const std::string input : {"m.mtx --bipartite", "loop", "named", "zeros.csv --format matrix --drop-zeros",
                                  "zero --bipartite --drop-zeros", "lists.adjlist"}) {
    expect_refusal("match --perfect " + input, 1, "1 vertex without an edge");
    expect_refusal("convert -fqo s.mes " + input +
                       " && matchstream convert s.mes --order random -fqo t.mes && matchstream match t.mes --perfect",
                   1, "1 vertex without an edge");
  }
  folder.write("third", "c d\n");
  EXPECT_TRUE(report("match s.mes third --perfect")["perfect"]);
  folder.write("closed", "L 3 0\n");
  folder.write("typo", "L 1 1\nL 4 0\n");
  EXPECT_TRUE(report("match m.mtx --bipartite --perfect --capacities closed")["perfect"]);
  expect_refusal("match m.mtx --bipartite --perfect --capacities typo", 1, "1 vertex without an edge");
  folder.write("closed", "c 0\n");
  EXPECT_TRUE(report("match named --perfect --capacities closed")["perfect"]);
  folder.write("m.csv", ",x,y,z\na,1,2,3\nb,NA,,inf\n");
  expect_refusal("convert m.csv --format matrix -qo m.mes && matchstream match m.mes --perfect", 1,
                 "'b' has no possible partner");
}

TEST_F(GoalCommand, ForbidsAPairThatAnotherRowOrFileScores) {
  folder.write("scored", "a x 9\na y 2\n");
  folder.write("barred", "a x -inf\n");
  ASSERT_EQ(run("cat barred scored scored > both").status, 0);
  for (const std::string inputs : {"both", "scored barred", "barred scored"}) {
    const nlohmann::json result = report("match --weighted " + inputs);
    EXPECT_EQ(result["edges"], 1) << inputs;
    EXPECT_EQ(result["weight"], 2) << inputs;
  }
  for (const std::string how : {"--order input", "--random-weights none", "--random-weights uniform"})
    EXPECT_EQ(run("matchstream convert both -fqo g.mes " + how + " && matchstream dump g.mes | cut -f 1,2").out,
              "a\ty\n");
}

TEST_F(GoalCommand, SpellsOptionsAsFlagsAndLeavesOtherBackticks) {
  folder.write("odd", "a b 1\nc d `x`\n");
  expect_refusal("match odd --weighted", 3, "`x`");
  expect_refusal("match jobs --largest --minimize", 2, "--largest seeks");
  EXPECT_THAT([&] { match(folder / "jobs", {.goal = {.largest = true, .minimize = true}}); },
              ::testing::ThrowsMessage<UsageError>(HasSubstr("`largest=true` seeks")));
}

TEST_F(GoalCommand, ReadsCapacitiesAsPeopleWriteThem) {
  for (const char* content : {"R dig 3\nL dee 0\n", "side,name,capacity\r\nright,\"dig\",3.0\r\nleft,dee,0\r\n",
                              "# places\nR\tdig\t3\n\nL\tdee\t0\nL\tnobody\t2\n", "dig 3\ndee 0\n",
                              "Places\nname,room,places\ndig,north,3\ndee,south,0\n",
                              "Loads for 2027\nno name age max\n1 dig 30 3\n2 dee 40 0\n"}) {
    folder.write("places", content);
    EXPECT_EQ(report("match jobs --bipartite --minimize --capacities places")["weight"], 6) << content;
  }
  for (const auto& [content, part] : {std::pair("R dig 3\nR mow -1\n", "places:2: a capacity is a whole number"),
                                      {"R dig 3\nR mow\n", "places:2: expected the side"},
                                      {"", "no row has"},
                                      {"name,max\n", "no row has"},
                                      {"dig 3 4\n", "several columns"},
                                      {"name,min,max\ndig,2,1\n", "places:2: the minimum 2"},
                                      {"R dig 3\nR dig 2\n", "another capacity"},
                                      {"L dig 3\n", "none of its vertices"}}) {
    folder.write("places", content);
    expect_refusal("match jobs --bipartite --capacities places", 3, part);
  }
}

TEST_F(GoalCommand, TakesTheSideOfACapacityFromTheHeaderOrAsksForIt) {
  folder.write("ids.csv", "paper,reviewer\n1,1\n2,1\n");
  for (const char* content : {"reviewer,max\n1,2\n", "right,capacity\n1,2\n"}) {
    folder.write("places", content);
    EXPECT_EQ(report("match ids.csv --capacities places")["size"], 2) << content;
  }
  folder.write("places", "1,2\n");
  expect_refusal("match ids.csv --capacities places", 3, "places:1: '1' is on both sides");
}

TEST_F(GoalCommand, MeetsMinimumsFirstOrNamesWhoFallsShort) {
  const nlohmann::json met = report("match jobs --bipartite --minimize --capacity 2,9 --at-least 1,1");
  EXPECT_EQ(met["short_of_minimums"], 0);
  const std::string goal = " --bipartite --weighted --at-least 1,0 --certificate proof";
  expect_refusal("match jobs -q -o pairs" + goal, 1,
                 "cannot all be met: 1 place stays empty. For example, 'cy' on the left has 0 of 1");
  const Finished check = run("matchstream verify jobs pairs --json" + goal);
  EXPECT_EQ(check.status, 1);
  EXPECT_TRUE(nlohmann::json::parse(check.out)["optimal"]);
  folder.write("places", "name,min,max\nmow,1,1\nweed,1,1\n");
  expect_refusal("match jobs --bipartite --capacities places", 1, "'weed' has no edge");
  expect_refusal("match jobs --at-least 1", 2, "two sides");
  expect_refusal("match jobs --bipartite --at-least 2,0", 2, "raise --capacity");
}

TEST_F(GoalCommand, LeavesOutForbiddenPairs) {
  ASSERT_EQ(run("matchstream convert jobs --bipartite --repeats min --order random -o jobs.mes").status, 0);
  for (const char* content :
       {"bob dig\nann dig\n", "job,worker,why\ndig,bob,ill\ndig,ann,\nsow,nobody,\n", "# none\nbob\tdig\nann\tdig\n"}) {
    folder.write("barred", content);
    for (const std::string input : {"jobs --bipartite", "jobs.mes"}) {
      const nlohmann::json result =
          report("match " + input + " --minimize --forbid barred -fo pairs --certificate proof");
      EXPECT_EQ(result["weight"], 13) << content;
      EXPECT_TRUE(report("verify " + input + " pairs --minimize --forbid barred --certificate proof")["optimal"]);
    }
  }
  folder.write("pairs", "bob dig\n");
  expect_refusal("verify jobs.mes pairs --forbid barred", 1, "bob");
  expect_refusal("match jobs.mes --capacity 1,9 --perfect --forbid barred", 1, "'bob' has no possible partner");
  folder.write("ids.csv", "paper,reviewer\n1,2\n2,1\n");
  folder.write("barred", "reviewer,paper\n1,2\n");
  EXPECT_EQ(run("matchstream match ids.csv --forbid barred -qo -").out, "1\t2\n");
  EXPECT_EQ(report("match ids.csv --forbid /dev/null")["size"], 2);
}

TEST_F(GoalCommand, WritesPricesThatAddUpToTheCost) {
  EXPECT_EQ(run("matchstream match jobs --bipartite --minimize --capacity 1,9 -q --prices - | awk '{s += $3} END "
                "{print s, NR}'")
                .out,
            "11 8\n");
  expect_refusal("match jobs --prices p", 2, "weighted goal");
}

TEST_F(GoalCommand, SaysWhichAlgorithmHasAGoal) {
  expect_refusal("match jobs --minimize -a local-ratio", 2, "choose from certified-weighted");
  expect_refusal("match jobs --largest -a certified", 2, "choose from certified-weighted");
  expect_refusal("match jobs --capacity 2 -a greedy", 2, "choose from certified, certified-weighted");
  expect_refusal("match jobs --largest --minimize", 2, "give one");
  expect_refusal("match jobs --capacity 1,2", 2, "--bipartite");
}

TEST_F(GoalCommand, WritesVersion1WhereThatFits) {
  for (const auto& [goal, first_line] : {std::pair("--perfect", "1\tsize\n"),
                                         {"--weighted --capacity 1", "1\tweight\n"},
                                         {"--minimize", "2\tminimize\n"},
                                         {"--capacity 2", "2\tsize\tcapacities\n"},
                                         {"--bipartite --at-least 0,1", "3\tsize\tcapacities\n"}}) {
    const Finished done = run(fmt::format("matchstream match jobs -q {} --certificate - | head -1", goal));
    EXPECT_EQ(done.out, std::string("matchstream-certificate\t") + first_line);
  }
}

TEST_F(GoalCommand, RejectsEveryKindOfCertificateOnceTamperedWith) {
  const std::string lower_a_price = R"(awk -F'\t' -v OFS='\t' '$1 == "vertex" && $3 > 0 && !done++ { $3 = 0 } 1')";
  const std::string raise_the_bonus = R"(awk -F'\t' -v OFS='\t' '$1 == "part" && $2 == "weight" { $4 += 3 } 1')";
  const std::string drop_the_surplus = "sed 's/^surplus.*/surplus\t0/'";
  const std::string lower_the_surplus = R"(awk -F'\t' -v OFS='\t' '$1 == "surplus" && $2 > 1 { $2 -= 1 } 1')";
  const std::vector<std::pair<std::string, std::vector<std::string>>> cases{
      {"--minimize", {lower_a_price, raise_the_bonus, "grep -v 'cover.*dig'"}},
      {"--largest", {lower_a_price, raise_the_bonus, "grep -v 'cover.*dig'"}},
      {"--capacity 2,2", {lower_a_price, drop_the_surplus}},
      {"--capacity 2,2 --weighted", {lower_a_price, raise_the_bonus, lower_the_surplus}},
      {"--capacity 2,2 --weighted --at-least 1,0",
       {lower_a_price, raise_the_bonus, R"(awk -F'\t' -v OFS='\t' '$1 == "vertex" { $3 = -1 } 1')"}},
      {"--capacity 2,2 --minimize", {lower_a_price, raise_the_bonus, lower_the_surplus}}};
  for (const auto& [goal, edits] : cases) {
    const std::string check = "verify jobs pairs --bipartite " + goal + " --certificate ";
    ASSERT_TRUE(report("match jobs --bipartite -fo pairs --certificate proof " + goal)["optimal"]);
    EXPECT_TRUE(report(check + "proof")["optimal"]);
    for (const std::string& edit : edits) {
      EXPECT_EQ(run(fmt::format("{} proof > forged; matchstream {} forged", edit, check)).status, 1) << goal << edit;
    }
  }
  expect_refusal("verify jobs pairs --bipartite --capacity 2 --largest --certificate proof", 2, "add --minimize");
  expect_refusal("verify jobs /dev/null --bipartite --minimize --certificate proof", 2, "--capacity");
  EXPECT_FALSE(report("verify jobs pairs --bipartite --minimize --capacity 3 --certificate proof")["optimal"]);
}

TEST_F(GoalCommand, RejectsPairsOverACapacityOrListedTwiceAndCallsNoWorsePairsOptimal) {
  folder.write("over", "ann dig\nbob dig\ncy dig\n");
  folder.write("twice", "ann dig\nann dig\n");
  folder.write("worse", "ann mow\ncy dig\ndee sow\n");
  expect_refusal("verify jobs over --bipartite --capacity 2", 1, "line 3: this pair takes a vertex over its capacity");
  expect_refusal("verify jobs twice --bipartite --capacity 2", 1, "listed twice");
  const Finished worse =
      run("matchstream match jobs --bipartite --minimize -q --certificate proof && "
          "matchstream verify jobs worse --bipartite --minimize --certificate proof");
  EXPECT_THAT(worse.out, AllOf(HasSubstr("costs less than 12"), Not(HasSubstr("optimal"))));
}

}  // namespace
}  // namespace matchstream::testing
