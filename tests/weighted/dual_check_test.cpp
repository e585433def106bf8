// The weight certificate's checker, on stored, hand-written, tampered and hostile certificates.
#include "weighted/samples.hpp"

namespace matchstream::testing {
namespace {

/// A triangle inside a set of five, and an edge apart. The optimum is 7 + 4 + 3.
const TestGraph kNestedSets{
    .vertices = 7,
    .edges = {{0, 1, 7}, {0, 2, 7}, {1, 2, 7}, {1, 3, 4}, {2, 4, 4}, {3, 4, 4}, {4, 5, 2}, {5, 6, 3}, {0, 6, -9}},
    .weighted = true};

VerifyResult check_dual(const TestGraph& graph, const std::string& pairs, const std::string& certificate) {
  const TempDir folder;
  return verify(stream_of(graph), folder.write("pairs", pairs),
                {.weighted = true, .certificate_file = folder.write("certificate", certificate)});
}

VerifyResult check_nested_sets(const std::string& lines) {
  return check_dual(kNestedSets, "0 1\n3 4\n5 6\n", "matchstream-certificate 1 weight\n" + lines);
}

TEST(DualCheck, ReadsTheFirstFormatVersion) {
  const std::string stored = read_file(source_path("tests/weighted/data/nested-v1.certificate"));
  const VerifyResult best = check_dual(kNestedSets, "0 1\n3 4\n5 6\n", stored);
  EXPECT_TRUE(best.valid && best.optimal);
  EXPECT_EQ(best.upper_bound, 14);
  const VerifyResult worse = check_dual(kNestedSets, "0 1\n4 5\n", stored);
  EXPECT_TRUE(worse.valid && !worse.optimal);
}

TEST(DualCheck, ComputesTheBoundOfHandWrittenCertificates) {
  const std::string rest = "vertex 1 0 0\nvertex 1 0 1\nvertex 1 0 2\nvertex 1 0 3\nvertex 1 0 4\nvertex 1 0 5\n";
  const std::pair<std::string, double> cases[] = {
      {"vertex 0 7 1\nvertex 0 7 2\nvertex 0 4 4\nvertex 0 3 5\n", 21},
      {"set 1 0 7\n" + rest + "vertex 0 3 6\n", 24},                         // A set of even size.
      {"unit 3\nset 1 0 1\n" + rest + "vertex 1 0 6\n", 24},                 // A unit of 8.
      {"unit -2\nset 1 0 29\nset 2 1 999\n" + rest + "vertex 2 0 6\n", 21},  // 21.75, and a set of one.
  };
  for (const auto& [lines, bound] : cases) {
    const VerifyResult result = check_nested_sets(lines);
    EXPECT_TRUE(result.valid && !result.optimal) << lines;
    EXPECT_EQ(result.upper_bound, bound) << lines;
  }
}

TEST(DualCheck, RejectsWhatProvesNothing) {
  const std::string cover = "vertex 0 7 1\nvertex 0 7 2\nvertex 0 4 4\nvertex 0 3 5\n";
  std::string too_many_sets;
  for (int set = 1; set <= 8; ++set) too_many_sets += "set " + std::to_string(set) + " 0 0\n";
  for (const std::string& lines : {
           std::string(),
           "unit -1\n" + cover,
           "unit -1100\n" + cover,
           cover + "vertex 0 1 5\n",
           cover + "vertex 0 1 77\n",
           cover + "vertex 1 0 0\n",
           cover + "set 2 0 1\n",
           cover + "set 1 1 1\n",
           cover + "vertex 0 4611686018427387904 0\n",
           cover + "set 1 0 4611686018427387903\nset 2 1 1\n",
           cover + too_many_sets,
           // Vertices 5 and 6 are in different sets, whose prices do not count for their edge.
           std::string("set 1 0 9\nset 2 0 9\nvertex 0 7 1\nvertex 0 7 2\nvertex 0 4 4\nvertex 1 0 5\nvertex 2 0 6\n"),
       }) {
    const VerifyResult result = check_nested_sets(lines);
    EXPECT_FALSE(result.valid || result.upper_bound) << lines;
  }
  for (const char* lines : {"vertex 0 -1 0\n", "vertex 0 1.5 0\n", "vertex 0 1\n", "price 0 1 0\n", "unit 1101\n",
                            "unit x\n", "unit 0\nunit 0\n", "vertex 0 1 0\nunit 5\n", "set 1 0 1 1\n"}) {
    EXPECT_THROW(check_nested_sets(lines), InputError) << lines;
  }
}

TEST(DualCheck, NoticesAnyLoweredPriceOfAnOptimalCertificate) {
  const TempDir folder;
  const TestGraph graph = varied_graph(3, 41, 90);
  match(stream_of(graph), {.weighted = true, .pairs_file = folder / "pairs", .certificate_file = folder / "proof"});
  const std::string pairs = read_file(folder / "pairs");
  const std::string proof = read_file(folder / "proof");
  ASSERT_NE(proof.find("\nset\t2\t"), std::string::npos);
  EXPECT_TRUE(check_dual(graph, pairs, proof).optimal);
  int tampered = 0;
  for (std::size_t line = proof.find("\nset"); line + 1 < proof.size(); line = proof.find('\n', line + 1)) {
    std::size_t price = line;
    for (int tabs = proof[line + 1] == 's' ? 3 : 2; tabs > 0; --tabs) price = proof.find('\t', price) + 1;
    std::size_t digits = 0;
    const long long value = std::stoll(proof.substr(price), &digits);
    if (value == 0) continue;
    EXPECT_FALSE(check_dual(graph, pairs, std::string(proof).replace(price, digits, std::to_string(value - 1))).valid);
    ++tampered;
  }
  EXPECT_GT(tampered, 10);
}

TEST(DualCheck, ComparesRealWeightsExactly) {
  const TestGraph graph{.vertices = 4, .edges = {{0, 1, 0.1}, {2, 3, 1e-300}}, .weighted = true};
  const std::string head = "matchstream-certificate 1 weight\nunit -55\n";
  const std::string tenth = "vertex 0 3602879701896397 0\n";  // The double 0.1 is this many units.
  EXPECT_TRUE(check_dual(graph, "0 1\n", head + tenth + "vertex 0 1 2\n").optimal);
  EXPECT_FALSE(check_dual(graph, "0 1\n", head + tenth).valid);
  EXPECT_FALSE(check_dual(graph, "0 1\n", head + "vertex 0 3602879701896396 0\nvertex 0 1 2\n").valid);
  EXPECT_FALSE(check_dual(graph, "0 1\n", head + tenth + "vertex 0 36028797 2\n").optimal);
}

TEST(DualCheck, AcceptsTheTrivialDual) {
  for (const std::optional<std::uint64_t> left : {std::optional<std::uint64_t>(), {2}, {5}}) {
    for (const double heaviest : {9.0, 0.3}) {
      const TestGraph graph{
          .vertices = 7, .edges = {{0, 5, heaviest}, {1, 6, 0.25}}, .weighted = true, .left_vertices = left};
      const MatchResult result = verified_match(graph, {.parameters = {.time_limit = 1e-9}});
      EXPECT_DOUBLE_EQ(result.upper_bound, heaviest * (left ? 2 : 3));
    }
  }
}

}  // namespace
}  // namespace matchstream::testing
