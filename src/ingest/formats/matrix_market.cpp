// Matrix Market: coordinate or array; pattern, integer, real or complex; general, symmetric, skew or hermitian.
#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "ingest/formats/detect.hpp"
#include "ingest/formats/parsers.hpp"

namespace matchstream {
namespace {

class MatrixReader {
 public:
  MatrixReader(LineReader& lines, EdgeSink& sink) : lines_(lines), sink_(sink) {}

  void read() {
    read_size(read_comments());
    const bool bipartite = (rows_ != columns_ && !sink_.options().no_bipartite) || sink_.options().bipartite;
    check_vertex_count(lines_.name(), std::max(rows_, columns_));
    if (bipartite) check_vertex_count(lines_.name(), rows_ + columns_);
    if (symmetric_ && rows_ != columns_) lines_.fail("the banner says symmetric, but the matrix is not square");
    if (rows_ != columns_ && bipartite)
      sink_.note("The matrix is rectangular, so its rows are matched to its columns.");
    mirrored_ = symmetric_ && bipartite;
    weighted_ = wants_weights(sink_, values_ > 0);
    sink_.begin({.weighted = weighted_, .bipartite = bipartite, .matrix = true});
    sink_.declare(rows_, columns_);
    check_entry_count(lines_, dense_ ? read_array() : read_coordinates(), entries_, "entries");
  }

 private:
  /// Returns the size line.
  std::string_view read_comments() {
    while (const auto line = lines_.next()) {
      const std::string_view text = trimmed(*line);
      if (const auto banner = matrix_market_banner(text); banner && !has_banner_) {
        read_banner(*banner);
      } else if (!holds_nothing(text)) {
        return text;
      }
    }
    lines_.fail_file("the file ends before the matrix's size line");
  }

  static bool holds_nothing(std::string_view text) { return trimmed(text).empty() || is_comment(text); }

  void read_banner(const std::string& banner) {
    has_banner_ = true;
    for (const std::string_view word : words_of(banner)) {
      if (word == "vector") lines_.fail("this is a vector, not a matrix, so it has no edges");
      if (word == "array") {
        dense_ = true;
      } else if (word == "pattern") {
        values_ = 0;
      } else if (word == "complex") {
        values_ = 2;
      } else if (is_one_of(word, "symmetric hermitian skew-symmetric skew")) {
        symmetric_ = true;
        skew_ = skew_ || word.starts_with("skew");
      } else if (!is_one_of(word,
                            "matrix graph coordinate real double float integer unsigned-integer general "
                            "unsymmetric asymmetric")) {
        lines_.fail(fmt::format("the Matrix Market banner has the unknown word {}", quote(word)));
      }
    }
    if (dense_ && values_ == 0) lines_.fail("an array cannot be a pattern; correct the banner");
  }

  void read_size(std::string_view line) {
    const auto size = parse_counts(line);
    if (size.size() != (dense_ ? 2 : 3)) {
      lines_.fail(
          fmt::format("expected the size line, \"rows columns{}\", and found {}; `format=edgelist` reads "
                      "entries that have none",
                      dense_ ? "" : " entries", quote(line)));
    }
    rows_ = size[0];
    columns_ = size[1];
    entries_ = !dense_ ? size[2] : !symmetric_ ? rows_ * columns_ : rows_ * (skew_ ? rows_ - 1 : rows_ + 1) / 2;
    if (!has_banner_) {
      sink_.note("There is no Matrix Market banner; the first line was read as the size of a general matrix.");
      std::string_view ahead = lines_.sample().text;
      values_ = words_of(take_data_line(ahead)).size() > 2 ? 1 : 0;
    }
  }

  double read_value(std::string_view& line) {
    const double real = read_weight(lines_, take_word(line), sink_);
    if (values_ == 1) return real;
    const double modulus = std::hypot(real, read_weight(lines_, take_word(line), sink_));
    if (!std::isfinite(modulus)) lines_.fail(fmt::format("the modulus is too large; {}", kWithoutWeights));
    return modulus;
  }

  void expect_end(std::string_view rest) const {
    if (holds_nothing(rest)) return;
    lines_.fail(fmt::format("{} follows the entry, which the banner does not allow; {}", quote(trimmed(rest)),
                            kWithoutWeights));
  }

  void add(std::int64_t row, std::int64_t column, double value) {
    const double opposite = skew_ && values_ == 1 && std::isfinite(value) ? -value : value;
    // As one edge, an entry and its mirror image have the heavier of their weights, or the lighter.
    const bool lighter = sink_.options().repeats == Repeats::min;
    sink_.add(row, column, mirrored_ ? value : lighter ? std::min(value, opposite) : std::max(value, opposite));
    if (mirrored_ && row != column) sink_.add(column, row, opposite);
  }

  std::uint64_t read_coordinates() {
    const bool ignores_values = !weighted_ && !sink_.options().columns.empty();
    if (values_ < 2 || !weighted_) {
      lines_.expect_numeric({.weighted = weighted_,
                             .ignored_columns = ignores_values ? kMaxColumns : 0,
                             .min_label = 1,
                             .max_u = rows_,
                             .max_v = columns_});
    }
    std::uint64_t found = 0;
    while (true) {
      if (NumericRows* const rows = lines_.next_numeric()) {
        found += rows->size;
        if (!mirrored_ && !skew_) {
          sink_.add(*rows);
        } else {
          for (std::size_t i = 0; i < rows->size; ++i) add(rows->u[i], rows->v[i], rows->weight[i]);
        }
        continue;
      }
      auto line = lines_.next();
      if (!line) return found;
      if (holds_nothing(*line)) continue;
      const std::int64_t row = read_vertex(lines_, take_word(*line), rows_);
      const std::int64_t column = read_vertex(lines_, take_word(*line), columns_);
      add(row, column, weighted_ ? read_value(*line) : 1);
      if (!ignores_values) expect_end(*line);
      ++found;
    }
  }

  /// Column by column; of a symmetric matrix, the lower triangle.
  std::uint64_t read_array() {
    sink_.note("The matrix is dense, so its zeros are not edges.");
    const auto first_row = [&](std::int64_t column) { return !symmetric_ ? 1 : skew_ ? column + 1 : column; };
    std::int64_t column = 1;
    std::int64_t row = first_row(column);
    std::uint64_t found = 0;
    while (auto line = lines_.next()) {
      while (!holds_nothing(*line)) {
        const double value = weighted_ ? read_value(*line) : read_presence(*line);
        if (++found > entries_) continue;
        if (value != 0) add(row, column, value);
        if (static_cast<std::uint64_t>(++row) > rows_) row = first_row(++column);
      }
    }
    return found;
  }

  /// 1 for any number but zero, finite or not.
  double read_presence(std::string_view& line) const {
    bool present = false;
    for (int part = 0; part < values_; ++part) {
      const std::string_view word = take_word(line);
      const auto number = parse_weight(word);
      if (!number) lines_.fail(fmt::format("expected a number, and found {}", quote(word)));
      present = present || *number != 0;
    }
    return present ? 1 : 0;
  }

  LineReader& lines_;
  EdgeSink& sink_;
  bool has_banner_ = false;
  bool dense_ = false;
  bool symmetric_ = false;
  bool skew_ = false;
  int values_ = 1;  // Numbers per entry.
  std::uint64_t rows_ = 0;
  std::uint64_t columns_ = 0;
  std::uint64_t entries_ = 0;
  bool mirrored_ = false;
  bool weighted_ = false;
};

}  // namespace

void read_matrix_market(LineReader& lines, EdgeSink& sink) { MatrixReader(lines, sink).read(); }

}  // namespace matchstream
