// The formats that have a header or are binary.
#include <cmath>

#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

std::string matrix_file(const std::string& kind, const std::string& body) {
  return "%%MatrixMarket matrix " + kind + "\n" + body;
}

TEST(MatrixMarket, AllKinds) {
  const ReadOptions sides{.bipartite = true};
  check_files({
      {matrix_file("coordinate real general", "% note\n\n3 3 2\n1 2 .5\n\n3 3 -1\n"), "1~2=0.5 3~3=-1"},
      {matrix_file("coordinate pattern general", "2 3 1\n2 2\n"), "2|2"},
      {matrix_file("coordinate pattern symmetric", "3 3 2\n1 2\n3 3\n"), "1~2 3~3"},
      {matrix_file("coordinate integer symmetric", "3 3 2\n2 1 4\n3 3 5\n"), "2|1=4 1|2=4 3|3=5", sides},
      {matrix_file("coordinate real skew-symmetric", "2 2 1\n2 1 4\n"), "2|1=4 1|2=-4", sides},
      {matrix_file("coordinate real skew-symmetric", "2 2 1\n2 1 -4\n"), "2~1=4"},
      {matrix_file("coordinate complex hermitian", "2 2 1\n2 1 3 -4\n"), "2~1=5"},
      {matrix_file("array real general", "2 3\n1\n0\n0\n4\n5\n0\n"), "1|1=1 2|2=4 1|3=5"},
      {matrix_file("array real symmetric", "2 2\n1\n2\n3\n"), "1~1=1 2~1=2 2~2=3"},
      {matrix_file("array real skew-symmetric", "3 3\n1\n2\n3\n"), "2~1=1 3~1=2 3~2=3"},
      {matrix_file("array complex general", "1 2\n0 0\nnan 1\n"), "1|2", {.columns = {"1", "2"}}},
      {matrix_file("coordinate real general", "0 0 0\n"), ""},
      {" %matrixmarket MATRIX Coordinate Pattern General\r\n2 2 1\r\n1 2\r\n", "1~2"},
      {"2 3 2\n1 2 7\n2 3 8\n", "1|2=7 2|3=8", {}, "bare.mtx"},
      {"a b 1\nc d 2\n", "a~b=1 c~d=2", {}, "misnamed.mtx"},
  });
}

TEST(MatrixMarket, Faults) {
  const std::string real = "coordinate real general";
  check_files({
      {matrix_file(real, "3 3 2\n1 2 1\n"), "!declares 2 entries and the file has 1: it is cut short"},
      {matrix_file(real, "3 3 1\n1 2 1\n1 3 1\n"), "!declares 1 entries and the file has 2"},
      {matrix_file("array real general", "2 2\n1\n2\n3\n"), "!cut short"},
      {matrix_file(real, "3 3 1\n0 2 1\n"), "!g.txt:3: expected a number from 1 to 3"},
      {matrix_file(real, "3 2 1\n1 3 1\n"), "!g.txt:3: expected a number from 1 to 2"},
      {matrix_file(real, "3 3 1\n1 2\n"), "!g.txt:3: the weight is missing"},
      {matrix_file(real, "3 3 1\n1 2 inf\n"), "!g.txt:3: the weight 'inf'"},
      {matrix_file(real, "3 3 1\n1 2 3 4\n"), "!g.txt:3: '4' follows the entry"},
      {matrix_file(real, "1000000000000 1000000000000 1\n1 2 1\n"), "!1,000,000,000,000 vertices"},
      {matrix_file(real, "1 2\n"), "!expected the size line"},
      {"Output:\n" + matrix_file(real, "3 3 1\n1 2 1\n"), "!g.txt:1: expected the size line"},
      {matrix_file(real, ""), "!ends before"},
      {matrix_file("coordinate real symmetric", "2 3 0\n"), "!not square"},
      {matrix_file("coordinate real triangular", "2 2 0\n"), "!unknown word 'triangular'"},
      {"%%MatrixMarket vector coordinate real general\n2 1\n1 5\n", "!a vector"},
  });
}

TEST(Metis, EveryHeaderWhateverTheName) {
  const ReadOptions metis{.format = "metis"};
  check_files({
      {"% note\n4 2\n2 4\n1\n\n1\n\n", "1~2 1~4"},
      {"3 3\n2 3\n1 3\n1 2\n", "1~2 1~3 2~3"},
      {"3 2 1\n2 7\n1 7 3 8\n2 8\n", "1~2=7 2~3=8"},
      {"3 2 1\n2 7\n1 7 3 8\n2 8\n", "1~2 2~3", {.columns = {"1", "2"}}},
      {"2 1 10\n9 2\n9 1\n", "1~2"},
      {"2 1 011 2\n9 9 2 5\n9 9 1 5\n", "1~2=5"},
      {"2 1 100\n9 2\n9 1\n", "1~2"},
      {"3 3 100\n2 2\n1 1 3\n2\n", "1~2 1~2 2~3"},
      {"2 1 111\n9 9 2 5\n9 9 1 5\n", "1~2=5"},
      {"2 1\n2\n1\n", "1|2 2|1", {.bipartite = true}},
      {"4 1\n2\n1\n", "1~2"},
      {"3 3\n2 3\n3\n\n", "1~2 1~3 2~3", metis},
      {"2 0\n\n\n", "", {}, "g.graph"},
      {"1 2\n2 3\n", "1~2 2~3", {}, "g.graph"},
      {"4 4\n2 4\n1 3\n2 4\n", "!declares 4 vertex lines and the file has 3", metis},
      {"4 3\n2 3\n1\n1 4\n", "!cut short"},
      {"3 3\n2\n1 3\n2\n", "!declares 3 edges and the file has 2"},
      {"3 2\n2\n1 3\n1\n", "!do not agree: vertex", metis},
      {"4 2\n2\n1\n4\n\n", "!vertex 3 lists 4, but 4 does not list 3", metis},
      {"3 1\n2\n1\n2\n", "!vertex 3 lists 2, but 2 does not list 3", metis},
      {"2 1 1\n2 5\n1 6\n", "!do not agree"},
      {"2 1\n3\n1\n", "!g.txt:2: expected a number from 1 to 2", metis},
      {"2 1\n2\n1\n1\n", "!g.txt:4", metis},
      {"1000000000000 1\n2\n1\n", "!the limit is"},
  });
}

TEST(Metis, AHubsLineMayHaveAnyLength) {
  constexpr int kLeaves = 60'000;
  std::string hub = std::to_string(kLeaves + 1) + " " + std::to_string(kLeaves) + "\n";
  std::string leaves;
  std::string expected;
  for (int leaf = 2; leaf <= kLeaves + 1; ++leaf) {
    hub += std::to_string(leaf) + " ";
    leaves += "\n1";
    expected += (leaf == 2 ? "1~" : " 1~") + std::to_string(leaf);
  }
  const TempDir folder;
  EXPECT_TRUE(outcome_of(folder.write("star", hub + leaves)) == expected);
}

TEST(Metis, LinesOfOneLengthAreNoTable) {
  constexpr int kHubs = 9000;
  std::string hubs = std::to_string(4 * kHubs) + " " + std::to_string(3 * kHubs) + "\n";
  std::string leaves;
  for (int leaf = 0; leaf < 3 * kHubs; ++leaf) {
    hubs += std::to_string(kHubs + 1 + leaf) + (leaf % 3 == 2 ? "\n" : " ");
    leaves += std::to_string(1 + leaf / 3) + "\n";
  }
  const TempDir folder;
  EXPECT_THAT(outcome_of(folder.write("g", hubs + leaves)), ::testing::StartsWith("1~9001 1~9002 1~9003 2~9004"));
}

TEST(Dimacs, AndPace) {
  check_files({
      {"c note\np edge 3 2\nn 1 40\ne 1 2\nc note\ne 2 3\n", "1~2 2~3"},
      {"p sp 3 2\na 1 2 7\na 2 3 8\n", "1~2=7 2~3=8"},
      {"p tw 3 2\n1 2\nc note\n2 3\n", "1~2 2~3"},
      {"p ocr 2 2 1\n1 4\n", "1~4"},
      {"p edge 2 1\ne 1 2\ne 2 1\n", "1~2 2~1"},
      {"p edge 3 4\ne 1 2\ne 2 3\n", "1~2 2~3"},
      {"p sp 3 4\na 1 2 1\na 2 3 1\n", "!cut short"},
      {"p edge 5 0\n", ""},
      {"c d\np q\n", "c~d p~q"},
      {"p min 2 1\na 1 2 0 9 4\n", "!g.txt:2: '9 4' follows the edge"},
      {"p min 2 1\na 1 2 0 9 4\n", "1~2", {.columns = {"1", "2"}}},
      {"p edge 3 2\ne 1 2\n", "!cut short"},
      {"p edge 3 2\ne 1 2\ne 1 4\n", "!g.txt:3: expected a number from 1 to 3"},
      {"p sp 3 2\na 1 2 7\na 2 3\n", "!g.txt:3: the weight is missing"},
      {"p edge 1000000000000 1\ne 1 2\n", "!the limit is"},
      {"Roads\np sp 2 1\na 1 2 7\n", "!g.txt:1: expected the problem line"},
      {"p cnf 2 1\n1 -2 0\n", "!not a graph"},
  });
}

template <class... Numbers>
std::string raw_bytes(Numbers... numbers) {
  return (std::string(reinterpret_cast<const char*>(&numbers), sizeof numbers) + ...);
}

TEST(BinaryPairs, AllWidths) {
  const std::uint64_t one = 1;
  check_files({
      {raw_bytes(1U, UINT32_MAX, 3U, 4U), "1~4294967295 3~4", {.format = "bin32"}},
      {raw_bytes(0x088B1FU, 2U), "559903~2", {.format = "bin32"}},  // It starts as a gzip file does.
      {raw_bytes(1U, 2U, -0.5), "1~2=-0.5", {.format = "bin32w"}},
      {raw_bytes(one, UINT64_MAX, one, one << 40), "1~18446744073709551615 1~1099511627776", {.format = "bin64"}},
      {raw_bytes(one, one, 2.0), "1~1=2", {.format = "bin64w"}},
      {raw_bytes(1U, 2U, 3U), "!ends inside a record", {.format = "bin32"}},
      {raw_bytes(1U, 2U, std::nan("")), "!record 1 is not finite", {.format = "bin32w"}},
  });
}

/// Packs a text of 0s and 1s, in which spaces do not count.
std::string packed_bits(std::string bits) {
  std::erase(bits, ' ');
  std::string bytes((bits.size() + 7) / 8, '\0');
  for (std::size_t i = 0; i < bits.size(); ++i)
    bytes[i / 8] = static_cast<char>(bytes[i / 8] | (bits[i] - '0') << (7 - i % 8));
  return bytes;
}

TEST(WebGraph, DecodesAGraphEncodedByHand) {
  // Node 0 has the interval 1..3 and the residual 5. Node 1 copies two of those, and has the residual 0.
  const std::string graph = packed_bits("00101 1 010 011 010 0100011  00100 01 010 011 1 1010  1 1 1 1");
  const std::string properties = "nodes=6\narcs=7\nwindowsize=7\nminintervallength=2\nzetak=3\ncompressionflags=\n";
  const TempDir folder;
  const auto outcome = [&](const std::string& bits, const std::string& more_properties) {
    folder.write("g.properties", properties + more_properties);
    return outcome_of(folder.write("g.graph", bits));
  };
  EXPECT_THAT(outcome_of(folder.write("g.graph", graph)), is_refusal(""));
  EXPECT_EQ(outcome(graph, ""), "0~1 0~2 0~3 0~5 1~0 1~1 1~2");
  EXPECT_EQ(outcome_of(folder / "g"), "0~1 0~2 0~3 0~5 1~0 1~1 1~2");
  EXPECT_EQ(outcome(packed_bits("010 0101 1"),
                    "nodes=2\narcs=1\nwindowsize=0\nminintervallength=0\n"
                    "compressionflags=RESIDUALS_DELTA | OFFSETS_GAMMA\n"),
            "0~1");
  for (std::size_t size = 1; size < graph.size(); ++size)
    EXPECT_THAT(outcome(graph.substr(0, size), ""), is_refusal("cut short"));
  EXPECT_THAT(outcome(graph + "\1", ""), is_refusal("damaged"));
  EXPECT_THAT(outcome(graph, "arcs=8\n"), is_refusal("damaged"));
  EXPECT_THAT(outcome(graph, "nodes=1000000000000\n"), is_refusal("the limit is"));
  EXPECT_THAT(outcome(graph, "compressionflags=RESIDUALS_GOLOMB\n"), is_refusal("compressionflags"));
}

TEST(WebGraph, AgreesWithThePublishedArcs) {
  const auto graph = public_graph("formats/cnr-2000.graph");
  const auto arcs = public_graph("real/cnr-2000.decoded.txt.gz");
  if (!graph || !arcs) GTEST_SKIP() << "the public graphs are absent";
  const auto digest = [](const std::filesystem::path& file) {
    Workspace workspace({});
    std::uint64_t sum = 0;
    read_edges(file, workspace, workspace.memory(), [&](const RawEdges& edges) {
      const std::int64_t* v = edges.v.data();
      for (const std::int64_t* u = edges.u.data(); v != edges.v.data() + edges.v.size();)
        sum = (sum * 31 + *u++) * 37 + *v++;
    });
    return sum;
  };
  EXPECT_EQ(digest(*graph), digest(*arcs));
}

}  // namespace
}  // namespace matchstream::testing
