// The pieces of a line of text: fields, words and numbers.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace matchstream {

inline constexpr auto kNone = std::string_view::npos;

inline constexpr std::size_t kMaxColumns = 4096;
/// As a delimiter: any run of spaces and tabs.
inline constexpr char kBlanks = ' ';
/// As a delimiter: "::".
inline constexpr char kTwoColons = '\xFF';

inline bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

std::string_view trimmed(std::string_view text);
/// Whether a line starts with % or #.
bool is_comment(std::string_view line);
std::string lowercase(std::string_view text);
/// Whether `word` is among the space-separated `words`.
bool is_one_of(std::string_view word, std::string_view words);
/// Removes the first line from `text`, and returns it without its end.
std::string_view take_line(std::string_view& text);
/// Removes the lines up to the first that is neither empty nor a comment, and returns that one, trimmed.
std::string_view take_data_line(std::string_view& text);
/// Removes the first blank-separated word from `text`, and returns it; empty if none is left.
std::string_view take_word(std::string_view& text);
/// The first `kMaxColumns` words.
std::vector<std::string_view> words_of(std::string_view line);

/// In lower case, cut at signs, digits and capitals: "from", "node", "id" and "2" for "fromNode_ID2".
std::vector<std::string> words_in_name(std::string_view name);

/// Digits only. A number too large for 64 bits gives the largest that is not.
std::optional<std::uint64_t> parse_count(std::string_view text);
/// All of a line's words as counts; none if any word is something else.
std::vector<std::uint64_t> parse_counts(std::string_view line);
/// A decimal number, which may be NaN or infinite.
std::optional<double> parse_number(std::string_view text);

/// A number that has a plainer spelling, such as "007" or "7.0". Digits too many for an integer have none.
bool is_other_spelling(std::string_view label);
/// A number, also as Fortran and NumPy print one: "1.0D+03", "np.float64(2.5)".
std::optional<double> parse_weight(std::string_view text);

/// The bracket that closes the one at `open`, or `kNone`. Those in quotes do not count.
std::size_t closing_bracket(std::string_view text, std::size_t open);

/// One row of a table, split as RFC 4180 says, with the blanks around each field dropped.
/// A tuple or a dictionary, as Python prints them, is one field.
class Row {
 public:
  /// Fields past `most` are dropped.
  explicit Row(std::size_t most = kMaxColumns) : most_(most) {}

  /// Returns false if a quoted field is still open at the end. The fields last until the next call.
  bool split(std::string_view line, char delimiter);

  /// Empty past the end.
  std::string_view operator[](std::size_t column) const { return column < fields_.size() ? fields_[column] : ""; }
  /// The number of fields up to the last that is not empty.
  [[nodiscard]] std::size_t size() const { return fields_.size(); }
  /// The number of fields, empty ones included.
  [[nodiscard]] std::size_t cells() const { return cells_; }
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }

 private:
  std::string_view without_doubled_quotes(std::string_view field);

  std::size_t most_;
  std::vector<std::string_view> fields_;
  std::size_t cells_ = 0;
  std::string unquoted_;
};

}  // namespace matchstream
