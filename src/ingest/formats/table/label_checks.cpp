#include "ingest/formats/table/label_checks.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/text.hpp"
#include "core/utf8.hpp"
#include "ingest/bytes/encoding.hpp"

namespace matchstream {

std::string_view LabelChecks::checked(std::string_view text, std::size_t end, std::uint64_t line) {
  if (std::ranges::any_of(text, [](char c) { return static_cast<signed char>(c) <= 0; })) {
    if (text.find('\0') != kNone)
      lines_.fail_at(line, "the row holds a NUL byte; the file may be damaged, or not text");
    check_encoding(text, line);
  }
  const bool among_numbers = layout_.numeric_labels[end];
  if (sink_.options().format.empty() && (among_numbers || text[0] == '#' || text == "\\N")) {
    if (is_missing_label(text) || (layout_.integer_labels && lowercase(text) == "total")) {
      lines_.fail_at(
          line,
          fmt::format(
              "'{}' stands for a missing value or a total; delete the row, or give `format=csv` if it is a vertex",
              text));
    }
    if (const auto number = abbreviated_integer(text)) {
      if (!std::exchange(noted_abbreviation_, true)) {
        sink_.note(fmt::format("Labels such as {} on line {} are read as integers: {}.", quote(text), line, *number));
      }
      return rewritten_[end] = std::to_string(*number);
    }
    if (text.find("E+") != kNone && parse_number(text)) {
      lines_.fail_at(line, fmt::format("{} is an id that a spreadsheet has rounded; export the column as text, or give "
                                       "`format=csv` if it is a vertex",
                                       quote(text)));
    }
  }
  note_spelling(text, line);
  return text;
}

/// Any one code page keeps different names apart and equal names equal. Two in one file do not.
void LabelChecks::check_encoding(std::string_view text, std::uint64_t line) {
  if (legacy_line_ == 0 && !is_utf8(text)) {
    legacy_line_ = line;
    sink_.note(fmt::format(
        "Line {} is in a code page other than UTF-8. Labels keep their bytes, unless `encoding` names it.", line));
  }
  if (utf8_line_ == 0 && has_utf8_accent(text)) utf8_line_ = line;
  if (legacy_line_ != 0 && utf8_line_ != 0 && sink_.options().format.empty()) {
    lines_.fail_at(legacy_line_,
                   fmt::format("a label is not UTF-8, though line {} is, so one name could become two vertices; save "
                               "the file in one encoding, or give `format=csv` to compare the bytes",
                               utf8_line_));
  }
}

void LabelChecks::note_spelling(std::string_view text, std::uint64_t line) {
  if (!noted_spelling_ && is_other_spelling(text)) {
    sink_.note(fmt::format(
        "Labels are compared as written: {} on line {} is not the same vertex as another spelling of that number.",
        quote(text), line));
    noted_spelling_ = noted_text_ = true;
  } else if (layout_.integer_labels && !is_digits(text) && !std::exchange(noted_text_, true)) {
    sink_.note(fmt::format("The labels are numbers at first, and text from line {}: {}.", line, quote(text)));
  }
}

}  // namespace matchstream
