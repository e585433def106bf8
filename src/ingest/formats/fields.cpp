// Splits lines and reads numbers, whatever the locale.
#include "ingest/formats/fields.hpp"

#include <fast_float/fast_float.h>

#include <algorithm>
#include <charconv>

#include "core/text.hpp"

namespace matchstream {
namespace {

/// The quote that closes the one at `open`.
std::size_t closing_quote(std::string_view line, std::size_t open) {
  std::size_t at = line.find('"', open + 1);
  while (at != kNone && at + 1 < line.size() && line[at + 1] == '"') at = line.find('"', at + 2);
  return at;
}

}  // namespace

std::string_view trimmed(std::string_view text) {
  while (!text.empty() && is_blank(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_blank(text.back())) text.remove_suffix(1);
  return text;
}

bool is_comment(std::string_view line) {
  line = trimmed(line);
  return line.starts_with('%') || line.starts_with('#');
}

std::string lowercase(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  return lower;
}

bool is_one_of(std::string_view word, std::string_view words) {
  if (word.empty() || word.find(' ') != kNone) return false;
  for (std::size_t at = words.find(word); at != kNone; at = words.find(word, at + 1)) {
    const std::size_t end = at + word.size();
    if ((at == 0 || words[at - 1] == ' ') && (end == words.size() || words[end] == ' ')) return true;
  }
  return false;
}

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

std::string_view take_data_line(std::string_view& text) {
  while (!text.empty()) {
    const std::string_view line = trimmed(take_line(text));
    if (!line.empty() && !is_comment(line)) return line;
  }
  return {};
}

std::string_view take_word(std::string_view& text) {
  std::size_t begin = 0;
  while (begin < text.size() && is_blank(text[begin])) ++begin;
  std::size_t end = begin;
  while (end < text.size() && !is_blank(text[end])) ++end;
  const std::string_view word = text.substr(begin, end - begin);
  text.remove_prefix(end);
  return word;
}

std::vector<std::string_view> words_of(std::string_view line) {
  std::vector<std::string_view> words;
  for (auto word = take_word(line); !word.empty() && words.size() < kMaxColumns; word = take_word(line)) {
    words.push_back(word);
  }
  return words;
}

std::vector<std::string> words_in_name(std::string_view name) {
  const auto is_capital = [](char c) { return c >= 'A' && c <= 'Z'; };
  const auto is_small = [](char c) { return (c >= 'a' && c <= 'z') || (c & 0x80) != 0; };
  std::vector<std::string> words;
  char last = ' ';
  for (const char c : name) {
    const bool continues = is_digit(c) ? is_digit(last) : is_capital(last) || (is_small(last) && is_small(c));
    if (is_digit(c) || is_capital(c) || is_small(c)) {
      if (!continues) words.emplace_back();
      words.back() += lowercase({&c, 1});
    }
    last = c;
  }
  return words;
}

std::optional<std::uint64_t> parse_count(std::string_view text) {
  std::uint64_t count = UINT64_MAX;
  const char* const end = std::from_chars(text.data(), text.data() + text.size(), count).ptr;
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  return count;
}

std::vector<std::uint64_t> parse_counts(std::string_view line) {
  std::vector<std::uint64_t> counts;
  for (const std::string_view word : words_of(line)) {
    const auto count = parse_count(word);
    if (!count) return {};
    counts.push_back(*count);
  }
  return counts;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  double number = 0;
  const char* const end = fast_float::from_chars(text.data(), text.data() + text.size(), number).ptr;
  if (text.empty() || end != text.data() + text.size()) return std::nullopt;
  return number;
}

bool is_other_spelling(std::string_view label) {
  if (label.empty() || !is_digit(label.back()) || label[0] > '9') return false;
  const std::string_view digits = label.substr(label[0] == '-' ? 1 : 0);
  if (is_digits(digits)) return digits[0] == '0' && label.size() > 1;
  return parse_number(label).has_value();
}

std::optional<double> parse_weight(std::string_view text) {
  if (const auto number = parse_number(text)) return number;
  if ((text.starts_with("np.float") || text.starts_with("np.int") || text.starts_with("np.uint")) &&
      text.ends_with(')')) {
    text.remove_suffix(1);
    return parse_number(text.substr(text.find('(') + 1));
  }
  // Without a point or a sign, "1d3" is more likely a hexadecimal name.
  const std::size_t letter = text.find_first_of("dD");
  if (letter == kNone || text.find_first_of(".+-", 1) == kNone) return std::nullopt;
  std::string plain(text);
  plain[letter] = 'e';
  return parse_number(plain);
}

std::size_t closing_bracket(std::string_view text, std::size_t open) {
  int depth = 0;
  for (std::size_t at = open; at < text.size(); ++at) {
    const char c = text[at];
    if (c == '\'' || c == '"') {
      for (++at; at < text.size() && text[at] != c;) at += text[at] == '\\' ? 2 : 1;
    } else if (c == '(' || c == '[' || c == '{') {
      ++depth;
    } else if ((c == ')' || c == ']' || c == '}') && --depth == 0) {
      return at;
    }
  }
  return kNone;
}

std::string_view Row::without_doubled_quotes(std::string_view field) {
  if (field.find('"') == kNone) return field;
  const std::size_t begin = unquoted_.size();
  for (std::size_t i = 0; i < field.size(); i += field[i] == '"' ? 2 : 1) unquoted_ += field[i];
  return std::string_view(unquoted_).substr(begin);
}

bool Row::split(std::string_view line, char delimiter) {
  fields_.clear();
  unquoted_.clear();
  if (unquoted_.capacity() < line.size()) unquoted_.reserve(line.size());  // So that no field moves.
  const bool by_blanks = delimiter == kBlanks;
  const auto separates = [&](std::size_t at) {
    if (delimiter == kTwoColons) return at == line.size() || line.substr(at).starts_with("::");
    return at == line.size() || (by_blanks ? is_blank(line[at]) : line[at] == delimiter);
  };
  const auto skip_padding = [&](std::size_t at) {
    while (at < line.size() && is_blank(line[at]) && (by_blanks || line[at] != delimiter)) ++at;
    return at;
  };

  bool closed = true;
  bool brackets_close = true;
  for (std::size_t at = 0; at <= line.size() && fields_.size() < most_; at += delimiter == kTwoColons ? 2 : 1) {
    const std::size_t begin = at = skip_padding(at);
    if (by_blanks && at == line.size()) break;
    if (at < line.size() && line[at] == '"') {
      const std::size_t close = closing_quote(line, at);
      if (close == kNone) {
        closed = closed && by_blanks;
      } else if (const std::size_t after = by_blanks ? close + 1 : skip_padding(close + 1); separates(after)) {
        fields_.push_back(without_doubled_quotes(line.substr(begin + 1, close - begin - 1)));
        at = after;
        continue;
      }
      // Quotes that do not enclose the whole field belong to it.
    } else if (brackets_close && at < line.size() && (line[at] == '(' || line[at] == '{') && !separates(at + 1)) {
      const std::size_t close = closing_bracket(line, at);
      brackets_close = close != kNone;  // Or each of many would be followed to the end of the line.
      const bool is_field = brackets_close && separates(by_blanks ? close + 1 : skip_padding(close + 1));
      const bool is_whole_row = is_field && fields_.empty() && trimmed(line.substr(close + 1)).empty();
      if (is_field && !is_whole_row && line.substr(at, close - at).find_first_of(",:") != kNone) at = close;
    }
    while (!separates(at)) ++at;
    fields_.push_back(trimmed(line.substr(begin, at - begin)));
  }
  cells_ = fields_.size();
  while (!fields_.empty() && fields_.back().empty()) fields_.pop_back();
  return closed;
}

}  // namespace matchstream
