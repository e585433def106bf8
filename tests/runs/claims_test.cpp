// A result says what it rests on.
#include <gmock/gmock.h>

#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

TEST(Claims, RoundingIsOwnedUpTo) {
  using ::testing::HasSubstr;
  const TempDir folder;
  folder.write("huge", "a b 1e18\nc d 0.01\nd e 0.99\ne f 0.01\n");
  const Finished huge = shell(folder, "matchstream match huge --weighted -o pairs --certificate proof");
  EXPECT_THAT(huge.out, HasSubstr("heavier by more than a relative 1e-09"));
  EXPECT_THAT(huge.err, ::testing::AllOf(HasSubstr("steps of 4"), HasSubstr("--largest")));
  EXPECT_THAT(shell(folder, "matchstream verify huge pairs --weighted --certificate proof").out, HasSubstr("1e-09"));

  const MatchResult real = match(folder.write("real", "a b 1000.1\nc d 0.01\n"), {.weighted = true});
  EXPECT_EQ(real.tolerance, 1e-9);
  EXPECT_TRUE(real.notes.empty());
  EXPECT_EQ(match(folder.write("whole", "a b 1e15\nc d 1\n"), {.weighted = true}).tolerance, 0);
}

TEST(Claims, AGivenArboricityIsACondition) {
  const TempDir folder;
  folder.write("g", "a b\nb c\n");
  EXPECT_THAT(shell(folder, "matchstream estimate g --arboricity 1 | head -1").out,
              ::testing::EndsWith(", if the arboricity is at most 1\n"));
  EXPECT_THAT(shell(folder, "matchstream estimate g -a good-edges | head -1").out, ::testing::EndsWith("confidence\n"));
}

TEST(Claims, AComparisonSaysWhatEachRowIs) {
  const TempDir folder;
  const auto file = source_path("datasets/les-miserables.tsv");
  const Graph graph = stream_of(random_graph(1, 400, 3000, 100));
  const MatchResult finished = match(graph, {.algorithm = "local-ratio"});
  EXPECT_EQ(finished.details.at("paper_weight"),
            match(graph, {.algorithm = "local-ratio", .parameters = {.paper_constants = true}}).weight);
  EXPECT_LT(finished.details.at("paper_weight"), finished.weight);
  EXPECT_THAT(shell(folder, "matchstream compare -a local-ratio " + file.string()).out,
              ::testing::HasSubstr("local-ratio+auction"));
}

}  // namespace
}  // namespace matchstream::testing
