// Long labels, which all threads look up while one adds them.
#include <fmt/core.h>
#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "core/random.hpp"
#include "matchstream/matchstream.hpp"
#include "stream/labels.hpp"
#include "stream/stream_file.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

TEST(Labels, AreNumberedInOrderOnAnyThreadsAndInAnyMemory) {
  const TempDir folder;
  for (const bool names : {false, true}) {
    Random random(5);
    const auto draw = [&] {
      const std::uint64_t id = mix(random.below(400'000)) >> 1;
      return names ? fmt::format("{}-{:x}", std::string(id % 3 * 60, 'n'), id >> id % 40) + "z" : std::to_string(id);
    };
    std::string text;
    std::set<std::pair<std::size_t, std::string>> labels;
    std::set<std::pair<std::string, std::string>> edges;
    for (int row = 0; row < 120'000; ++row) {
      const std::string u = draw();
      const std::string v = row % 1000 == 0 ? u : draw();
      text += fmt::format("{} {}\n", u, v);
      if (u == v) continue;
      labels.insert({{u.size(), u}, {v.size(), v}});
      edges.emplace(std::min(u, v), std::max(u, v));
    }
    const auto file = folder.write("g.txt", text);
    EXPECT_EQ(convert(file, folder / "one.mes", {.overwrite = true, .resources = {.threads = 1}}).graph.edges,
              edges.size());
    auto expected = labels.begin();
    for_each_label(StreamFile(File::open(folder / "one.mes")), [&](Vertex, std::string_view label) {
      ASSERT_TRUE(expected != labels.end()) << label;
      ASSERT_EQ(label, expected++->second);
    });
    EXPECT_TRUE(expected == labels.end());
    for (const std::uint64_t memory : {24 * kMiB, 512 * kMiB}) {
      convert(file, folder / "four.mes", {.overwrite = true, .resources = {.memory = memory, .threads = 4}});
      EXPECT_TRUE(read_file(folder / "four.mes") == read_file(folder / "one.mes")) << memory;
    }
  }
}

}  // namespace
}  // namespace matchstream::testing
