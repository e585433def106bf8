#include <fmt/core.h>

#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

ReadOptions as_matrix(std::optional<bool> header = {}, std::optional<bool> row_names = {}) {
  return {.format = "matrix", .header = header, .row_names = row_names};
}

void check_matrices(std::vector<FileCase> cases) {
  for (FileCase& file : cases) file.options.format = "matrix";
  check_files(cases);
}

TEST(DenseTable, HasNamesOrNone) {
  const std::string named = "a|x=5 a|y=0 b|x=-1.5 b|y=2";
  const std::string numbered = "1|1=5 1|2=0 2|1=-1.5 2|2=2";
  check_matrices({{",x,y\na,5,0\nb,-1.5,2\n", named},
                  {"who\tx\ty\r\na\t5\t0\r\nb\t-1.5\t2\r\n", named},
                  {"\"x\" \"y\"\n\"a\" 5 0\n\"b\" -1.5 2\n", named},
                  {"     x  y\na  5.0  0\nb -1.5  2\n", named},
                  {"sep=;\n;x;y;;\na;5;0;;\nb;-1,5;2;;\n;;;;\n", named},
                  {",x,y\na,5,0\nb,\"-1,5\",2", named},
                  {"# made by hand\n5.000e+00 0.000e+00\n-1.500e+00 2.000e+00\n", numbered},
                  {"5 0\n-1,5 2\n", numbered},
                  {"5,0 0,0\n-1,5 2,0\n", numbered},
                  {"5, 0\n-1.5, 2\n", numbered},
                  {"5,0,\n-1.5,2,\n", numbered},
                  {"x,y\n5,0\n-1.5,2\n", "1|x=5 1|y=0 2|x=-1.5 2|y=2"},
                  {"# x,y\n5,0\n-1.5,2\n", "1|x=5 1|y=0 2|x=-1.5 2|y=2"},
                  {"a,5,0\nb,-1.5,2\n", "a|1=5 a|2=0 b|1=-1.5 b|2=2"},
                  {"Costs in May,,\n,,\n,x,y\na,5,0\nb,-1.5,2\n", named},
                  {"Costs\n5,0\n-1.5,2\n", numbered},
                  {"a,,\nb,-1.5,2\n", "b|1=-1.5 b|2=2"},
                  {"7\n", "1|1=7"}});
}

TEST(DenseTable, KnowsTheNumbersThatADataFrameHasForNames) {
  check_matrices({{",0,1\n0,5,7\n1,6,8\n", "0|0=5 0|1=7 1|0=6 1|1=8"},
                  {",30,10\n7,5.5,7.0\n2,6.0,8.0\n", "7|30=5.5 7|10=7 2|30=6 2|10=8"},
                  {"0,1\n5.0,7.5\n", "1|0=5 1|1=7.5"},
                  {"0,5.0,7.5\n1,6.0,8.0\n", "0|1=5 0|2=7.5 1|1=6 1|2=8"},
                  {"0,5,7\n1,6,8.5\n", "!--row-names"},
                  {"id,x,y\n12,5,7\n", "12|x=5 12|y=7"},
                  {",4\n5,\n", "1|2=4 2|1=5"},
                  {"about 4,1,3\n2,0,5\n", "!--header or --no-header"},
                  {"0,1\n1,0\n", "1|1=0 1|2=1 2|1=1 2|2=0"},
                  {"0,1\n5,7\n", "!--header or --no-header"},
                  {"0,1\n5,7\n", "1|1=0 1|2=1 2|1=5 2|2=7", as_matrix(false)},
                  {",4,9\n5,7,2\n", "!--header or --no-header"},
                  {",4,9\n5,7,2\n", "5|4=7 5|9=2", as_matrix(true)},
                  {"p,q\n1,5\n2,3\n3,9\n", "!--row-names or --no-row-names"},
                  {"p,q\n1,5\n2,3\n3,9\n", "1|q=5 2|q=3 3|q=9", as_matrix({}, true)}});
}

TEST(DenseTable, ForbidsPairsWithoutANumber) {
  check_matrices({{",x,y,z\na,,NA,1\nb,inf,-Infinity,nan\nc,0,1e999,\n", "a|z=1 c|x=0"},
                  {"1\t\t3\n\t5\t6\n7\t8\t\n", "1|1=1 1|3=3 2|2=5 2|3=6 3|1=7 3|2=8"},
                  {"NA 2\n3 inf\n", "1|2=2 2|1=3"},
                  {",1.5\n2.5,\n", "1|2=1.5 2|1=2.5"}});
}

TEST(DenseTable, RefusesWhatItCouldMisread) {
  check_matrices({{"1,2,3\n4,5\n", "!g.txt:2: the row has 2 cells"},
                  {",x,y\na,1,2\nb,3,#DIV/0!\n", "!g.txt:3: cell 3 holds '#DIV/0!'"},
                  {",x,y\na,2,\"1,250\"\n", "!thousands separator"},
                  {",x,x\na,1,2\n", "!two columns are named 'x'"},
                  {",x,y\na,1,2\na,3,4\n", "!g.txt:3: two rows are named 'a'"},
                  {",x,\na,1,2\n", "!column 3 has no name"}});
}

TEST(DenseTable, TakesRowsOfAnyLength) {
  constexpr int kColumns = 20'000;
  for (const char delimiter : {',', ' '}) {
    std::string text;
    std::string expected;
    for (int cell = 0; cell < 3 * kColumns; ++cell) {
      text += fmt::format("{:.9e}{}", cell + 0.5, (cell + 1) % kColumns == 0 ? '\n' : delimiter);
      expected += fmt::format("{}{}|{}={}.5", cell == 0 ? "" : " ", cell / kColumns + 1, cell % kColumns + 1, cell);
    }
    const TempDir folder;
    EXPECT_TRUE(outcome_of({folder.write("wide", text), as_matrix()}) == expected);
  }
}

}  // namespace
}  // namespace matchstream::testing
