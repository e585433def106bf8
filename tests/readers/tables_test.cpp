// Edge lists as programs, spreadsheets and people write them.
#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

using namespace std::string_literals;

std::string path_rows(int edges) {
  std::string text;
  for (int i = 1; i <= edges; ++i) text += std::to_string(i % 20 + 1) + " " + std::to_string(i / 20 + 1) + "\n";
  return text;
}

TEST(Tables, DelimitersAndLineEnds) {
  check_files({
      {"1 2\n3 4", "1~2 3~4"},
      {"  1 \t 2 \r\n\r\n3\t4\r\n", "1~2 3~4"},
      {"1,2\r3,4\r", "1~2 3~4"},
      {"1 , 2\n3, 4\n,\n,\n", "1~2 3~4"},
      {"1|2|5\n3|4|6\n", "1~2=5 3~4=6"},
      {"1,2,\n3,4,\n", "1~2 3~4"},
      {"1 2\t5\n3 4\t6\n", "1~2=5 3~4=6"},
      {"a\tb\nb c\nc\td\n", "a~b b~c c~d"},
      {"New York\tLos Angeles\nRome\tOslo\n", "New York~Los Angeles Rome~Oslo"},
      {"Doe, J;Roe, K\nPoe, E;Doe, J\n", "Doe, J~Roe, K Poe, E~Doe, J"},
      {"1,2,a;b\n3,4,c;d\n", "1~2 3~4"},
      {"sep=;\na,b;c\n", "a,b~c"},
      {"a -> b 3\nb -> c 4\n", "a~b=3 b~c=4"},
      {"1 2 {}\n2 3 {'colour': 'red', 'weight': 2.5}\n", "1~2=1 2~3=2.5"},
      {"# only a comment\n", ""},
      {"", "!is empty"},
      {" \n\n", "!is empty"},
      {"1\n2\n", "!g.txt:1: expected two vertices"},
      {"1 2\n3 4\n5\n", "!g.txt:3: expected two vertices"},
      {"1,2\n3,4\n,5\n", "!g.txt:3: column 1 has no vertex"},
  });
}

TEST(Tables, Labels) {
  check_files({
      {"-5 9223372036854775807\n-9223372036854775808 0\n", "-5~9223372036854775807 -9223372036854775808~0"},
      {"7 007\n+7 9223372036854775808\n7.0 -0\n", "7~007 +7~9223372036854775808 7.0~-0"},
      {"1 2\n2 3\nx 1\n4 5\n", "1~2 2~3 x~1 4~5"},
      {"\"1\",\" 2\"\n\"a,b\",\"say \"\"hi\"\"\"\n", "1~ 2 a,b~say \"hi\""},
      {"\"two\nlines\",b\nb,c\n", "two\nlines~b b~c"},
      {"\"New York\" Rome\nRome Oslo\n", "New York~Rome Rome~Oslo"},
      {"\"Al\" Smith\tb\nb\t5\"\n", "\"Al\" Smith~b b~5\""},
      {"a,b\n\"c,d\ne,f\n", "!g.txt:2: a quote is never closed"},
      {"a,b\n\"c,d\ne,f\ng\",h\n", "!g.txt:2: a quote is not closed"},
      {"a b\nc " + std::string(4097, 'x') + "\n", "!g.txt:2: the label"},
      {"1 2\n3 4 " + std::string(200'000, 'x') + "\n", "!g.txt:2: the line is longer"},
      {"1,2\n2,3\n3,4\n4,NULL\n", "!g.txt:4: 'NULL' stands for a missing value"},
      {"NA,EU\nEU,AS\n", "NA~EU EU~AS"},
      {"from,to\n#REF!,2\n2,3\n", "!g.txt:2: '#REF!' stands for a missing value"},
      {"1,2.0\n2,3.0\n", "!column 2 writes 7 as 7.0"},
      {"a b\nc d\0\n"s, "!g.txt:2: the row holds a NUL"},
  });
}

TEST(Tables, CommentMarksInsideNames) {
  check_files({
      {"# note\n% note\n1 2\n#3 4\n5 6 # note\n", "1~2 5~6"},
      {"from,to\n1,2\n#3,4\n#x,5\n", "1~2 #x~5"},
      {"C#,F#\nRoom #5,C#\n", "C#~F# Room #5~C#"},
      {"source,target\nann,bob\n#1 fan,bob\n", "ann~bob #1 fan~bob"},
      {"#cats #dogs\n#dogs #fish\n", "#cats~#dogs #dogs~#fish"},
      {"#source target\na b\n#a longer remark\n", "a~b"},
      {"a b\n#c d\n", "!g.txt:2: '#c d' may be a comment or an edge"},
      {"#c d\n#e f\n", "!may be a comment or an edge"},
      {"a b\n#c d\n", "a~b", {.format = "edgelist"}},
      {"a b\n#c d\n", "a~b #c~d", {.format = "csv"}},
  });
}

TEST(Tables, Encodings) {
  check_files({
      {"\xEF\xBB\xBF"
       "1,2\n\xEF\xBB\xBF"
       "3,4\n",
       "1~2 3~4"},
      {"\xFF\xFE\xE9\0\t\0\x3D\xD8\x00\xDE\r\0\n\0"s, "\u00E9~\U0001F600"},
      {"\xFE\xFF\0x\0,\x4E\x2D\0\n"s, "x~\u4E2D"},
      {"x\0,\0y\0\n\0"s, "x~y"},
      {"\xFF\xFE\0\0x\0\0\0,\0\0\0y\0\0\0"s, "x~y"},
      {"\xFF\xFEx\0,\0y\0\n"s, "!UTF-16 text is cut short"},
      {"\xFF\xFEx\0,\0\x3D\xD8y\0"s, "!UTF-16 text is cut short or damaged"},
      {"Zo\xEB,Ren\xE9\nRen\xE9,Zo\xE9\n", "Zo\xEB~Ren\xE9 Ren\xE9~Zo\xE9"},
      {"Zo\u00EB,Al\nZo\xEB,Bo\n", "!g.txt:2: a label is not UTF-8, though line 1 is"},
  });
}

TEST(Tables, HeadersAndTitles) {
  check_files({
      {"left side,right side\n1,2\n", "1~2"},
      {"Source,Target\na,b\n", "a~b"},
      {"who,whom,times\na,b,3\n", "a~b=3"},
      {"source,target\n", ""},
      {"ann,bob\nbob,cy\n", "ann~bob bob~cy"},
      {"v1 v2\n", "v1~v2"},
      {"node1 node2\nnode2 node3\n", "node1~node2 node2~node3"},
      {"node1,node2,weight\nnode1,node2,4\n", "node1~node2=4"},
      {"s 1\n1 2\n2 s\n", "s~1 1~2 2~s"},
      {"ann,bob\nbob,cy\n", "bob~cy", {.header = true}},
      {"from,to\n1,2\n", "from~to 1~2", {.header = false}},
      {"7 8\n7 8 \n", "7~8", {.header = true}},
      {"Road network,,\n\nA,B,km\n1,2,5\n", "1~2=5"},
      {"Exported by,Ann\nRows,2\n\nfrom,to\na,b\nb,c\n", "a~b b~c"},
      {"The roads of the north\n1 2\n2 3\n", "1~2 2~3"},
      {"Friends\nann,bob\nbob,cy\n", "ann~bob bob~cy"},
      {"from,to\n1,2\nfrom,to\n3,4\n", "1~2 3~4"},
      {"1,2,n/a\n3,4,5\n", "!g.txt:1: the weight 'n/a'"},
      {"a,b,heavy\nb,c,5\n", "!--header skips the row"},
      {path_rows(20) + "Total 20\n", "!g.txt:21: 'Total' stands for"},
  });
}

TEST(Tables, Columns) {
  check_files({
      {"1,2,3,1600000000\n", "1~2=3"},
      {"1,2,road\n2,3,rail\n", "1~2 2~3"},
      {"weight,target,source\n5,b,a\n", "a~b=5"},
      {"Source,Target,Type,Weight\na,b,Directed,2\n", "a~b=2"},
      {",a,b\n0,5,6\n1,6,7\n", "5~6 6~7"},
      {"id,from,to\n0,5,6\n", "5~6"},
      {"\"from\" \"to\"\n\"1\" 5 6\n\"2\" 6 7\n", "5~6 6~7"},
      {"x,1,y,2,9\n", "2~1=9", {.columns = {"4", "2", "5"}}},
      {"Flights\nairline,Von,Nach\nX,a,b\n", "a~b", {.columns = {"von", "Nach"}}},
      {"p,q\n1,2\n", "!no column is named 'r'; the header has 'p', 'q'", {.columns = {"p", "r"}}},
      {"0.5,a,b\n2,c,d\n", "!--columns 2,3,1"},
      {"1,a,b\n2,b,c\n", "!--columns 2,3,1"},
      {"1 1 -2\n", "1|1=2", {.bipartite = true, .absolute = true}},
      {"1 2\n3 4 a remark\n5 6\n", "1~2 3~4 5~6"},
      {"1 2\n3 4\n5 67 8\n", "!g.txt:3: the row has 3 fields"},
      {"1 2\n3 4\n5 67 8\n", "1~2 3~4 5~67", {.columns = {"1", "2"}}},
      {"from,to\nDoe, J,Roe\n", "!g.txt:2: the row has 3 fields"},
      {"New York Rome\nLos Angeles Oslo\nRome Oslo\n", "!g.txt:3: the row has 2 fields"},
  });
}

TEST(Tables, Weights) {
  check_files({
      {"1 2 -.5\n2 3 1e3\n3 4 +2.\n4 5 0\n", "1~2=-0.5 2~3=1000 3~4=2 4~5=0"},
      {"a;b;0,5\nb;c;1,250\n", "a~b=0.5 b~c=1.25"},
      {"1 2 0,5\n2 3 4\n", "1~2=0.5 2~3=4"},
      {"a b 0,5\nb c 4,5\n", "a~b=0.5 b~c=4.5"},
      {"1,2,\"0,5\"\n", "1~2=0.5"},
      {"1;2;1.5\n2;3;1.250\n", "1~2=1.5 2~3=1.25"},
      {"1,2,\"1,250\"\n", "!thousands separator"},
      {"1;2;0,5\n2;3;1.250\n", "!g.txt:2: the weight '1.250'"},
      {"1;2;750\n2;3;1.250\n", "!g.txt:2: the weight '1.250'"},
      {"1 2 3\n2 3 nan\n", "!g.txt:2: the weight 'nan' is not a finite number; --columns 1,2"},
      {"1 2 3\n2 3 1e999\n", "!g.txt:2"},
      {"1 2 3\n2 3 nan\n", "1~2 2~3", {.columns = {"1", "2"}}},
      {"1 2 3\n2 3 4\n3 4", "!g.txt:3: the weight is missing"},
      {"1 2 3\n2 3 4kg\n", "!g.txt:2: the weight '4kg'"},
  });
}

TEST(Tables, CountLines) {
  check_files({
      {"3\n1 2\n2 3\n", "1~2 2~3"},
      {"3 2\n1 2 5\n2 3 6\n", "1~2=5 2~3=6"},
      {"2 2 2\n1 1\n2 2\n", "1~1 2~2"},
      {"3 5\n1 2\n1 3\n2 1\n2 3\n3 1\n", "1~2 1~3 2~1 2~3 3~1"},
      {"3 2\n2 4\n4 3\n", "3~2 2~4 4~3"},
      {"10 20\n1 2\n3 4\n", "10~20 1~2 3~4"},
      {"1 2\n2 3\n3 4\n", "1~2 2~3 3~4"},
      {"3 9\n1 2 5\n2 3 6\n", "!cut short"},
      {"20 100\n" + path_rows(60), "!cut short"},
      {"4 3\n1 2\n2 3\n3 4\n", "!g.txt:1: this line may be an edge, or count"},
      {"4 3\n1 2\n2 3\n3 4\n", "1~2 2~3 3~4", {.header = true}},
      {"4 3\n1 2\n2 3\n3 4\n", "4~3 1~2 2~3 3~4", {.header = false}},
  });
}

TEST(Tables, KonectAndUpdates) {
  const ReadOptions updates{.format = "updates"};
  check_files({
      {"% bip unweighted\n% 2 2 2\n1 1 \n2 1\n", "1|1 2|1"},
      {"% sym positive\n1 2 3 1200\n1 2 1\n", "1~2=3 1~2=1"},
      {"% sym positive\n1 2\n2 3 4\n", "1~2=1 2~3=4"},
      {"% sym unweighted\n1 2\n1 2 -1 9\n", "1~2 -1~2"},
      {"% asym signed\n1 2 -1\n2 3 +1\n", "1~2=-1 2~3=1"},
      {"% sym dynamic\n1 2 1 10\n1 2 -1 11\n", "1~2 -1~2"},
      {"% sym positive\n1 2 +1 10\n1 2 -1 11\n", "1~2 -1~2"},
      {"% sym positive\n1 2 5\n1 2 -1\n", "!g.txt:3: a negative count"},
      {"+ a b 2\n- a b 2\n", "a~b=2 -a~b=2"},
      {"# 3 3\n1 5 6\n0 6 5\n", "5~6 -6~5", updates},
      {"5 6 +1\n5 6 -1\n", "5~6 -5~6", updates},
      {"+ 5 6 2\n- 5 6\n", "5~6=2 -5~6=1", updates},
      {"op,u,v\n+,5,6\n-,5,6\n", "5~6 -5~6", updates},
      {"+ 5 6\n* 5 6\n", "!g.txt:2: expected + or 1", updates},
      {"op,u,v\n+,5,6\n-,5,6\n", "!--format updates"},
      {"1 5 6\n1 6 7\n0 5 6\n", "!--format updates"},
      {"1 5 6\n1 6 7\n0 5 6\n", "1~5=6 1~6=7 0~5=6", {.format = "edgelist"}},
  });
}

TEST(Tables, HubsNamedZeroAndOneAreNotUpdates) {
  std::string zero;
  std::string one;
  for (int leaf = 2; leaf < 1500; ++leaf) {
    const std::string rest = std::to_string(leaf) + " " + std::to_string(7 * leaf) + "\n";
    if (leaf < 700) zero += "0 " + rest;
    one += "1 " + rest;
  }
  const TempDir folder;
  EXPECT_THAT(outcome_of(folder.write("g", zero + one)), ::testing::StartsWith("0~2=14"));
  EXPECT_THAT(outcome_of(folder.write("g", one + zero + "2 3 4\n")), ::testing::StartsWith("1~2=14"));
  EXPECT_THAT(outcome_of(folder.write("g", one + zero)), is_refusal("--format updates"));
}

TEST(Tables, WhatIsNoEdgeListIsRefusedAsWhatItIs) {
  check_files({
      {"\n<!DOCTYPE html>\n<html lang=en>\n", "!a web page"},
      {"version https://git-lfs.github.com/spec/v1\noid sha256:0\nsize 12\n", "!Git LFS"},
      {"404: Not Found", "!error message"},
      {"{\n \"nodes\": []\n}\n", "!JSON"},
      {"[[1, 2], [2, 3]]\n", "!JSON"},
      {"graph [\n node [ id 1 ]\n]\n", "!GML"},
      {"digraph G {\n a -> b\n}\n", "!Graphviz"},
      {"%PDF-1.7\n", "!PDF"},
      {"\1\0\0\0\2\0\0\0"s, "!--format bin32"},
      {"0,1,0\n1,0,1\n0,1,0\n", "!adjacency matrix"},
      {"(1, 2)\n(2, 3)\n", "!brackets"},
      {"1: 2 3\n2: 1 3\n", "!lists of neighbours"},
      {"a pp b\nb pp c\n", "!--columns 1,3"},
      {"e 1 2\ne 2 3\ne 3 4\n", "!--columns 2,3"},
  });
}

TEST(Tables, TheReadingSaysHowTheFileWasUnderstood) {
  const TempDir folder;
  const Read read = read_input(folder.write("g.csv", "weight,from,to\n9007199254740993,1,02\n"));
  ASSERT_EQ(read.readings.size(), 1U);
  EXPECT_EQ(read.readings[0].format, "edgelist");
  EXPECT_EQ(read.readings[0].columns, "2,3,1");
  EXPECT_TRUE(read.readings[0].header);
  EXPECT_THAT(read.readings[0].notes,
              ::testing::ElementsAre(::testing::HasSubstr("2^53"), ::testing::HasSubstr("'02'")));
}

TEST(Tables, WrongOptionsAreUsageErrors) {
  const TempDir folder;
  const auto file = folder.write("g.txt", "1 2\n");
  for (const ReadOptions& options : std::vector<ReadOptions>{
           {.format = "xml"}, {.columns = {"1"}}, {.columns = {"0", "1"}}, {.columns = {"2", "2"}}, {.member = "a"}}) {
    EXPECT_THROW(read_input({file, options}), UsageError);
  }
}

}  // namespace
}  // namespace matchstream::testing
