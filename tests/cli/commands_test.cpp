// The command as a user meets it: its help, its JSON and text, and how it fails.
#include <gmock/gmock.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>

#include "registry.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

using Json = nlohmann::json;
using ::testing::HasSubstr;
using ::testing::Not;
using ::testing::StartsWith;

// A path whose middle edge outweighs the two others, and an edge that only size can use.
class Command : public ::testing::Test {
 protected:
  Command() { folder_.write("g.txt", "1 2 2\n2 3 5\n3 4 2\n2 1 1\n7 7 1\n8 9 -1\n"); }

  std::string output_of(const std::string& script) {
    const Finished run = shell(folder_, "set -e; " + script);
    EXPECT_EQ(run.status, 0) << script << '\n' << run.err;
    return run.out;
  }

  Json json_of(const std::string& arguments) { return Json::parse(output_of("matchstream " + arguments + " --json")); }

  static void expect_keys(const Json& object, const std::string& keys) {
    std::istringstream words(keys);
    for (std::string key; words >> key;) EXPECT_TRUE(object.contains(key)) << key;
  }

  TempDir folder_;
};

TEST_F(Command, EveryHelpHasAnExample) {
  for (const std::string name :
       {"match", "estimate", "verify", "compare", "convert", "info", "dump", "generate", "split"}) {
    EXPECT_THAT(output_of("matchstream " + name + " --help"), HasSubstr("Examples:\n  matchstream " + name + " "));
  }
  EXPECT_THAT(output_of("matchstream match -h | tr -s ' \n' ' '"), HasSubstr("need not be the largest"));
  const std::string help = output_of("matchstream help compare");
  for (const Algorithm* algorithm : algorithms()) EXPECT_THAT(help, HasSubstr(std::string(algorithm->name) + "  "));
  EXPECT_THAT(output_of("matchstream --version"), StartsWith("matchstream 0."));
}

TEST_F(Command, TheDocsNameEveryOption) {
  const std::string page = read_file(source_path("docs/commands.md"));
  std::istringstream options(
      output_of("for c in match estimate verify compare convert info dump generate split; do matchstream $c -h; done |"
                "grep -oE -- '--[a-z-]+' | sort -u"));
  for (std::string option; options >> option;) EXPECT_THAT(page, HasSubstr(option));
}

TEST_F(Command, JsonHasThePromisedKeys) {
  const std::string common = "vertices edges seconds peak_rss_bytes ";
  const Json converted = json_of("convert g.txt -o g.mes");
  expect_keys(converted, common);
  EXPECT_EQ(converted["loops"], 1);
  EXPECT_EQ(converted["repeats"], 1);
  EXPECT_EQ(json_of("info g.mes --check")["edges"], 4);

  const Json matched = json_of("match g.mes -o pairs --certificate proof");
  expect_keys(matched, common + "algorithm size upper_bound proven_ratio optimal passes scans bytes_read " +
                           "algorithm_bytes stop_reason guarantee_holds history");
  EXPECT_EQ(matched["upper_bound"].dump(), "3");
  EXPECT_EQ(matched["history"].back()["value"].dump(), "3");
  EXPECT_EQ(json_of("match g.mes --weighted")["weight"].dump(), "5");

  expect_keys(json_of("estimate g.mes"), common + "algorithm estimate lower_bound upper_bound arboricity passes " +
                                             "setup_passes stored_items algorithm_bytes guarantee_holds");
  const Json verified = json_of("verify g.mes pairs --certificate proof");
  expect_keys(verified, "valid maximal size weight upper_bound optimal");
  EXPECT_EQ(verified["optimal"], true);

  const Json compared = json_of("compare g.mes -a greedy,good-edges --arboricity 1 --epsilon 0.1,0.2 --seed 4,5");
  EXPECT_EQ(compared["scans"], 1);
  EXPECT_EQ(compared["results"].size(), 5U);
  EXPECT_EQ(compared["results"][4]["seed"], 5);
}

TEST_F(Command, JsonKeepsHugeTotalsAndSurvivesAnyName) {
  folder_.write("\xFF.txt", "1 2 9007199254740992\n3 4 1\n");
  const Json result = json_of("match $'\\xff.txt' --weighted");
  EXPECT_EQ(result["weight"].dump(), "9007199254740993");
  EXPECT_EQ(result["conversion"]["readings"][0]["file"], "\xEF\xBF\xBD.txt");
}

TEST_F(Command, TheSummaryExplainsItself) {
  const std::string text = output_of("matchstream match g.txt --weighted");
  for (const char* part : {"1 pair of total weight 5", "no matching is heavier", "1 edge is unusable", "g.txt as ",
                           "1 self-loop dropped, 1 repeated edge merged", "Passes", "Memory", "Time"}) {
    EXPECT_THAT(text, HasSubstr(part));
  }
  EXPECT_THAT(output_of("matchstream estimate g.txt | head -1"), HasSubstr("confidence"));
  EXPECT_EQ(output_of("matchstream convert g.txt -o g.mes -q 2>&1"), "");
}

TEST_F(Command, PairsOnStdoutMoveTheSummaryToStderr) {
  const Finished run = shell(folder_, "matchstream match - --weighted -o - < g.txt");
  EXPECT_EQ(run.out, "2\t3\t5\n");
  EXPECT_THAT(run.err, HasSubstr("1 pair"));
}

TEST_F(Command, ForceReplacesAnOutput) {
  EXPECT_EQ(output_of("echo old > pairs; matchstream match g.txt --weighted -o pairs -qf; cat pairs"), "2\t3\t5\n");
}

TEST_F(Command, OddFileNamesAreOnlyNames) {
  EXPECT_EQ(json_of("match $(cp g.txt [a,b]; echo [a,b])")["edges"], 4);
  EXPECT_THAT(output_of("cp g.txt ./--help; matchstream match -- --help"), HasSubstr("3 pairs"));
}

TEST_F(Command, NoCsvCellIsAFormula) {
  const std::string csv = output_of("cp g.txt '=1+1;@x,\"y'; matchstream compare =* -a greedy --csv -");
  EXPECT_THAT(csv, StartsWith("algorithm,goal,"));
  EXPECT_THAT(csv, HasSubstr(",\"'=1+1;'@x,\"\"y\",sorted,"));
}

TEST_F(Command, AFailedCheckIsStatusOne) {
  const Finished run = shell(folder_, "printf '1\\t3\\n' > pairs; matchstream verify g.txt pairs -q");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.out, HasSubstr("Problem"));
}

TEST_F(Command, EachFailureIsOneLineAndLeavesNothing) {
  output_of(
      "matchstream generate uniform --vertices 3000 -o g.mes; : > empty.txt; printf '1 2\\n3 4\\n5\\n' > short.txt;"
      "head -c 9000 g.mes > cut.mes; cp g.mes bad.mes; printf damage | dd of=bad.mes bs=1 seek=2000 conv=notrunc;"
      "echo old > old");
  struct Failure {
    std::string script;
    int status;
    std::string message;
  };
  const std::vector<Failure> failures{
      {"matchstream mtach g.txt", 2, "match, estimate"},
      {"matchstream match", 2, "INPUT is missing"},
      {"matchstream convert g.txt", 2, "--output"},
      {"matchstream info g.mes g.mes", 2, "unexpected argument"},
      {"matchstream match g.txt --fast", 2, "'--fast'"},
      {"matchstream match g.txt --seed", 2, "--seed"},
      {"matchstream match g.txt -a gredy", 2, "greedy"},
      {"matchstream match g.txt --epsilon nan", 2, "from 0 to 1"},
      {"matchstream match g.txt --threads -1", 2, "--threads"},
      {"matchstream match g.txt --max-passes 1.5", 2, "whole number"},
      {"matchstream match g.txt --memory lots", 2, "64M"},
      {"matchstream match g.txt --columns 1", 2, "two or three"},
      {"matchstream match g.txt --header --no-header", 2, "contradict"},
      {"matchstream compare g.txt --seed 1,,2", 2, "empty"},
      {"matchstream generate rmat --scale 4 --vertices 9 -o out", 2, "either"},
      {"matchstream match g.txt -o out --certificate ./out", 2, "two outputs"},
      {"matchstream match g.txt -o old", 2, "-f"},
      {"matchstream compare g.txt --csv out --html old", 2, "-f"},
      {"matchstream match g.txt -f -o g.txt", 2, "input"},
      {"matchstream dump g.mes -f -o g.mes", 2, "input"},
      {"matchstream match missing.txt -o out", 3, "missing.txt"},
      {"matchstream info missing.mes --check", 3, "missing.mes"},
      {"matchstream match empty.txt -o out", 3, "empty"},
      {"matchstream convert short.txt -f -o old", 3, "short.txt:3"},
      {"matchstream match cut.mes -o out --json", 3, "cut.mes"},
      {"matchstream match bad.mes -f -o old", 3, "bad.mes"},
      {"matchstream dump bad.mes -o out", 3, "bad.mes"},
      {"matchstream info cut.mes", 3, "cut.mes"},
      {"matchstream info cut.mes --check", 1, "cut.mes"},
      {"matchstream info bad.mes --check", 1, "bad.mes"},
      {"matchstream match g.mes -o out --memory 1M", 4, "--memory"},
      {"matchstream match g.mes -o /dev/full", 4, "/dev/full"},
      {"matchstream match g.mes > /dev/full", 4, "stdout"},
      {"matchstream dump g.mes > /dev/full", 4, "stdout"},
      {"matchstream dump g.mes >&-", 4, "stdout"},
      {"ulimit -f 8; matchstream dump g.mes -f -o old", 4, "limit"},
  };
  const std::vector<std::string> before = folder_.names();
  for (const Failure& failure : failures) {
    const Finished run = shell(folder_, failure.script);
    EXPECT_EQ(run.status, failure.status);
    EXPECT_EQ(run.out, "");
    EXPECT_THAT(run.err, StartsWith("matchstream: "));
    EXPECT_THAT(run.err, HasSubstr(failure.message));
    EXPECT_EQ(std::ranges::count(run.err, '\n'), 1);
    EXPECT_THAT(folder_.names(), ::testing::UnorderedElementsAreArray(before));
    EXPECT_EQ(read_file(folder_ / "old"), "old\n");
  }
}

TEST_F(Command, AClosedPipeEndsItQuietly) {
  output_of("matchstream generate uniform --vertices 3000 -o g.mes");
  EXPECT_EQ(shell(folder_, "trap '' PIPE; matchstream dump g.mes | head -1").err, "");
}

TEST_F(Command, ASignalEndsMatchWithItsBestSoFar) {
  // The proof's schedule has no end in sight. Opening the pipe waits until the command has started.
  const Finished run =
      shell(folder_,
            "matchstream generate rmat --scale 12 -o g.mes -q; mkfifo pipe;"
            "matchstream match g.mes -a mcgregor-layered --paper-constants -o pipe --json &"
            "timeout 60 bash -c '{ kill -TERM $0; cat > pairs; } < pipe' $! || kill -KILL $!; wait $!");
  EXPECT_EQ(run.status, 130) << run.err;
  EXPECT_EQ(Json::parse(run.out)["stop_reason"], "interrupted");
}

TEST_F(Command, ProgressShowsOnlyOnATerminal) {
  const std::string slow_input = "(seq 400000; sleep 0.5; seq 400000) | paste - - | matchstream convert - -f -o g.mes";
  EXPECT_THAT(output_of("script -qec '" + slow_input + "' /dev/null < /dev/null"), HasSubstr(" edges\r\x1b[K"));
  EXPECT_THAT(output_of(slow_input + " 2>&1"), Not(HasSubstr("\r")));
}

TEST_F(Command, DumpReadsBackAsTheSameGraph) {
  struct Trip {
    std::string content;
    std::string reading;
    std::string format;
    std::string rereading;
  };
  const std::string numbers = "5 70000000000 0.1\n5 9 -2\n9 1 1e300\n";
  const std::string small = "5 7 0.1\n5 9 -2\n9 1 3\n";
  const std::vector<Trip> trips{
      {"-9223372036854775808 0\n0 9223372036854775807\n", "", "text"},
      {numbers, "", "text"},
      {"\"#a\",b c\n\"t\tab\",\"q\"\"x\"\n\"%\",\"x,y\"\n\"l\nf\",\" \"\nback\\t,007\n", "--no-header --format csv",
       "text"},
      {"source target\nx y\n", "--no-header", "text"},
      {"a b\n1 2\n3 4\n", "--no-header --order input", "text", "--order input"},
      {"p edge 2\n<html> y 1\n", "--no-header --format edgelist --order input", "text", "--order input"},
      {"3 2\n1 2\n1 3\n", "--no-header --order input", "text", "--order input"},
      {std::string(300, 'x') + " y\ny z\n", "", "text"},
      {"1 1 4\n1 2 5\n", "--bipartite", "text"},
      {"a a\na b\n", "--bipartite", "text"},
      {"+ 1 2\n+ 2 3\n- 1 2\n", "--format updates --order input", "text", "--format updates --order input"},
      {small, "", "mtx"},
      {small, "--bipartite", "mtx", "--bipartite"},
      {"1 2\n4294967295 2\n", "", "bin32", "--format bin32"},
      {"1 2\n70000000000 2\n", "", "bin64", "--format bin64"},
      {small, "", "bin32w", "--format bin32w"},
      {numbers, "", "bin64w", "--format bin64w"},
  };
  for (const Trip& trip : trips) {
    folder_.write("in", trip.content);
    output_of("matchstream convert in -f -o a.mes " + trip.reading + "; matchstream dump a.mes --format " +
              trip.format + " | matchstream convert - -f -o b.mes " + trip.rereading);
    EXPECT_EQ(output_of("matchstream dump a.mes"), output_of("matchstream dump b.mes"));
    // A matrix also declares the labels that no edge has.
    EXPECT_EQ(read_file(folder_ / "a.mes") == read_file(folder_ / "b.mes"), trip.format != std::string("mtx"));
  }
}

TEST_F(Command, DumpNumbersTheVerticesWhereLabelsDoNotFit) {
  const Finished run =
      shell(folder_, "echo 0 5 | matchstream convert - -q -o g.mes; matchstream dump g.mes --format mtx");
  EXPECT_EQ(run.out, "%%MatrixMarket matrix coordinate pattern symmetric\n2 2 1\n2 1\n");
  EXPECT_THAT(run.err, HasSubstr("numbered from 1"));
}

}  // namespace
}  // namespace matchstream::testing
