// Walks through the chunks, by single lines or by runs of rows that a fast path takes.
#include "ingest/formats/line_reader.hpp"

#include <fmt/core.h>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

LineReader::LineReader(Bytes bytes, ReadContext& context, LookUpLabels look_up)
    : name_(bytes->name()),
      chunks_(std::move(bytes), context, std::move(look_up)),
      chunk_(&chunks_.next()),
      rest_(chunk_->text) {}

bool LineReader::has_text() {
  while (rest_.empty() && !chunk_->last) {
    chunk_ = &chunks_.next();
    rest_ = chunk_->text;
  }
  return !rest_.empty();
}

Sample LineReader::sample() {
  has_text();
  return {.text = rest_, .first_line = line_ + 1, .complete = chunk_->last};
}

std::optional<std::string_view> LineReader::next_piece() {
  if (!has_text()) return std::nullopt;
  if (!inside_line_) ++line_;
  inside_line_ = !rest_.ends_with('\n');
  return take_line(rest_);
}

std::optional<std::string_view> LineReader::next() {
  const auto line = next_piece();
  if (inside_line_) fail(fmt::format("the line is longer than the limit of {}", format_bytes(kMaxLineBytes)));
  return line;
}

template <class Rows>
Rows* LineReader::next_rows() {
  if (!std::holds_alternative<Rows>(chunk_->rows) || !has_text() || !rest_.ends_with('\n')) return nullptr;
  if (!chunk_->parsed || rest_.size() != chunk_->text.size()) chunk_->parse(rest_, chunks_.shape(), {});
  Rows& rows = std::get<Rows>(chunk_->rows);
  rest_.remove_prefix(rows.bytes);
  line_ += rows.size;
  return rows.size == 0 ? nullptr : &rows;
}

NumericRows* LineReader::next_numeric() { return next_rows<NumericRows>(); }
TextRows* LineReader::next_text() { return next_rows<TextRows>(); }

void LineReader::fail_at(std::uint64_t line, std::string_view problem) const {
  throw InputError(fmt::format("{}:{}: {}", name_, line, problem));
}

void LineReader::fail_file(std::string_view problem) const { throw InputError(fmt::format("{}: {}", name_, problem)); }

}  // namespace matchstream
