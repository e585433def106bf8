// What holds for each entry of the registry.
#include <gmock/gmock.h>

#include "registry.hpp"
#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

using ::testing::Contains;
using ::testing::HasSubstr;

template <class Visit>
void for_each_matcher(const Visit& visit) {
  for (const Algorithm* algorithm : algorithms()) {
    if (algorithm->goal != Goal::estimate) visit(*algorithm, MatchOptions{.algorithm = std::string(algorithm->name)});
  }
}

TEST(EveryAlgorithm, GivesAMatchingAndATrueBound) {
  for (std::uint64_t seed = 0; seed < 40; ++seed) {
    const TestGraph graph = random_graph(seed, 2 + seed, seed * (seed % 5), 100);
    for_each_matcher([&](const Algorithm& algorithm, const MatchOptions& options) {
      const double optimum = algorithm.goal == Goal::size ? lemon_maximum_size(graph) : lemon_maximum_weight(graph);
      const MatchResult result = checked_match(graph, options);
      EXPECT_GE(result.upper_bound, optimum) << seed;
      EXPECT_TRUE(!result.optimal || result.value() == optimum) << seed;
      EXPECT_EQ(result.passes, result.scans);
    });
  }
}

TEST(EveryAlgorithm, RunsInTheBudgetThatItsRefusalNames) {
  const Graph graph = stream_of(random_graph(1, 40'000, 30'000, 100), Order::input, 4096);
  for_each_matcher([&](const Algorithm& /*algorithm*/, MatchOptions options) {
    options.parameters.max_passes = 3;
    options.resources.memory = parse_size("12M");
    try {
      match(graph, options);
      FAIL() << "no refusal";
    } catch (const ResourceError& refusal) {
      const std::string message = refusal.what();
      const std::size_t at = message.find("needs `memory=") + 14;
      options.resources.memory = parse_size(message.substr(at, message.find('`', at) - at));
    }
    EXPECT_GT(match(graph, options).size, 0);
  });
}

TEST(EveryAlgorithm, ResumesFromItsOwnCheckpointOnly) {
  const Graph graph = stream_of(random_graph(1, 400, 3000, 100));
  for_each_matcher([&](const Algorithm& algorithm, MatchOptions options) {
    const TempDir folder;
    options.checkpoint_file = folder / "saved";
    options.parameters = {.max_passes = 1, .edges_per_vertex = 2};
    if (!algorithm.resumable) {
      EXPECT_THROW(match(graph, options), UsageError);
      return;
    }
    const MatchResult first = match(graph, options);
    const std::string saved = read_file(folder / "saved");
    options.parameters.max_passes = 4;
    const MatchResult second = match(graph, options);
    EXPECT_EQ(second.passes, first.passes + second.scans);
    EXPECT_GE(second.value(), first.value());

    EXPECT_THROW(match(stream_of(random_graph(2, 400, 3000, 100)), options), InputError);
    for (std::size_t at = 0; at < saved.size(); at += 1 + at / 2) {
      folder.write("saved", saved.substr(0, at) + static_cast<char>(~saved[at]) + saved.substr(at + 1));
      EXPECT_THROW(match(graph, options), InputError) << at;
    }
  });
}

}  // namespace
}  // namespace matchstream::testing
