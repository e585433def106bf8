#include "verify/certificate_reader.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// Room for two of the longest labels with every byte escaped.
constexpr std::size_t kMaxLineBytes = 64 * kKiB;

/// Or the size. Fields are too short for a call of memchr to pay.
std::size_t position_of(char wanted, std::string_view text) {
  std::size_t at = 0;
  while (at < text.size() && text[at] != wanted) ++at;
  return at;
}

}  // namespace

bool CertificateReader::next_line() {
  while (!at_part_) {
    std::size_t end = buffer_.find('\n', consumed_);
    if (end == std::string::npos && !at_end_) {
      workspace_->throw_if_cancelled();
      buffer_.erase(0, std::exchange(consumed_, 0));
      const std::size_t held = buffer_.size();
      if (held > kMaxLineBytes) malformed("the next line is too long");
      buffer_.resize(held + kMaxLineBytes);
      buffer_.resize(held + file_.read_some(std::as_writable_bytes(std::span(buffer_)).subspan(held)));
      at_end_ = buffer_.size() == held;
      continue;
    }
    if (consumed_ >= buffer_.size()) return false;
    end = std::min(end, buffer_.size());
    rest_ = std::string_view(buffer_).substr(consumed_, end - consumed_);
    consumed_ = end + 1;
    if (++line_number_ == 1 && rest_.starts_with("\xEF\xBB\xBF")) rest_.remove_prefix(3);
    if (rest_.ends_with('\r')) rest_.remove_suffix(1);
    if (rest_.empty()) continue;
    separator_ = position_of('\t', rest_) != rest_.size() ? '\t' : ' ';  // Spaces serve in files typed by hand.
    has_field_ = true;
    at_part_ = has_parts_ && rest_.substr(0, position_of(separator_, rest_)) == "part";
    return !at_part_;
  }
  return false;
}

bool CertificateReader::next_part() {
  if (next_line()) malformed("this line belongs to no part");
  return std::exchange(at_part_, false) && field() == "part";
}

std::string_view CertificateReader::field() {
  if (!has_field_) malformed("a field is missing");
  const std::size_t end = position_of(separator_, rest_);
  const std::string_view text = rest_.substr(0, end);
  has_field_ = end != rest_.size();
  rest_.remove_prefix(has_field_ ? end + 1 : rest_.size());
  return text;
}

std::uint64_t CertificateReader::whole_number() {
  const std::string_view text = field();
  const std::int64_t number = canonical_integer(text).value_or(-1);
  if (number < 0) malformed(quote(text) + " is not a whole number");
  return number;
}

Int128 CertificateReader::wide_number(Int128 least, Int128 most) {
  const std::string_view text = field();
  const std::string_view digits = text.substr(text.starts_with('-') ? 1 : 0);
  const bool is_number =
      !digits.empty() && digits.size() <= 38 && digits.find_first_not_of("0123456789") == digits.npos;
  Int128 number = 0;
  for (const char digit : is_number ? digits : "") number = 10 * number + (text[0] == '-' ? '0' - digit : digit - '0');
  if (!is_number || number < least || number > most) {
    malformed(fmt::format("{} is not a whole number from {} to {}", quote(text), least, most));
  }
  return number;
}

Vertex CertificateReader::vertex_on(Side side) {
  const std::string_view text = field();
  std::optional<std::string> unescaped;
  if (position_of('\\', text) != text.size()) {
    unescaped = unescape(text);
    if (!unescaped) malformed(quote(text) + " has a stray backslash");
  }
  const std::string_view label = unescaped ? *unescaped : text;
  const std::optional<Vertex> found = labels_->find(label, side);
  if (!found) {
    const char* kind = side == Side::left ? "left " : "right ";
    throw UnknownVertex(
        at_line(fmt::format("the graph has no {}vertex {}", graph_->bipartite ? kind : "", quote(label))));
  }
  return *found;
}

Side CertificateReader::side_of_next(Side usual) {
  const std::string label = unescape(rest_.substr(0, position_of(separator_, rest_))).value_or("");
  const Side other = usual == Side::left ? Side::right : Side::left;
  return !labels_->find(label, usual) && labels_->find(label, other) ? other : usual;
}

std::pair<Vertex, Vertex> CertificateReader::pair() {
  const Side first = sides_optional_ ? side_of_next(Side::left) : Side::left;
  const Vertex u = vertex_on(first);
  return {u, vertex_on(first == Side::left ? Side::right : Side::left)};
}

Vertex CertificateReader::vertex() {
  if (sides_optional_ && position_of(separator_, rest_) == rest_.size()) return vertex_on(side_of_next(Side::left));
  const std::string_view side = graph_->bipartite ? field() : "L";
  if (side != "L" && side != "R") malformed("in a bipartite graph each label follows its side, L or R");
  const Vertex found = vertex_on(side == "L" ? Side::left : Side::right);
  expect_end_of_line();
  return found;
}

void CertificateReader::expect_end_of_line() const {
  if (has_field_) malformed("there are too many fields");
}

void CertificateReader::malformed(std::string_view why) const {
  throw InputError(fmt::format("{}, line {}: {}; give the file as 'matchstream match' wrote it, for the same graph",
                               file_.name(), line_number_, why));
}

void CertificateReader::reject(std::string_view why) const { throw Rejected(at_line(why)); }

std::string CertificateReader::at_line(std::string_view why) const {
  return fmt::format("{}, line {}: {}", file_.name(), line_number_, why);
}

}  // namespace matchstream
