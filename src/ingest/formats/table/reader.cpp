// Reads the rows of an edge list, a KONECT file or an update stream. A row that does not fit the layout is an error.
#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "ingest/bytes/encoding.hpp"
#include "ingest/formats/parsers.hpp"
#include "ingest/formats/table/attributes.hpp"
#include "ingest/formats/table/column_names.hpp"
#include "ingest/formats/table/label_checks.hpp"
#include "ingest/formats/table/layout.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

class TableReader {
 public:
  TableReader(LineReader& lines, TableLayout layout, EdgeSink& sink)
      : lines_(lines),
        layout_(std::move(layout)),
        sink_(sink),
        checks_(lines, layout_, sink),
        used_(1 + std::max({layout_.u, layout_.v, layout_.weight.value_or(0), layout_.operation.value_or(0)})) {}

  void read() {
    sink_.begin({.weighted = layout_.weight.has_value(),
                 .updates = layout_.operation.has_value(),
                 .bipartite = layout_.bipartite,
                 .directed = layout_.directed && layout_.operation});
    choose_fast_path();
    while (lines_.line() < layout_.lines_above && lines_.next()) {
    }
    while (true) {
      if (NumericRows* const rows = lines_.next_numeric()) {
        rows_ += rows->size;
        for (std::size_t i = 0; layout_.may_be_updates && i < rows->size; ++i) watch_for_updates(rows->u[i]);
        sink_.add(*rows);
      } else if (TextRows* const names = lines_.next_text()) {
        add(*names);
      } else if (const auto line = lines_.next()) {
        read_line(*line);
      } else {
        break;
      }
    }
    if (layout_.attributes && layout_.weight && !seen_attribute_) sink_.found_no_weights();
    if (layout_.counts) check_count_line(*layout_.counts);
    if (layout_.may_be_updates && zero_after_one_) lines_.fail_file(kMayBeUpdates);
  }

 private:
  void choose_fast_path() {
    if (layout_.operation || layout_.delimiter == kTwoColons) return;
    const bool in_place = layout_.u == 0 && layout_.v == 1 && layout_.weight.value_or(2) == 2;
    const bool fractions = layout_.numbers.decimal_mark == '.';
    if (layout_.counts_as_labels && in_place) {
      lines_.expect_numeric({.delimiter = layout_.delimiter,
                             .weighted = layout_.weight.has_value(),
                             .fractions = fractions,
                             .negatives = !layout_.counts_edges,
                             .ignored_columns = layout_.width - used_});
    } else if (!layout_.small_labels && !layout_.attributes && !layout_.counts_edges) {
      const bool width_is_free = layout_.width == kMaxColumns || layout_.delimiter != kBlanks;
      lines_.expect_text({.delimiter = layout_.delimiter,
                          .least_fields = std::max(used_, width_is_free ? 0 : layout_.width),
                          .most_fields = layout_.width,
                          .u = layout_.u,
                          .v = layout_.v,
                          .weight = layout_.weight,
                          .fractions = fractions,
                          .integers = layout_.numeric_labels,
                          .header_label = layout_.u < layout_.header.size() ? layout_.header[layout_.u] : ""});
    }
  }

  void add(TextRows& rows) {
    for (const std::size_t row : {rows.first_accent, rows.first_spelling}) {
      if (row >= rows.size) continue;
      const std::uint64_t line = lines_.line() + 1 - rows.size + row;
      if (!canonical_integer(rows.u[row])) checks_.checked(rows.u[row], 0, line);
      if (!canonical_integer(rows.v[row])) checks_.checked(rows.v[row], 1, line);
    }
    rows_ += rows.size;
    sink_.add(rows);
  }

  void read_line(std::string_view line) {
    if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());  // Files were joined here.
    const LineKind kind = kind_of_line(line);
    if (kind == LineKind::comment || (kind == LineKind::marked && !is_marked_edge(line))) return;
    split(line);
    if (row_.size() == 0 || repeats_header()) return;

    const std::string_view u = label(layout_.u);
    const std::string_view v = label(layout_.v);
    const auto u_number = canonical_integer(u);
    const auto v_number = canonical_integer(v);
    if (layout_.attributes && row_.size() > 2 && !is_dictionary(row_[2])) lines_.fail(kNamesWithSpaces);
    if (row_.size() != layout_.width) check_width(u_number && v_number);
    const bool deleted = layout_.operation && is_deletion();
    const bool has_weight = layout_.weight && !((deleted || layout_.counts_edges) && row_[*layout_.weight].empty());
    const double weight = has_weight ? read_weight_field() : 1;
    ++rows_;
    if (u_number && v_number) return sink_.add(*u_number, *v_number, weight, deleted);
    const std::string_view first = u_number ? u : checks_.checked(u, 0, lines_.line());
    const std::string_view second = v_number ? v : checks_.checked(v, 1, lines_.line());
    const auto first_number = canonical_integer(first);
    const auto second_number = canonical_integer(second);
    if (first_number && second_number) return sink_.add(*first_number, *second_number, weight, deleted);
    sink_.add(first, second, weight, deleted);
  }

  void watch_for_updates(std::int64_t first_column) {
    layout_.may_be_updates = first_column <= 1;
    zero_after_one_ = zero_after_one_ || (seen_one_ && first_column == 0);
    seen_one_ = seen_one_ || first_column == 1;
  }

  /// As where several files were joined.
  bool repeats_header() {
    if (!std::ranges::equal(row_.fields(), layout_.header) || parse_number(row_[layout_.u])) return false;
    if (!layout_.integer_labels && !layout_.weight && !layout_.by_name) return false;
    sink_.note("Rows that repeat the header are skipped.");
    return true;
  }

  bool is_marked_edge(std::string_view line) {
    if (layout_.marked_rows == MarkedRows::comments) return false;
    row_.split(line, layout_.delimiter);
    const bool fits = row_.size() >= used_ && row_.size() <= layout_.width &&
                      (!layout_.weight || layout_.attributes || looks_numeric(row_[*layout_.weight]));
    const bool names_columns = rows_ == 0 && ColumnName(row_[layout_.u]).role != ColumnRole::unknown &&
                               ColumnName(row_[layout_.v]).role != ColumnRole::unknown;
    // Among numbers, "#3,4" is an edge that was switched off, and "#a,b" a remark.
    const bool out_of_place =
        layout_.integer_labels && (parse_number(row_[0].substr(1)) || !parse_number(row_[layout_.v]));
    if (!fits || names_columns || out_of_place) return false;
    if (layout_.marked_rows == MarkedRows::unclear) {
      lines_.fail(
          fmt::format("{} may be a comment or an edge; give `format=edgelist` to skip such lines, or "
                      "`format=csv` to read them",
                      quote(trimmed(line))));
    }
    if (!std::exchange(noted_marks_, true)) {
      sink_.note(fmt::format("Rows such as line {} are read as edges; `format=edgelist` skips them as comments.",
                             lines_.line()));
    }
    return true;
  }

  /// A quoted field may run over several lines.
  void split(std::string_view& line) {
    if (!row_.split(line, layout_.delimiter)) {
      const std::uint64_t first = lines_.line();
      joined_ = line;
      for (bool closed = false; !closed;) {
        const auto more = lines_.next();
        if (!more || joined_.size() > kMaxLineBytes) lines_.fail_at(first, "a quote is never closed");
        (joined_ += '\n') += *more;
        closed = more->find('"') != kNone && row_.split(joined_, layout_.delimiter);
      }
      line = joined_;
      // A stray quote would swallow the rows up to the next one.
      for (std::size_t column = 0; column < row_.size(); ++column) {
        const std::size_t line_end = row_[column].find('\n');
        const bool is_label = column == layout_.u || column == layout_.v;
        if (line_end != kNone && is_label && row_[column].find(layout_.delimiter, line_end) != kNone)
          stray_quote(first);
        if (line_end != kNone && row_[column].front() == '"') stray_quote(first);
      }
      if (row_.size() > layout_.width || std::count(joined_.begin(), joined_.end(), '"') % 2 != 0) stray_quote(first);
    } else if (layout_.delimiter == '\t' && row_.size() < used_ && parse_counts(line).size() >= used_) {
      row_.split(line, kBlanks);  // Typed with spaces into a file of tabs.
    }
  }

  [[noreturn]] void stray_quote(std::uint64_t line) const {
    lines_.fail_at(line, "a quote is not closed in its row; put the field in quotes and double the quotes inside it");
  }

  [[nodiscard]] std::string_view label(std::size_t column) const {
    const std::string_view text = row_[column];
    if (text.empty() && row_.cells() == 1) {
      lines_.fail(
          fmt::format("expected two vertices, and found only {}; `delimiter` names another separator, and "
                      "`format=adjlist` reads adjacency lists",
                      quote(row_[0])));
    }
    if (text.empty()) lines_.fail(fmt::format("column {} has no vertex; `columns` picks other columns", column + 1));
    if (text.size() > kMaxLabelBytes) {
      lines_.fail(fmt::format("the label {} is longer than the limit of {} bytes", quote(text), kMaxLabelBytes));
    }
    return text;
  }

  /// An unusual number of fields may be a remark, or else a name with a delimiter in it, or two rows run together.
  void check_width(bool integer_labels) const {
    const bool by_blanks = layout_.delimiter == kBlanks;
    if (row_.size() < layout_.width) {
      if (!by_blanks || integer_labels || layout_.width == kMaxColumns || row_.size() < used_) return;
    } else {
      const std::string_view surplus = row_[layout_.width];
      const auto is_text = [](std::string_view field) { return !field.empty() && !looks_numeric(field); };
      const auto& fields = row_.fields();
      const bool remark =
          layout_.width > used_ ? std::any_of(fields.begin() + used_, fields.end(), is_text) : is_text(surplus);
      if ((by_blanks && is_one_of(surplus, "# % //")) || (integer_labels && remark)) return;
    }
    lines_.fail(
        fmt::format("the row has {} fields, and the table {}; put a name that holds the delimiter in quotes, or "
                    "give `columns={}` to ignore the rest",
                    row_.size(), layout_.width, sink_.reading().columns));
  }

  double read_weight_field() {
    std::string_view field = row_[*layout_.weight];
    if (layout_.attributes) {
      for_each_attribute(std::exchange(field, {}), [&](std::string_view key, std::string_view value) {
        if (key == layout_.weight_key) field = value;
      });
      if (field.empty()) return 1;
      seen_attribute_ = true;
    }
    const std::optional<std::string_view> plain = plain_number(field, layout_.numbers, number_);
    if (!plain) {
      lines_.fail(
          fmt::format("the weight {} may have a decimal mark or a thousands separator; save the numbers "
                      "without separators. {}",
                      quote(field), kWithoutWeights));
    }
    field = *plain;
    if (rows_ == 0 && layout_.header.empty() && !looks_numeric(field) && !looks_missing(field)) {
      lines_.fail(fmt::format("the weight {} is not a number; `header=true` skips the row, and {}", quote(field),
                              kWithoutWeights));
    }
    const double weight = read_weight(lines_, field, sink_);
    if (weight < 0 && layout_.counts_edges) {
      lines_.fail("a negative count in a KONECT file deletes an edge; give `format=updates`");
    }
    return weight;
  }

  [[nodiscard]] bool is_deletion() const {
    const std::string_view field = row_[*layout_.operation];
    if (field.empty() && layout_.counts_edges) return false;
    const auto deleted = parse_operation(field);
    if (!deleted) lines_.fail(fmt::format("expected + or 1 to insert, - or 0 to delete, and found {}", quote(field)));
    return *deleted;
  }

  void check_count_line(const CountLine& counts) const {
    const std::uint64_t below = counts.skipped ? rows_ : rows_ - 1;
    const bool is_count = std::find(counts.rows.begin(), counts.rows.end(), below) != counts.rows.end();
    if (is_count == counts.skipped) return;
    const std::string problem =
        is_count ? "this line may be an edge, or count the vertices and edges"
                 : fmt::format(
                       "this line is unlike the {} rows below it, and does not count them: the file may be cut "
                       "short",
                       format_count(below));
    lines_.fail_at(counts.line, problem + "; `header=true` skips the line, and `header=false` reads it as an edge");
  }

  LineReader& lines_;
  TableLayout layout_;
  EdgeSink& sink_;
  LabelChecks checks_;
  std::size_t used_;  // The columns up to the last that is read.
  Row row_;
  std::string joined_;
  std::string number_;
  std::uint64_t rows_ = 0;
  bool seen_one_ = false;
  bool zero_after_one_ = false;
  bool noted_marks_ = false;
  bool seen_attribute_ = false;
};

}  // namespace

void read_table(LineReader& lines, Format format, EdgeSink& sink) {
  TableReader(lines, find_table_layout(lines, format, sink), sink).read();
}

}  // namespace matchstream
