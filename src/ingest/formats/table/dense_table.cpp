// A dense table of rows against columns, as spreadsheets, pandas and NumPy write it. It is read row by row.
#include <fmt/core.h>

#include <cmath>
#include <unordered_set>

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "ingest/formats/parsers.hpp"
#include "ingest/formats/table/delimiter.hpp"
#include "ingest/formats/table/dense_layout.hpp"
#include "ingest/formats/table/long_lines.hpp"
#include "ingest/formats/table/number_style.hpp"
#include "ingest/formats/table/sample.hpp"
#include "matchstream/error.hpp"
#include "stream/layout.hpp"

namespace matchstream {
namespace {

/// The layout is decided on so many rows, or on three if they are long.
constexpr std::size_t kTopRows = 16;
constexpr std::size_t kTopBytes = 128 * kKiB;
/// Names are watched for repeats by their hashes, as long as there is memory for that.
constexpr std::uint64_t kBytesPerName = 48;

class DenseReader {
 public:
  DenseReader(LineReader& lines, ReadContext& context, EdgeSink& sink)
      : lines_(lines), long_lines_(lines, context), context_(context), sink_(sink) {}

  void read() {
    if (!sink_.options().columns.empty()) throw UsageError("a matrix has no columns to choose; leave out `columns`");
    sink_.begin({.weighted = true, .bipartite = true, .matrix = true});
    layout_.delimiter = delimiter_named(sink_.options().delimiter);
    std::vector<std::string> top;
    std::vector<std::uint64_t> numbers;
    for (std::size_t bytes = 0; top.size() < (bytes < kTopBytes ? kTopRows : 3); bytes += top.back().size()) {
      const std::optional<std::string_view> line = next_row();
      if (!line) break;
      top.emplace_back(*line);
      numbers.push_back(lines_.line());
    }
    if (top.empty()) return;
    start(top);
    if (layout_.titles != 0)
      sink_.note(fmt::format("The text up to line {} was skipped as a title.", numbers[layout_.titles - 1]));
    for (std::size_t i = layout_.titles; i < top.size(); ++i) take(top[i], numbers[i]);
    top = {};
    while (const auto line = next_row()) take(*line, lines_.line());
    finish();
  }

 private:
  std::optional<std::string_view> next_row() {
    while (const auto line = long_lines_.next()) {
      if (lines_.line() == 1 && line->starts_with("sep=") && line->size() >= 5 && trimmed(line->substr(5)).empty()) {
        if (layout_.delimiter == 0) layout_.delimiter = (*line)[4];
      } else if (line->starts_with("# ") && !has_rows_) {
        last_comment_ = line->substr(2);
      } else if (kind_of_line(*line) != LineKind::comment ||
                 (trimmed(*line).empty() && line->find('\t') != kNone && has_rows_)) {
        has_rows_ = true;
        return line;
      }
    }
    return std::nullopt;
  }

  void start(const std::vector<std::string>& top) {
    layout_ = find_dense_layout(top, layout_.delimiter, sink_.options(), lines_);
    // NumPy writes its header as a comment.
    row_.split(last_comment_, layout_.delimiter);
    if (row_.size() == layout_.cells &&
        (sink_.options().header == true ||
         (layout_.delimiter != kBlanks && layout_.cells > 1 && !layout_.header && !sink_.options().header))) {
      ReadOptions below = sink_.options();
      below.header = false;
      layout_ = find_dense_layout(top, layout_.delimiter, below, lines_);
      read_names(1);
    }
    used_.resize(layout_.cells);
    if (layout_.numbers.decimal_mark == ',') sink_.note(std::string(kDecimalCommaNote));
  }

  void take(std::string_view line, std::uint64_t number) {
    if (!row_.split(line, layout_.delimiter)) lines_.fail_at(number, "a quote is not closed in its row");
    if (std::exchange(layout_.header, false)) return read_names(number);
    if (row_.size() == 0 && (layout_.row_names || row_.cells() != layout_.cells)) return;
    if (row_.cells() < layout_.cells || row_.size() > layout_.cells) {
      lines_.fail_at(number,
                     fmt::format("the row has {} cells, and the table {}; write NA for a pair that is not allowed",
                                 row_.cells(), layout_.cells));
    }
    ++rows_;
    const std::string name = layout_.row_names ? checked_name(row_[0], "row", number) : std::to_string(rows_);
    const std::optional<std::int64_t> whole_name = canonical_integer(name);
    bool any = false;
    for (std::size_t i = first_cell(); i < row_.size(); ++i) {
      width_ = std::max(width_, row_[i].empty() ? 0 : i + 1);
      const std::optional<double> weight = read_cell(i, number);
      if (!weight) continue;
      if (!names_.empty() && names_[i].empty())
        lines_.fail_at(number, fmt::format("column {} has no name; give it one", i + 1));
      used_[i] = any = true;
      if (sink_.drops(*weight)) continue;
      if (names_.empty() && whole_name) {
        sink_.add(*whole_name, static_cast<std::int64_t>(i + 1 - first_cell()), *weight);
      } else {
        sink_.add(name, column_name(i), *weight);
      }
    }
    if (!any) sink_.add_alone(name, false);
    if (sink_.drops(0)) sink_.mention(std::string_view(name), false);
  }

  [[nodiscard]] std::size_t first_cell() const { return layout_.row_names ? 1 : 0; }
  [[nodiscard]] std::string column_name(std::size_t i) const {
    return names_.empty() ? std::to_string(i + 1 - first_cell()) : names_[i];
  }

  void read_names(std::uint64_t number) {
    sink_.reading().header = true;
    names_.resize(layout_.cells);
    const std::size_t missing_corner = layout_.cells - std::min(layout_.cells, row_.cells());
    for (std::size_t i = first_cell(); i < layout_.cells; ++i) {
      if (!row_[i - missing_corner].empty()) names_[i] = checked_name(row_[i - missing_corner], "column", number);
    }
    seen_names_.clear();
  }

  std::string checked_name(std::string_view name, std::string_view kind, std::uint64_t number) {
    if (name.empty() || name.size() > kMaxLabelBytes) {
      lines_.fail_at(number, fmt::format("a {} needs a name of 1 to {} bytes", kind, kMaxLabelBytes));
    }
    const std::uint64_t hash = checksum(std::as_bytes(std::span(name)));
    if (seen_names_.contains(hash)) {
      lines_.fail_at(number, fmt::format("two {}s are named {}; rename one", kind, quote(name)));
    }
    constexpr std::size_t kNamesPerCharge = 1024;
    if (seen_names_.size() == kNamesPerCharge * charges_.size() && context_.memory.available() > kMiB) {
      charges_.emplace_back(context_.memory, kNamesPerCharge * kBytesPerName);
    }
    if (seen_names_.size() < kNamesPerCharge * charges_.size()) seen_names_.insert(hash);
    return std::string(name);
  }

  std::optional<double> read_cell(std::size_t i, std::uint64_t number) {
    if (forbids_pair(row_[i])) return std::nullopt;
    const std::optional<std::string_view> plain = plain_number(row_[i], layout_.numbers, buffer_);
    const std::optional<double> weight = plain ? parse_weight(*plain) : std::nullopt;
    if (!weight) {
      lines_.fail_at(
          number,
          fmt::format("cell {} holds {}, which {}", i + 1, quote(row_[i]),
                      plain
                          ? "is not a plain number; write NA for a pair that is not allowed, or give `header=true` or "
                            "`row_names=true` if it is a name"
                          : "may have a decimal mark or a thousands separator; save the numbers without separators"));
    }
    if (!std::isfinite(*weight)) return std::nullopt;
    return std::abs(*weight) < 0x1p53 ? *weight : read_weight(lines_, *plain, sink_);
  }

  // An empty column without a name is a delimiter at the end of each row.
  void finish() {
    std::uint64_t columns = 0;
    for (std::size_t i = first_cell(); i < layout_.cells; ++i) {
      if (names_.empty() ? i >= width_ && i + 1 == layout_.cells : names_[i].empty()) continue;
      ++columns;
      if (!used_[i]) sink_.add_alone(column_name(i), true);
      if (sink_.drops(0)) sink_.mention(std::string_view(column_name(i)), true);
    }
    sink_.note(fmt::format("{} rows, {}, stand against {} columns, {}.", format_count(rows_),
                           layout_.row_names ? "named by their first cells" : "numbered from 1", format_count(columns),
                           names_.empty() ? "numbered from 1" : "named by the header"));
  }

  LineReader& lines_;
  LongLines long_lines_;
  ReadContext& context_;
  EdgeSink& sink_;
  DenseLayout layout_{.delimiter = 0};
  std::string last_comment_;
  bool has_rows_ = false;
  Row row_{SIZE_MAX};
  std::vector<std::string> names_;  // By cell; empty without a header.
  std::vector<bool> used_;
  std::unordered_set<std::uint64_t> seen_names_;
  std::vector<Charge> charges_;
  std::string buffer_;
  std::uint64_t rows_ = 0;
  std::size_t width_ = 0;  // Up to the last cell that is not empty.
};

}  // namespace

void read_dense_table(LineReader& lines, ReadContext& context, EdgeSink& sink) {
  DenseReader(lines, context, sink).read();
}

}  // namespace matchstream
