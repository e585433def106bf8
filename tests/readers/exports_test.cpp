// The layouts and values of other tools' exports are read as meant, or refused as what they are.
#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

using ::testing::HasSubstr;

TEST(Exports, DenseMatricesAreNoEdgeLists) {
  const std::string refusal = "!--format matrix";
  check_files({
      {",x,y\nann,1,2\nbo,3,4\n", refusal},
      {"name,Cleaning,Cooking,Ironing\nAnn,1,2,3\nBo,4,5,6\n", refusal},
      {"worker,task1,task2,task3\n1,9,2,7\n2,6,4,3\n", refusal},
      {",0,1,2\n0,0.5,1.5,2.5\n1,3.5,4.5,5.5\n", refusal},
      {"0.5 1.5 2.5\n3.5 4.5 5.5\n", refusal},
      {"4 1 3 9\n2 7 5 8\n3 2 2 6\n9 4 1 5\n", refusal},
      {"4 1 3 9\n2 7 5 8\n3 2 2 6\n9 4 1 5\n", "4~1=3 2~7=5 3~2=2 9~4=1", {.format = "edgelist"}},
      {"1 2 3 900\n2 3 1 901\n3 4 1 902\n4 5 1 903\n", "1~2=3 2~3=1 3~4=1 4~5=1"},
      {"user,item,rating,time\nann,1,5,900\nbo,2,4,901\n", "ann|1=5 bo|2=4"},
  });
}

TEST(Exports, ListsOfNeighbours) {
  check_files({
      {"a pp b c\nd\nc pd e\n", "a~b a~c c~e", {}, "g.sif"},
      {"a b\tbinds to\tc d\n", "a b~c d", {}, "g.sif"},
      {"a b\n", "!g.sif:1: a SIF row", {}, "g.sif"},
      {"a\tpd\tb\nc\tpd\td\n", "!--format sif"},
      {"a likes b\nb knows c\nc likes a\n", "!--columns 1,3"},
      {"# a\nb 2\nc\n# b\nc 3\n", "a~b=2 a~c=1 b~c=3", {}, "g.lgl"},
      {"b 2\n", "!g.lgl:1: expected", {}, "g.lgl"},
      {"# a\nb 2\nc 4\n# b\nc 3\n", "!--format lgl"},
      {"# 1\n1 2\n1 3\n# 2\n2 3\n", "1~2 1~3 2~3"},
      {"#tool\n# GMT\n0 1 2\n1 2\n2\n", "0~1 0~2 1~2", {}, "g.adjlist"},
      {"0 1 2 3 4\n1 2 3 4\n2 3 4\n", "!--format adjlist"},
      {"0 1 2\n1 2\n2\n", "0~1 0~2 1~2", {.format = "adjlist"}},
      {"dl n=3 format=edgelist1\ndata:\n1 2\n", "!UCINET"},
      {"p aux sp co 1\nv 1 -73 41\n", "!coordinates"},
  });
}

TEST(Exports, NetworkX) {
  check_files({
      {"a b {'kind': 'x, y', 'weight': 2}\n", "a~b=2"},
      {"a,b,{'old': {'weight': 9}, 'weight': np.float32(0.5)}\nb,c,{}\n", "a~b=0.5 b~c=1"},
      {"a b {'edge_weight': 2}\n", "a~b"},
      {"a b {'cost': 2, 'weight': 3}\n", "a~b=2", {.columns = {"1", "2", "cost"}}},
      {"(0, 0) (0, 1) 3\n(0, 1) ('a', 1) 4\n", "(0, 0)~(0, 1)=3 (0, 1)~('a', 1)=4"},
      {"(0, 0),(0, 1),{}\n", "(0, 0)~(0, 1)"},
      {"(1, 2) 5\n(2, 3) 6\n", "!brackets"},
      {"a b {}\nAnn Lee b {}\n", "!g.txt:2: the names seem to hold spaces"},
      {"Ann Lee Bo Ray\nBo Ray Cy Day\n", "!the names seem to hold spaces"},
      {"Ann Lee\tBo Ray\t{'weight': 3}\n", "Ann Lee~Bo Ray=3"},
      {"a (\n( )\n", "a~( (~)"},
  });
}

TEST(Exports, Delimiters) {
  check_files({
      {"1::2::5::900\n", "1~2=5"},
      {"ann::bob\nbob::cy\n", "ann~bob bob~cy"},
      {"std::map std::set\nstd::set std::less\n", "std::map~std::set std::set~std::less"},
      {"x|1|a x|2|b\nx|2|b y\n", "x|1|a~x|2|b x|2|b~y"},
      {"0,0 0,1\n5,5 6,6\n", "!--delimiter space or --delimiter ','"},
      {"x|1|a go1\nx|2|b go2\n", "!--delimiter space"},
      {"x|1|a go1\nx|2|b go2\n", "x|1|a~go1 x|2|b~go2", {.delimiter = "space"}},
      {"u1,Ann Lee,5\nu2,Bo Ray,4\n", "u1~Ann Lee=5 u2~Bo Ray=4"},
      {"Ann Lee|Bo\nCy Day|Bo\n", "Ann Lee~Bo Cy Day~Bo"},
      {"a,b\1c\nd\1e\n", "a,b~c d~e", {.delimiter = "\1"}},
      {"1:2\n3:4\n", "1|1=1 1|2=2 2|1=3 2|2=4", {.format = "matrix", .delimiter = ":"}},
  });
  const TempDir folder;
  EXPECT_THROW(read_input({folder.write("g", "1 2\n"), {.delimiter = "->"}}), UsageError);
}

TEST(Exports, LabelsThatAreNoVertices) {
  check_files({
      {"ann\t1\nbo\t\\N\n", "!g.txt:2: '\\N' stands for a missing value"},
      {"ann,1\nbo,None\ncy,2\n", "!g.txt:2: 'None'"},
      {"u,v\n1.0,2.0\n3.0,nan\n", "!g.txt:3: 'nan'"},
      {"nan,ann\nann,bo\n", "nan~ann ann~bo"},
      {"7,1.2e+07\n12000000,2e+05\n", "7~12000000 12000000~200000"},
      {"7,1e+05\n8,9\n", "7~1e+05 8~9", {.format = "csv"}},
      {"1,2\n2,3\n3,4\n4,1.23457E+11\n", "!g.txt:4: '1.23457E+11' is an id that a spreadsheet has rounded"},
  });
  EXPECT_THAT(notes_on("7,1e+05\n"), HasSubstr("'1e+05' on line 1"));
}

TEST(Exports, Weights) {
  const ReadOptions costs{.weight_use = WeightUse::costs};
  check_files({
      {"1 2 np.int64(3)\n2 3 1.5D+02\n", "1~2=3 2~3=150"},
      {"a,b,\"1,234,567\"\nb,c,\"1,250\"\n", "a~b=1234567 b~c=1250"},
      {"a,b,\"1,250\"\nb,c,0.5\n", "a~b=1250 b~c=0.5"},
      {"a;b;1.200,5\nb;c;1.250\n", "a~b=1200.5 b~c=1250"},
      {"a;b;1 200,5\nb;c;1'250\n", "a~b=1200.5 b~c=1250"},
      {"a,b,\"1,23,4\"\n", "!g.txt:1: the weight"},
      {"1 2 -inf\n2 3 4\n", "2~3=4"},
      {"1 2 inf\n2 3 4\n", "!forbidden by -inf"},
      {"1 2 Infinity\n2 3 4\n", "2~3=4", costs},
      {"1 2 -inf\n2 3 4\n", "!g.txt:1", costs},
      {"1 2 -1e999\n", "!g.txt:1"},
      {"1 2 0\n2 3 4\n3 x -0.0\n", "2~3=4", {.drop_zeros = true}},
      {"0,1\n1,0\n", "1~2=1 2~1=1", {.format = "matrix", .no_bipartite = true, .drop_zeros = true}},
  });
  EXPECT_THAT(notes_on("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 0\n"), HasSubstr("--drop-zeros"));
}

TEST(Exports, CodePages) {
  std::string rows;
  std::string edges = "\u65E5~a";
  for (int row = 0; row < 5000; ++row) rows += "\x93\xFA,a\n";  // Some character is cut by the end of a block.
  for (int row = 1; row < 5000; ++row) edges += " \u65E5~a";
  check_files({
      {"Zo\xEB,\x80\n", "Zo\u00EB~\u20AC", {.encoding = "cp1252"}},
      {"Zo\xEB,a\n", "Zo\u00EB~a", {.encoding = "latin-1"}},
      {rows, edges, {.encoding = "shift_jis"}},
      {"a,b\nb,\x93", "!g.txt:2: this is not shift_jis", {.encoding = "shift_jis"}},
      {"\xEF\xBB\xBFZo\u00EB,a\n", "Zo\u00EB~a", {.encoding = "cp1252"}},
  });
  const TempDir folder;
  EXPECT_THROW(read_input({folder.write("g", "1 2\n"), {.encoding = "martian"}}), UsageError);
}

}  // namespace
}  // namespace matchstream::testing
