// A comparison's rows beside the runs alone, its reference, its summaries, and how a long study survives.
#include <fmt/core.h>
#include <gmock/gmock.h>

#include <cmath>
#include <nlohmann/json.hpp>

#include "registry.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using Json = nlohmann::json;
using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::Not;

/// Without what depends on the clock, or on the scans that were shared.
Json outcome_of(const std::string& text) {
  Json result = Json::parse(text);
  for (const char* key :
       {"seconds", "scan_seconds", "scans", "file_reads", "bytes_read", "peak_rss_bytes", "conversion"})
    result.erase(key);
  return result;
}

void expect_rows_as_alone(const std::filesystem::path& file, const CompareOptions& options,
                          const CompareResult& study) {
  const TempDir folder;
  for (const CompareRow& row : study.rows) {
    SCOPED_TRACE(fmt::format("{} seed {} budget {}", row.algorithm, row.seed, row.memory_budget));
    const Resources resources{.memory = row.memory_budget, .seed = row.seed};
    const std::filesystem::path input = options.orders.empty() ? file : folder / "ordered.mes";
    if (input != file) convert(file, input, {.order = row.order, .overwrite = true, .resources = {.seed = row.seed}});
    std::string alone;
    try {
      alone = row.goal == "estimate"
                  ? to_json(estimate(input, {row.algorithm, row.parameters, resources}))
                  : to_json(match(input,
                                  {.algorithm = row.algorithm, .parameters = row.parameters, .resources = resources}));
    } catch (const Error& refusal) {
      EXPECT_THAT(row.error, Not(::testing::IsEmpty())) << refusal.what();
      continue;
    }
    ASSERT_EQ(row.error, "");
    EXPECT_EQ(outcome_of(row.goal == "estimate" ? to_json(study.estimates[row.result])
                                                : to_json(study.matchings[row.result])),
              outcome_of(alone));
  }
}

struct Study : ::testing::Test {
  [[nodiscard]] Json report_of(const std::string& script, int status = 0) const {
    const Finished done = shell(folder, script + " --json");
    EXPECT_EQ(done.status, status) << done.err;
    return Json::parse(done.out);
  }

  TempDir folder;
  std::filesystem::path novel = source_path("datasets/les-miserables.tsv");
};

TEST_F(Study, EveryRowIsTheRunAloneInABudgetThatForcesTurns) {
  // Shuffling needs a budget in which only a graph of this size crowds the rows.
  shell(folder, "matchstream generate uniform --vertices 12000 --edges-per-vertex 6 --weights uniform -o g.mes");
  const CompareOptions options{.parameters = {.max_passes = 6},
                               .epsilons = {0.3, 0.1},
                               .seeds = {4, 5},
                               .orders = {Order::random},
                               .memories = {parse_size("12800K"), parse_size("24M")}};
  const CompareResult study = compare(folder / "g.mes", options);
  EXPECT_THAT(study.notes, Contains(HasSubstr("groups")));
  EXPECT_GT(study.rows.size(), study.matchings.size() + study.estimates.size());
  expect_rows_as_alone(folder / "g.mes", options, study);
}

TEST_F(Study, WithoutOrdersEachAlgorithmSeesTheInputAsItWouldAlone) {
  shell(folder, "matchstream generate grid --vertices 400 --deletions 1 -o updates.mes");
  for (const std::filesystem::path& file : {novel, folder / "updates.mes"}) {
    const CompareOptions options{.seeds = {1, 2}};
    const CompareResult study = compare(file, options);
    EXPECT_EQ(std::ranges::count(study.rows, "greedy", &CompareRow::algorithm), 1);
    EXPECT_EQ(std::ranges::count(study.rows, "edcs", &CompareRow::algorithm), 2);
    expect_rows_as_alone(file, options, study);
  }
}

TEST_F(Study, SharesItsScansAndMeasuresAgainstLemonsOptimum) {
  const TestGraph graph = random_graph(1, 500, 600, 100);
  const CompareResult study = compare(stream_of(graph), {.parameters = {.epsilon = 0.3}});
  ASSERT_EQ(study.matchings.size() + study.estimates.size(), algorithms().size());
  const auto size = static_cast<double>(lemon_maximum_size(graph));
  std::uint64_t longest = 0;
  for (const CompareRow& row : study.rows) {
    if (row.goal == "estimate") {
      const EstimateResult& run = study.estimates[row.result];
      EXPECT_EQ(row.holds_optimum, run.lower_bound <= size && size <= run.upper_bound);
      longest = std::max(longest, run.passes + run.setup_passes);
    } else {
      const MatchResult& run = study.matchings[row.result];
      EXPECT_EQ(row.share_of_optimum,
                run.value() / (run.weighted ? static_cast<double>(lemon_maximum_weight(graph)) : size));
      longest = std::max(longest, run.passes);
    }
  }
  EXPECT_EQ(study.scans, longest);
}

TEST_F(Study, OnePassRowsReadEachOrderAndShuffleOnce) {
  const CompareResult study = compare(novel, {.algorithms = {"greedy", "edcs", "local-ratio", "mcgregor-one-pass"},
                                              .seeds = {1, 2, 3},
                                              .orders = {Order::sorted, Order::random},
                                              .memories = {parse_size("32M"), parse_size("64M")},
                                              .betas = {4, 8},
                                              .gammas = {0.5, 1}});
  EXPECT_EQ(study.scans, 1 + 3);
  EXPECT_EQ(study.matchings.size(), 2 * (5 * (1 + 3) + (3 + 3)));
}

TEST_F(Study, SaysWhenAShareIsOfABound) {
  shell(folder, "matchstream generate uniform --vertices 20000 --edges-per-vertex 3 --weights uniform -o g.mes");
  const std::string command = "matchstream compare g.mes -a mcgregor-one-pass,local-ratio --memory 13M";
  const Json rows = report_of(command)["rows"];
  EXPECT_EQ(rows[0]["share_of"], "bound");
  EXPECT_THAT(rows[1]["error"].get<std::string>(), HasSubstr("needs --memory"));
  EXPECT_THAT(shell(folder, command).out, ::testing::AllOf(HasSubstr("% of a bound"), HasSubstr("refused")));
  EXPECT_EQ(shell(folder, "matchstream compare g.mes -a local-ratio --memory 13M").status, 4);
}

TEST_F(Study, SummariesAreOfTheRowsAndEscapeTheirNames) {
  std::filesystem::copy(novel, folder / "a_b|c&50%.tsv");
  const Json study = report_of(
      "matchstream compare a_* -a greedy,local-ratio --order random --seed 1,2,3,4 --csv c --markdown m --latex l");
  double sum = 0;
  double squares = 0;
  for (std::size_t i = 0; i < 4; ++i) {
    sum += study["rows"][i]["size"].get<double>();
    squares += std::pow(study["rows"][i]["size"].get<double>(), 2);
  }
  const Json& sizes = study["summaries"][0]["value"];
  EXPECT_DOUBLE_EQ(sizes["mean"], sum / 4);
  EXPECT_NEAR(sizes["deviation"], std::sqrt((squares - sum * sum / 4) / 3), 1e-9);
  EXPECT_LT(sizes["least"], sizes["most"]);
  EXPECT_THAT(read_file(folder / "m"), HasSubstr(R"(| a\_b\|c\&50%.tsv | local-ratio+auction | random |)"));
  EXPECT_THAT(read_file(folder / "l"), HasSubstr(R"(a\_b\textbar{}c\&50\%.tsv & greedy & random & )"));
  EXPECT_THAT(read_file(folder / "c"),
              ::testing::AllOf(HasSubstr("\nlocal-ratio+auction,"), Not(HasSubstr("\nlocal-ratio,"))));
}

TEST_F(Study, GoesOnFromItsCheckpointAndPastAnUnreadableGraph) {
  shell(folder,
        "for s in 1 2; do matchstream generate geometric --scale 14 --seed $s -o $s.mes; done; head -c 999 1.mes > "
        "bad.mes");
  const std::string command =
      "matchstream compare --each 1.mes bad.mes absent.txt 2.mes -a greedy,mcgregor-layered,one-scan --order random "
      "--seed 1,2,3 --memory 64M";
  const Json whole = report_of(command, 3);
  EXPECT_EQ(whole["results"].size(), 18);
  EXPECT_EQ(whole["rows"][19]["stop_reason"], "unreadable");

  shell(folder, command + " --checkpoint saved & job=$!; while [ ! -s saved ]; do sleep 0.002; done; kill -9 $job");
  for (const bool all_saved : {false, true}) {
    const Json resumed = report_of(command + " --checkpoint saved", 3);
    EXPECT_THAT(resumed["notes"].get<std::vector<std::string>>(), Contains(HasSubstr("The checkpoint held")));
    EXPECT_TRUE(!all_saved || resumed["scans"] == 0);
    for (std::size_t i = 0; i < 18; ++i)
      EXPECT_EQ(outcome_of(resumed["results"][i].dump()), outcome_of(whole["results"][i].dump()));
  }
  EXPECT_GT(report_of(command + " --checkpoint saved --max-passes 2", 3)["scans"], 0);

  const std::string before = read_file(folder / "bad.mes");
  EXPECT_THAT(shell(folder, "matchstream compare 1.mes --checkpoint bad.mes").err, HasSubstr("not a checkpoint"));
  EXPECT_THAT(shell(folder, "truncate -s -1 saved; matchstream compare 1.mes --checkpoint saved").err,
              HasSubstr("damaged"));
  EXPECT_EQ(read_file(folder / "bad.mes"), before);
}

TEST_F(Study, ACheckpointOfVersion1StillHoldsItsRows) {
  std::filesystem::copy(source_path("tests/runs/stored/named-v1.rows"), folder / "saved");
  const CompareResult study = compare(
      source_path("tests/runs/stored/named-v1.mes"),
      {.algorithms = {"greedy", "one-scan"}, .memories = {parse_size("64M")}, .checkpoint_file = folder / "saved"});
  EXPECT_EQ(study.scans, 0);
  EXPECT_EQ(study.matchings.at(0).stop_reason, "finished");
  EXPECT_EQ(study.rows.at(1).holds_optimum, true);
}

}  // namespace
}  // namespace matchstream::testing
