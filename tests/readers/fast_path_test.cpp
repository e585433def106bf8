// The numeric kernels and the threads must not change what a file means.

#include <fmt/format.h>

#include "core/random.hpp"
#include "ingest/formats/numeric_rows.hpp"
#include "readers/reading.hpp"

namespace matchstream::testing {
namespace {

/// Draws pieces of rows.
class RowDice {
 public:
  std::uint64_t below(std::uint64_t bound) { return scale(hash(7, ++draws_), bound); }
  std::string one_of(const std::vector<std::string>& choices) { return choices[below(choices.size())]; }
  std::string digits(std::size_t most) {
    std::string text(1 + below(most), '0');
    for (char& digit : text) digit = static_cast<char>('0' + below(10));
    return text;
  }

 private:
  std::uint64_t draws_ = 0;
};

TEST(NumericRows, BothKernelsTakeExactlyThePlainRows) {
  RowDice dice;
  Account account("test", kMiB);
  NumericRows rows(account, 4);
  int taken = 0;
  for (int trial = 0; trial < 20'000; ++trial) {
    const std::string u = dice.digits(21) + (dice.below(20) == 0 ? dice.one_of({"/", ":", "\xB1", ".0", "e1"}) : "");
    const std::string v = dice.digits(21) + (dice.below(20) == 0 ? dice.one_of({"/", ":", "\xB1", ".0", "-"}) : "");
    const std::string weight = dice.one_of({"", "-"}) + dice.digits(9) + dice.one_of({"", "", ".25", "e-3", "x"});
    const NumericShape shape{.delimiter = dice.below(2) == 0 ? ',' : kBlanks, .weighted = dice.below(2) == 0};
    const std::string gap = shape.delimiter == ',' ? dice.one_of({",", ",", " , "}) : dice.one_of({" ", "\t", "  "});
    std::string line = u;
    (line += gap) += v;
    if (shape.weighted) (line += gap) += weight;
    line += dice.one_of({"\n", "\r\n", " \n"});
    const bool plain = canonical_integer(u) && canonical_integer(v) && !(shape.weighted && weight.ends_with('x'));
    const std::string padded = line + std::string(kTextPadding, '7');

    for (const auto kernel : {parse_numeric_rows, parse_numeric_rows_portable}) {
      kernel(std::string_view(padded).substr(0, line.size()), shape, rows);
      ASSERT_EQ(rows.size, plain ? 1U : 0U) << line;
      ASSERT_EQ(rows.bytes, plain ? line.size() : 0) << line;
      if (!plain) continue;
      ++taken;
      ASSERT_EQ(rows.u[0], std::stoll(u)) << line;
      ASSERT_EQ(rows.v[0], std::stoll(v)) << line;
      ASSERT_TRUE(!shape.weighted || rows.weight[0] == std::stod(weight)) << line;
    }
  }
  EXPECT_GT(taken, 10'000);
}

TEST(TextRows, MeanWhatTheSlowPathReads) {
  RowDice dice;
  const TempDir folder;
  const std::vector<std::string> odd = {
      "\"a b\"", "\"a,b\"",  "\"a\"\"b\"", " a",   "a ",   "a b",    "#a", "\\N",  "",   "007",  "1e+05", "-3",
      "(a, b)",  "Zo\u00EB", "Zo\xEB",     "from", "a\"b", "\"a\"b", "//", "a\tb", "NA", "\"\"", "-inf",  "1,5"};
  int read = 0;
  for (int trial = 0; trial < 1500; ++trial) {
    const std::string gap = dice.one_of({",", " ", "\t", ";"});
    const std::string prefix = dice.one_of({"n", "-9"});
    const auto row_of = [&](bool plain) {
      const auto field = [&](const std::string& usual) {
        return plain || dice.below(4) != 0 ? usual : dice.one_of(odd);
      };
      const std::array fields{field(prefix + "1"), field(prefix + "2"), field("2.5")};
      return fmt::format("{}{}", fmt::join(fields, gap),
                         plain ? "\n" : dice.one_of({"\n", "\n", "\r\n", gap + "\n", gap + "x\n"}));
    };
    std::string text = fmt::format("from{0}to{0}weight\n", gap);
    for (int row = 0; row < 43; ++row) text += row_of(row < 40);
    // The fast path declines every row that starts with a byte-order mark.
    std::string marked;
    for (std::string_view rest = text; !rest.empty();) marked.append("\xEF\xBB\xBF").append(take_line(rest)) += '\n';
    const std::string outcome = outcome_of(folder.write("g", text));
    ASSERT_EQ(outcome, outcome_of(folder.write("g", marked))) << text;
    if (outcome.starts_with("error")) continue;
    ++read;
    ASSERT_EQ(notes_on(text), notes_on(marked)) << text;
  }
  EXPECT_GT(read, 150);
}

TEST(Chunks, ThreadsKeepTheOrderAndTheLineNumbers) {
  RowDice dice;
  std::string text = "from,to,weight\n";
  std::string expected;
  std::uint64_t lines = 1;
  for (int row = 0; row < 70'000; ++row) {
    const bool odd = row > 5000 && row % 20'000 < 12'000 && dice.below(40) == 0;
    const std::string u = odd ? dice.one_of({"x", "-4", "007", "a\nb"}) : std::to_string(dice.below(100'000));
    const std::string v = std::to_string(dice.below(100'000));
    const std::string weight = std::to_string(dice.below(100));
    text.append(odd ? std::string("\"").append(u).append("\"") : u).append(",").append(v).append(",").append(weight);
    text += dice.one_of({"\n", "\r\n", "\r"});
    if (odd) text += "# remark\n";
    lines += 1 + (odd ? 1 : 0) + (u == "a\nb" ? 1 : 0);
    expected.append(row == 0 ? "" : " ").append(u).append("~").append(v).append("=").append(weight);
  }
  const TempDir folder;
  const auto file = folder.write("g.csv", text);
  for (const unsigned threads : {1U, 2U, 8U}) {
    EXPECT_TRUE(read_input(file, {.threads = threads}).edges == expected) << threads;
  }
  EXPECT_THAT(outcome_of(folder.write("g.csv", text + "1,2,oops\n" + text)),
              is_refusal("g.csv:" + std::to_string(lines + 1) + ": the weight 'oops'"));
}

TEST(Chunks, TextNeedsUnderFourMebibytes) {
  const TempDir folder;
  Workspace workspace({.threads = 64});
  std::size_t edges = 0;
  std::string text;
  while (text.size() < kMiB) text += "1 2\n";
  read_edges(folder.write("g.txt", text), workspace, workspace.memory(),
             [&](const RawEdges& batch) { edges += batch.size(); });
  EXPECT_EQ(edges, kMiB / 4);
  EXPECT_LT(workspace.memory().peak(), 4 * kMiB);
}

}  // namespace
}  // namespace matchstream::testing
