// No certificate may crash the checker, or prove a bound below the optimum.
// The input is a pairs file, an empty line, and a certificate.
#include <algorithm>
#include <bit>
#include <cstdlib>

#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream {
namespace {

/// Two triangles that a path joins.
const testing::TestGraph& subject() {
  static const testing::TestGraph graph{
      .vertices = 7,
      .edges = {{0, 1, 4}, {0, 2, 4}, {1, 2, 4}, {2, 3, 5}, {3, 4, 1}, {4, 5, 6}, {4, 6, 6}, {5, 6, 6}},
      .weighted = true};
  return graph;
}

/// The size and then the weight of the best matching for a goal, where each counts, by trying every set of edges.
std::pair<double, double> optimum(const VerifyOptions& options) {
  const std::vector<WeightedEdge>& edges = subject().edges;
  std::pair<double, double> best;
  for (unsigned set = 0; set < 1U << edges.size(); ++set) {
    std::vector<unsigned> partners(subject().vertices);
    double weight = 0;
    for (std::size_t i = 0; i < edges.size(); ++i) {
      if ((set >> i & 1) == 0) continue;
      ++partners[edges[i].u];
      ++partners[edges[i].v];
      weight += options.goal.minimize ? -edges[i].weight : options.weighted ? edges[i].weight : 0;
    }
    if (std::ranges::max(partners) > options.goal.capacity) continue;
    best = std::max(best, {options.weighted ? 0 : std::popcount(set), weight});
  }
  return best;
}

void check(std::string_view text) {
  static const testing::TempDir folder;
  static const Graph graph = testing::stream_of(subject());
  const std::size_t split = std::min(text.find("\n\n"), text.size());
  const auto says = [&](std::string_view word) { return text.find(word) != std::string_view::npos; };
  for (const char* name : {"pairs", "proof"}) std::filesystem::remove(folder / name);
  const VerifyOptions options{.weighted = says("weight") && !says("minimize"),
                              .certificate_file = folder.write("proof", text.substr(split)),
                              .resources = {.memory = parse_size("64M"), .threads = 1},
                              .goal = {.minimize = says("minimize"), .capacity = says("capacities") ? 2U : 1U}};
  const VerifyResult result = verify(graph, folder.write("pairs", text.substr(0, split)), options);
  if (!result.upper_bound || !result.valid) return;
  const auto [size, weight] = optimum(options);
  if (options.goal.minimize) {
    const bool largest = static_cast<double>(result.size) == size;
    if (static_cast<double>(*result.size_bound) < size || (largest && *result.lower_bound > -weight)) std::abort();
    if (result.optimal && (!largest || result.weight != -weight)) std::abort();
  } else if (*result.upper_bound < size + weight || result.weight > size + weight ||
             (result.optimal && result.weight != size + weight)) {
    std::abort();
  }
}

}  // namespace
}  // namespace matchstream

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try {
    matchstream::check({reinterpret_cast<const char*>(data), size});
  } catch (const matchstream::Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a correct answer.
  }
  return 0;
}
