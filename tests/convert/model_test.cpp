// Conversions against a model that keeps the whole graph in a std::map.
#include <gmock/gmock.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "convert/contents.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "ingest/convert.hpp"
#include "ingest/edge_key.hpp"
#include "matchstream/error.hpp"
#include "support/files.hpp"

namespace matchstream::testing {
namespace {

struct Line {
  std::string u;
  std::string v;
  double weight = 1;
  bool deleted = false;
};

struct Case {
  const char* name;
  std::string (*label)(std::uint64_t vertex);
  std::size_t lines = 3000;
  std::uint64_t vertices = 90;
  bool bipartite = false;
  bool weights = false;  // Only in the middle third of the lines.
  bool updates = false;
};

std::string small_label(std::uint64_t i) { return std::to_string(3 * i + 5); }
std::string sparse_label(std::uint64_t i) { return std::to_string(mix(i) >> 32); }
std::string signed_label(std::uint64_t i) {
  return std::to_string(i == 1 ? INT64_MIN : i == 2 ? INT64_MAX : static_cast<std::int64_t>(mix(i)));
}
std::string late_text_label(std::uint64_t i) { return (i < 70 ? "" : "0") + std::to_string(i % 70); }
std::string long_label(std::uint64_t i) {
  return i == 0 ? "" : std::string(i == 1 ? kMaxLabelBytes - 1 : i % 3000, '\xE9') + std::to_string(i);
}

std::vector<Line> draw_lines(const Case& test) {
  Random random(test.lines);
  std::set<std::pair<std::uint64_t, std::uint64_t>> present;
  std::vector<Line> lines;
  for (std::size_t i = 0; i < test.lines; ++i) {
    const std::uint64_t known = 2 + (test.vertices - 1) * i / test.lines;  // New labels keep appearing.
    const std::uint64_t u = random.below(known);
    const std::uint64_t v = random.below(known);
    const std::pair key = test.bipartite || u < v ? std::pair(u, v) : std::pair(v, u);
    const bool deleted = test.updates && !present.insert(key).second && random.below(2) == 0;
    if (deleted) present.erase(key);
    const bool weighs = test.weights && 3 * i / test.lines == 1;
    lines.push_back({test.label(u), test.label(v), weighs ? random.unit() * 4 - 1 : 1, deleted});
  }
  return lines;
}

/// Feeds batches as a reader does: integers where it can, and only the columns that say something.
void feed_lines(const std::vector<Line>& lines, bool bipartite, const ConsumeEdges& consume) {
  for (std::size_t first = 0; first < lines.size(); first += 100) {
    std::vector<std::int64_t> u;
    std::vector<std::int64_t> v;
    std::vector<std::string_view> u_text;
    std::vector<std::string_view> v_text;
    std::vector<double> weight;
    std::vector<std::uint8_t> deleted;
    bool integers = true;
    for (const Line& line : std::span(lines).subspan(first, std::min<std::size_t>(100, lines.size() - first))) {
      integers = integers && canonical_integer(line.u) && canonical_integer(line.v);
      u.push_back(canonical_integer(u_text.emplace_back(line.u)).value_or(0));
      v.push_back(canonical_integer(v_text.emplace_back(line.v)).value_or(0));
      weight.push_back(line.weight);
      deleted.push_back(line.deleted ? 1 : 0);
    }
    if (std::ranges::count(weight, 1) == std::ssize(weight)) weight.clear();
    if (std::ranges::count(deleted, 1) == 0) deleted.clear();
    RawEdges edges = integers ? RawEdges{.u = u, .v = v} : RawEdges{.u_text = u_text, .v_text = v_text};
    edges.weight = weight;
    edges.deleted = deleted;
    edges.bipartite = bipartite;
    consume(edges);
  }
}

std::pair<ConvertResult, Contents> convert_lines(const std::vector<Line>& lines, bool bipartite, Order order,
                                                 const Resources& resources) {
  const TempDir folder;
  File out = File::scratch(folder.path());
  Workspace workspace(resources);
  const std::uint64_t available = workspace.memory().available();
  const ConvertResult result = convert_edges(
      [&](Account& memory, const ConsumeEdges& consume) {
        const Charge all_that_a_reader_may(memory, memory.available());
        feed_lines(lines, bipartite, consume);
      },
      out, order, workspace);
  EXPECT_EQ(workspace.memory().available(), available);
  return {result, contents_of(std::move(out))};
}

struct Model {
  std::vector<std::string> labels;
  std::uint64_t left = 0;
  std::uint64_t loops = 0;
  std::uint64_t repeats = 0;
  std::vector<WeightedEdge> changes;
  std::vector<std::uint8_t> deleted;
  std::vector<WeightedEdge> final_edges;

  Model(const std::vector<Line>& lines, bool bipartite) {
    using Name = std::tuple<bool, bool, std::int64_t, std::size_t, std::string_view>;
    const auto name = [](const std::string& label, bool right) {
      const auto number = canonical_integer(label);
      return Name{right, !number, number.value_or(0), label.size(), label};
    };
    std::map<Name, Vertex> ids;
    for (const Line& line : lines) {
      if (bipartite || line.u != line.v) ids[name(line.u, false)] = ids[name(line.v, bipartite)] = 0;
    }
    for (auto& [key, id] : ids) {
      id = labels.size();
      labels.emplace_back(std::get<4>(key));
      left += bipartite && !std::get<0>(key) ? 1 : 0;
    }
    std::map<Edge, std::size_t> inserted_at;
    for (const Line& line : lines) {
      if (!bipartite && line.u == line.v) {
        ++loops;
        continue;
      }
      const auto [u, v] = std::minmax(ids.at(name(line.u, false)), ids.at(name(line.v, bipartite)));
      const auto [entry, is_new] = inserted_at.emplace(Edge{u, v}, changes.size());
      if (is_new || line.deleted) {
        changes.push_back({u, v, is_new ? line.weight : changes[entry->second].weight});
        deleted.push_back(line.deleted ? 1 : 0);
      } else {
        changes[entry->second].weight = std::max(changes[entry->second].weight, line.weight);
        ++repeats;
      }
      if (line.deleted) inserted_at.erase(entry);
    }
    for (const auto& [edge, place] : inserted_at) final_edges.push_back(changes[place]);
  }
};

class ConvertModel : public ::testing::TestWithParam<Case> {};

TEST_P(ConvertModel, AgreesInEveryOrder) {
  const Case& test = GetParam();
  const std::vector<Line> lines = draw_lines(test);
  const Model model(lines, test.bipartite);
  for (const Order order : {Order::sorted, Order::input, Order::random}) {
    auto [result, stream] = convert_lines(lines, test.bipartite, order, {.memory = kTinyBudget, .threads = 3});
    EXPECT_EQ(result.loops, model.loops);
    EXPECT_EQ(result.repeats, model.repeats);
    EXPECT_EQ(stream.info.edges, model.final_edges.size());
    EXPECT_EQ(stream.info.left_vertices, model.left);
    EXPECT_EQ(stream.info.updates, test.updates && order == Order::input);
    EXPECT_EQ(stream.info.weighted, test.weights);
    EXPECT_TRUE(stream.labels == model.labels);
    EXPECT_EQ(stream.degrees, counted_degrees(stream));
    if (order == Order::random) {
      const Resources roomy{.memory = 1024 * kMiB, .threads = 1};
      const Resources reseeded{.seed = 2};
      EXPECT_FALSE(test.lines <= 3000 &&
                   stream.edges == convert_lines(lines, test.bipartite, order, reseeded).second.edges);
      EXPECT_TRUE(stream.edges == convert_lines(lines, test.bipartite, order, roomy).second.edges);
      EXPECT_FALSE(std::ranges::is_sorted(stream.edges, edge_before));
      std::ranges::sort(stream.edges, edge_before);
    }
    EXPECT_TRUE(stream.edges == (order == Order::input ? model.changes : model.final_edges));
    if (order == Order::input) {
      EXPECT_EQ(stream.deleted, model.deleted);
    }
  }
}

INSTANTIATE_TEST_SUITE_P(
    , ConvertModel,
    ::testing::Values(Case{"Small", small_label}, Case{.name = "Weights", .label = small_label, .weights = true},
                      Case{.name = "Bipartite", .label = small_label, .bipartite = true},
                      Case{.name = "Updates", .label = small_label, .updates = true},
                      Case{.name = "Sparse", .label = sparse_label, .bipartite = true, .weights = true},
                      Case{"Signed", signed_label},
                      Case{.name = "LateText", .label = late_text_label, .weights = true, .updates = true},
                      Case{.name = "BipartiteText", .label = late_text_label, .bipartite = true},
                      Case{.name = "LabelsOutgrowMemory", .label = long_label, .lines = 12000, .vertices = 12000},
                      Case{.name = "ManyBlocks", .label = small_label, .lines = 40000, .vertices = 3000}),
    [](const auto& test) { return test.param.name; });

TEST(ConvertLines, NamesAnAbsentEdgeThatIsDeleted) {
  const std::vector<Line> lines{{"ann", "bob"}, {"bob", "ann", 1, true}, {"cy", "bob"}, {"ann", "bob", 1, true}};
  for (const Order order : {Order::sorted, Order::input, Order::random}) {
    EXPECT_THAT([&] { convert_lines(lines, false, order, {}); },
                ::testing::ThrowsMessage<InputError>(::testing::ContainsRegex("ann.* and .*bob.* absent")));
  }
}

TEST(ConvertLines, OnlyLoopsLeaveAnEmptyGraph) {
  for (const char* label : {"7", "seven"}) {
    const auto [result, stream] = convert_lines({{label, label}}, false, Order::input, {});
    EXPECT_EQ(result.loops, 1);
    EXPECT_EQ(stream.info.vertices + stream.info.edges, 0);
  }
}

TEST(ConvertLines, EveryShuffleIsEquallyLikely) {
  constexpr int kSeeds = 4800;
  std::map<std::vector<Vertex>, int> seen;
  for (std::uint64_t seed = 0; seed < kSeeds; ++seed) {
    const EdgeKeys keys(5, Order::random, seed);
    std::vector<Vertex> leaves{1, 2, 3, 4};
    std::ranges::sort(leaves, {}, [&](Vertex leaf) { return keys.key(0, leaf); });
    ++seen[leaves];
  }
  ASSERT_EQ(seen.size(), 24);
  double chi_square = 0;
  for (const auto& [leaves, count] : seen)
    chi_square += (count - kSeeds / 24.0) * (count - kSeeds / 24.0) * 24 / kSeeds;
  EXPECT_LT(chi_square, 49.7);  // The 99.9th percentile for 23 degrees of freedom.
}

}  // namespace
}  // namespace matchstream::testing
