#include <gmock/gmock.h>

#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

constexpr std::string_view kFirstLine = "matchstream-certificate\t1\tsize\n";

/// A hub with two leaves and a triangle. The hub and the triangle prove that two pairs are the most.
struct Verifying : ::testing::Test {
  [[nodiscard]] VerifyResult check(const std::string& pairs, const std::string& proof = "") const {
    VerifyOptions options;
    if (!proof.empty()) options.certificate_file = folder.write("proof", std::string(kFirstLine) + proof);
    return verify(graph, folder.write("pairs", pairs), options);
  }

  TempDir folder;
  Graph graph = open(folder.write("g.txt", "hub p 2\nhub q 3\nhub x 1\nx y 1\ny z 1\nx z 1\n"));
  std::string sound_proof = "cover\thub\nset\t0\tx\nset\t0\ty\nset\t0\tz\n";
};

TEST_F(Verifying, AcceptsAHandWrittenProof) {
  const VerifyResult best = check("hub\tp\r\ny x\n", sound_proof);
  EXPECT_TRUE(best.valid && best.maximal && best.optimal);
  EXPECT_EQ(best.passes, 1);
  const VerifyResult less = check("hub\tp\n", sound_proof);
  EXPECT_TRUE(less.valid);
  EXPECT_FALSE(less.maximal || less.optimal);
  EXPECT_EQ(less.upper_bound, 2);
}

TEST_F(Verifying, RejectsTamperedPairs) {
  EXPECT_THAT(check("p\tq\n").problems, Contains(HasSubstr("not an edge")));
  EXPECT_THAT(check("hub\tp\nhub\tq\n").problems, Contains(HasSubstr("line 2: this pair shares a vertex")));
  EXPECT_THAT(check("hub\thub\n").problems, Contains(HasSubstr("itself")));
  EXPECT_THAT(check("hub\tnobody\n").problems, Contains(HasSubstr("no vertex 'nobody'")));
  EXPECT_FALSE(check("hub\tx\np\tq\n", sound_proof).optimal);
  EXPECT_FALSE(verify(graph, folder.write("pairs", "hub\tp\t9\n"), {.weighted = true}).valid);
  EXPECT_THAT([&] { std::ignore = check("hub\n"); }, ThrowsMessage<InputError>(HasSubstr("pairs, line 1")));
}

TEST_F(Verifying, RejectsTamperedCertificates) {
  for (const char* proof :
       {"set\t0\tx\nset\t0\ty\nset\t0\tz\n", "cover\thub\nset\t0\tx\nset\t0\ty\nset\t1\tz\n", "cover\thub\n",
        "cover\thub\nset\t0\tx\nset\t0\ty\nset\t0\tz\nset\t1\tz\n", "cover\thub\nset\t4294967294\tx\n"}) {
    const VerifyResult result = check("hub\tp\n", proof);
    EXPECT_FALSE(result.valid || result.optimal || result.upper_bound) << proof;
  }
}

TEST_F(Verifying, InitialPairsAreCheckedAndImproved) {
  const MatchResult result = match(graph, {.initial_file = folder.write("start", "hub\tx\n")});
  EXPECT_EQ(result.size, 2);
  EXPECT_EQ(result.setup_passes, 1);
  EXPECT_THROW(match(graph, {.initial_file = folder.write("start", "hub\tp\nhub\tq\n")}), InputError);
}

TEST_F(Verifying, InitialPairsThatTheGraphLostAreDropped) {
  const MatchResult result = match(graph, {.initial_file = folder.write("start", "p\tq\ngone\tx\ny\tz\n")});
  EXPECT_EQ(result.size, 2);
  EXPECT_THAT(result.notes, ::testing::Contains(::testing::HasSubstr("2 pairs that the graph does not have")));
}

TEST_F(Verifying, AwkwardLabelsAndSharedIdsComeBack) {
  const Input table(folder.write("t.csv", "\"a\tb\",\"a\tb\"\n\"say \"\"x\"\"\",back\\slash\n#1,1\n1,1\n1,2\n"),
                    {.format = "csv", .bipartite = true, .header = false});
  const MatchResult result =
      match(table, {.pairs_file = folder / "p", .certificate_file = folder / "c", .cover_file = folder / "cover"});
  EXPECT_EQ(result.size, 4);
  EXPECT_THAT(read_file(folder / "p"), HasSubstr("a\\tb\ta\\tb\n"));
  EXPECT_TRUE(verify(table, folder / "p", {.certificate_file = folder / "c"}).optimal);
  EXPECT_EQ(std::ranges::count(read_file(folder / "cover"), '\n'), 4);
}

}  // namespace
}  // namespace matchstream::testing
