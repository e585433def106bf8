#include "stream/stream_file.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "run/check_stream.hpp"
#include "stream/labels.hpp"
#include "stream/writer.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;
using ::testing::ThrowsMessage;

void check_file(const std::filesystem::path& path) {
  Workspace workspace({.memory = 64 * kMiB, .threads = 1});
  check_stream(StreamFile(File::open(path)), workspace);
}

TEST(StreamFile, EveryTruncationAndChangedByteIsDetectedOrHarmless) {
  const TempDir folder;
  convert(folder.write("g.txt", "ann bob 2.5\nbob cy 1\ncy dee 7\nann eve 3\n"), folder / "g.mes");
  const std::string sound = read_file(folder / "g.mes");
  const MatchOptions greedy{.algorithm = "greedy", .resources = {.memory = 64 * kMiB}};
  const std::uint64_t size = match(folder / "g.mes", greedy).size;
  check_file(folder / "g.mes");

  const auto expect_detected = [&](const std::string& content) {
    const auto path = folder.write("bad.mes", content);
    EXPECT_THAT([&] { check_file(path); }, ThrowsMessage<InputError>(HasSubstr("bad.mes")));
    try {
      EXPECT_EQ(match(path, greedy).size, size);
    } catch (const InputError& error) {
      EXPECT_THAT(error.what(), HasSubstr("bad.mes"));
    }
  };
  expect_detected(sound + "x");
  for (std::size_t at = 0; at < sound.size(); ++at) {
    expect_detected(sound.substr(0, at));
    for (const int flip : {0x01, 0xFF}) {
      std::string changed = sound;
      changed[at] = static_cast<char>(changed[at] ^ flip);
      expect_detected(changed);
    }
  }
}

TEST(StreamFile, ManyBlocksComeBackInOrder) {
  const TestGraph graph = random_graph(3, 500, 5000, 1000);
  EXPECT_EQ(edges_of(stream_of(graph, Order::input, 7)).edges, graph.edges);
}

template <class Label>
void expect_labels_both_ways(const std::vector<Label>& left, const std::vector<Label>& right) {
  constexpr bool kText = std::is_same_v<Label, std::string>;
  Workspace roomy({.memory = 64 * kMiB});
  File file = File::scratch(roomy.tmp_dir());
  StreamWriter writer(file, {.text_labels = kText}, roomy);
  std::vector<std::string> texts;
  for (const auto* side : {&left, &right}) {
    for (const Label& label : *side) {
      writer.add_label(label);
      texts.push_back(fmt::format("{}", label));
    }
  }
  writer.finish(texts.size(), left.size());
  const StreamFile stream(std::move(file));

  Workspace no_room({.memory = kProcessReserve});
  using enum LabelTable::Use;
  for (const auto& [workspace, use] :
       {std::pair(&roomy, naming), {&roomy, finding}, {&no_room, naming}, {&no_room, finding}}) {
    LabelTable table(stream, *workspace, use);
    for (Vertex v = 0; v < texts.size(); v += 1 + v / 64) {
      EXPECT_EQ(table.label(v), texts[v]);
      EXPECT_EQ(table.find(texts[v], v < left.size() ? Side::left : Side::right), v);
    }
    EXPECT_EQ(table.find("4", Side::left), std::nullopt);
    EXPECT_EQ(table.find("05", Side::left), std::nullopt);
  }
}

TEST(Labels, AreFoundBothWaysInMemoryAndInScratch) {
  expect_labels_both_ways<std::int64_t>({5, 6}, {7, 8});
  expect_labels_both_ways<std::int64_t>({-9, 3, 5, 70}, {3, 4, 20});
  expect_labels_both_ways<std::int64_t>({INT64_MIN, -1, 5, INT64_MAX}, {4, 5});
  expect_labels_both_ways<std::string>({"5", "a\tb", std::string(kMaxLabelBytes, 'x')}, {"4", "5"});
  std::vector<std::int64_t> numbers;
  std::vector<std::string> names;
  for (std::int64_t i = 0; i < 20000; ++i) {
    numbers.push_back(5 + i + i / 9000);
    names.push_back(fmt::format("vertex number {}", i));
  }
  expect_labels_both_ways(numbers, numbers);
  expect_labels_both_ways(names, names);
}

}  // namespace
}  // namespace matchstream::testing
