// Watches the labels of a table that are not integers: for missing values, other spellings and mixed encodings.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

#include "ingest/formats/table/layout.hpp"

namespace matchstream {

class LabelChecks {
 public:
  LabelChecks(const LineReader& lines, const TableLayout& layout, EdgeSink& sink)
      : lines_(lines), layout_(layout), sink_(sink) {}

  /// The label that is meant, valid until the next call for the same `end`, which is 0 or 1.
  std::string_view checked(std::string_view text, std::size_t end, std::uint64_t line);

 private:
  void check_encoding(std::string_view text, std::uint64_t line);
  void note_spelling(std::string_view text, std::uint64_t line);

  const LineReader& lines_;
  const TableLayout& layout_;
  EdgeSink& sink_;
  std::array<std::string, 2> rewritten_;
  std::uint64_t legacy_line_ = 0;
  std::uint64_t utf8_line_ = 0;
  bool noted_spelling_ = false;
  bool noted_text_ = false;
  bool noted_abbreviation_ = false;
};

}  // namespace matchstream
