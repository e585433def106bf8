// Ways of reading that show only in a whole run.
#include <gmock/gmock.h>

#include "matchstream/matchstream.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

TEST(Reading, ADirectedDeletionLeavesTheOtherDirection) {
  const TempDir folder;
  const std::string both = "1 2 +1\n2 1 +1\n1 2 -1\n";
  const auto edges = [&](const std::string& text) {
    const auto file = folder.write("out.g", text);
    const auto kept = convert(file, folder / "g.mes", {.order = Order::input, .overwrite = true}).graph.edges;
    EXPECT_EQ(match(folder / "g.mes", {}).edges, kept);
    EXPECT_EQ(match(file, {}).edges, kept);
    return kept;
  };
  EXPECT_EQ(edges("% asym dynamic\n" + both), 1U);
  EXPECT_EQ(edges("% asym dynamic\n" + both + "2 1 -1\n"), 0U);
  EXPECT_EQ(edges("% asym dynamic\n" + both + "1 2 +1\n2 1 -1\n"), 1U);
  EXPECT_EQ(edges("% sym dynamic\n" + both), 0U);
}

TEST(Reading, AVertexWithOnlyForbiddenPairsStaysUnmatched) {
  const TempDir folder;
  for (const std::string ends : {"worker,task", "from,to"}) {
    const MatchResult result =
        match(folder.write("g", ends + ",cost\na,x,1\nb,y,inf\n"), {.goal = {.minimize = true, .perfect = true}});
    EXPECT_EQ(result.size, 1U);
    EXPECT_EQ(result.perfect, false);
  }
}

TEST(Reading, ZerosAreDroppedFromAStreamToo) {
  const TempDir folder;
  convert(folder.write("g", "1 2 0\n3 4 5\n5 6 0\n7 8 -1\n"), folder / "g.mes", {});
  EXPECT_EQ(match(folder / "g.mes", {}).size, 4U);
  EXPECT_EQ(match({folder / "g.mes", {.drop_zeros = true}}, {}).size, 2U);
}

TEST(Reading, FilesFromARunWithoutSidesStillServe) {
  const TempDir folder;
  const auto table = folder.write("g.csv", "worker,task,weight\nzoe,a,3\nzoe,b,2\nyan,a,2\nxi,a,1\n");
  for (const bool weighted : {false, true}) {
    std::filesystem::remove(folder / "checkpoint");
    const MatchResult before = match({table, {.no_bipartite = true}}, {.weighted = weighted,
                                                                       .pairs_file = folder / "pairs",
                                                                       .certificate_file = folder / "proof",
                                                                       .checkpoint_file = folder / "checkpoint",
                                                                       .overwrite = true});
    ASSERT_TRUE(std::filesystem::exists(folder / "checkpoint"));
    const VerifyResult checked =
        verify(table, folder / "pairs", {.weighted = weighted, .certificate_file = folder / "proof"});
    EXPECT_TRUE(checked.conversion->graph.bipartite);
    EXPECT_TRUE(checked.valid && checked.optimal);
    EXPECT_EQ(match(table, {.weighted = weighted, .initial_file = folder / "pairs"}).weight, before.weight);
    EXPECT_EQ(match(table, {.weighted = weighted, .checkpoint_file = folder / "checkpoint"}).weight, before.weight);
  }
}

TEST(Reading, ACheckpointDoesNotJoinSidesThatShareLabels) {
  const TempDir folder;
  const auto table = folder.write("g.csv", "user,item\n1,2\n2,3\n");
  match({table, {.no_bipartite = true}}, {.checkpoint_file = folder / "checkpoint"});
  EXPECT_THROW(match(table, {.checkpoint_file = folder / "checkpoint"}), InputError);
}

}  // namespace
}  // namespace matchstream::testing
