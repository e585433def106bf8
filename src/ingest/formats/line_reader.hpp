// The lines of a text, numbered for messages.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ingest/formats/chunks.hpp"

namespace matchstream {

/// The lines ahead, on which a format or a layout is decided.
struct Sample {
  std::string_view text;
  std::uint64_t first_line = 1;
  bool complete = false;  ///< Nothing follows it.
};

class LineReader {
 public:
  LineReader(Bytes bytes, ReadContext& context, LookUpLabels look_up = {});

  /// What is left of the current chunk. Nothing is consumed.
  Sample sample();

  /// The next line without its end, valid until the next call. Throws if it is too long.
  std::optional<std::string_view> next();
  /// Like `next`, but an overlong line comes in pieces, cut between words.
  std::optional<std::string_view> next_piece();
  [[nodiscard]] bool inside_line() const { return inside_line_; }

  /// Each turns on a fast path. Call one, at most once.
  void expect_numeric(const NumericShape& shape) { chunks_.parse_ahead(shape); }
  void expect_text(TextShape shape) { chunks_.parse_ahead(std::move(shape)); }
  /// The next lines, if that fast path takes them; else null, and it is the turn of `next`.
  NumericRows* next_numeric();
  TextRows* next_text();

  /// The number of the line given last.
  [[nodiscard]] std::uint64_t line() const { return line_; }
  [[nodiscard]] const std::string& name() const { return name_; }
  /// Each throws InputError: about the last line, another line, or the whole file.
  [[noreturn]] void fail(std::string_view problem) const { fail_at(line_, problem); }
  [[noreturn]] void fail_at(std::uint64_t line, std::string_view problem) const;
  [[noreturn]] void fail_file(std::string_view problem) const;

 private:
  bool has_text();
  template <class Rows>
  Rows* next_rows();

  std::string name_;
  Chunks chunks_;
  Chunk* chunk_;
  std::string_view rest_;
  std::uint64_t line_ = 0;
  bool inside_line_ = false;
};

}  // namespace matchstream
