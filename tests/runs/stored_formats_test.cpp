// Files that a release wrote must open in every later one. Add files for each new version; never rewrite these.
#include <gmock/gmock.h>

#include "run/check_stream.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

std::filesystem::path stored(const std::string& name) { return source_path("tests/runs/stored/" + name); }

TEST(StoredFormats, StreamsOfVersion1HoldTheirEdges) {
  const TempDir folder;
  for (const std::string name : {"named", "sides", "updates"}) {
    const Finished dumped = shell(folder, "matchstream dump '" + stored(name + "-v1.mes").string() + "'");
    EXPECT_EQ(dumped.out, read_file(stored(name + "-v1.txt")));
    Workspace workspace({});
    check_stream(open(stored(name + "-v1.mes")).file(), workspace);
  }
}

TEST(StoredFormats, CertificatesOfVersion1StillProve) {
  for (const std::string name : {"named", "sides"}) {
    const VerifyOptions options{.certificate_file = stored(name + "-v1.certificate")};
    EXPECT_TRUE(verify(stored(name + "-v1.mes"), stored(name + "-v1.pairs"), options).optimal);
  }
}

TEST(StoredFormats, StreamsAndCertificatesOfVersion2StillProve) {
  const TempDir folder;
  EXPECT_EQ(shell(folder, "matchstream dump '" + stored("costs-v2.mes").string() + "'").out,
            read_file(stored("costs-v2.txt")));
  for (const auto& [name, capacity] : {std::pair<std::string, std::uint32_t>("costs-v2", 1), {"shared-v2", 2}}) {
    const VerifyResult result =
        verify(stored("costs-v2.mes"), stored(name + ".pairs"),
               {.certificate_file = stored(name + ".certificate"), .goal = {.minimize = true, .capacity = capacity}});
    EXPECT_TRUE(result.optimal);
    EXPECT_THAT(result.notes, ::testing::IsEmpty());
  }
  EXPECT_THAT(match(stored("costs-v2.mes"), {.weighted = true}).notes, ::testing::SizeIs(1));
}

TEST(StoredFormats, StreamsAndCertificatesOfVersion3StillProve) {
  const MatchGoal goal{.minimize = true, .capacity = 2, .right_at_least = 1};
  EXPECT_TRUE(verify(stored("lone-v3.mes"), stored("lone-v3.pairs"),
                     {.certificate_file = stored("lone-v3.certificate"), .goal = goal})
                  .optimal);
  EXPECT_THAT(match(stored("lone-v3.mes"), {.goal = {.perfect = true, .right_capacity = 2}}).notes,
              ::testing::Contains(::testing::HasSubstr("1 vertex without an edge")));
}

TEST(StoredFormats, CheckpointsOfVersion1Resume) {
  const TempDir folder;
  const auto copy = folder.write("saved", read_file(stored("named-v1.checkpoint")));
  const MatchResult result = match(stored("named-v1.mes"), {.checkpoint_file = copy});
  EXPECT_EQ(result.passes, 1 + result.scans);
  EXPECT_EQ(result.size, 32);
  EXPECT_TRUE(result.optimal);
}

}  // namespace
}  // namespace matchstream::testing
