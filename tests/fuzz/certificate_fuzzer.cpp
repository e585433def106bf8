// No certificate may crash the checker, or prove a bound below the optimum.
// The input is a pairs file, an empty line, and a certificate.
#include <cstdlib>

#include "support/files.hpp"
#include "support/graphs.hpp"

namespace matchstream {
namespace {

/// Two triangles that a path joins. Its largest matching has 3 pairs, and its heaviest weighs 15.
const testing::TestGraph& subject() {
  static const testing::TestGraph graph{
      .vertices = 7,
      .edges = {{0, 1, 4}, {0, 2, 4}, {1, 2, 4}, {2, 3, 5}, {3, 4, 1}, {4, 5, 6}, {4, 6, 6}, {5, 6, 6}},
      .weighted = true};
  return graph;
}

void check(std::string_view text) {
  static const testing::TempDir folder;
  static const Graph graph = testing::stream_of(subject());
  static const double heaviest = testing::brute_force_optimum(subject());
  const std::size_t split = std::min(text.find("\n\n"), text.size());
  const bool weighted = text.find("weight") != std::string_view::npos;
  for (const char* name : {"pairs", "proof"}) std::filesystem::remove(folder / name);
  const VerifyResult result = verify(graph, folder.write("pairs", text.substr(0, split)),
                                     {.weighted = weighted,
                                      .certificate_file = folder.write("proof", text.substr(split)),
                                      .resources = {.memory = parse_size("64M"), .threads = 1}});
  const double optimum = weighted ? heaviest : 3;
  if (result.upper_bound.value_or(optimum) < optimum || result.weight > optimum) std::abort();
  if (result.optimal && result.weight != optimum) std::abort();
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
