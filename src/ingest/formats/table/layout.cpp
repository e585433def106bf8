// Picks the columns of a table, and refuses tables that only look like edge lists.
#include "ingest/formats/table/layout.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "core/text.hpp"
#include "ingest/formats/table/number_style.hpp"
#include "ingest/formats/detect.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

class LayoutFinder {
 public:
  LayoutFinder(LineReader& lines, Format format, EdgeSink& sink)
      : lines_(lines),
        format_(format),
        sink_(sink),
        options_(sink.options()),
        konect_(konect_banner(lines.sample().text)),
        table_(sample_table(lines.sample())),
        body_(table_.rows) {}

  TableLayout find() {
    layout_.delimiter = table_.delimiter;
    layout_.lines_above = table_.hint_line;
    layout_.bipartite = konect_ && konect_->bipartite;
    if (!konect_ || options_.header) read_top();
    find_width();
    find_operation();
    if (!options_.columns.empty()) {
      take_requested_columns();
    } else {
      pick_columns();
      if (format_ == Format::edgelist && !body_.empty()) {
        refuse_other_notations();
        refuse_unlikely_ends();
      }
      if (format_ == Format::edgelist && options_.format.empty() && layout_.header.empty()) refuse_numeric_lookalikes();
    }
    layout_.integer_labels = mostly_integers(layout_.u) && mostly_integers(layout_.v);
    if (layout_.weight && !layout_.attributes) choose_decimal_mark();
    find_marked_rows();

    Reading& reading = sink_.reading();
    reading.columns = fmt::format("{},{}", layout_.u + 1, layout_.v + 1);
    if (layout_.weight) reading.columns += fmt::format(",{}", *layout_.weight + 1);
    return layout_;
  }

 private:
  template <class Test>
  [[nodiscard]] std::size_t count(std::size_t column, Test test) const {
    return std::count_if(body_.begin(), body_.end(), [&](const SampleRow& row) { return bool(test(row[column])); });
  }
  [[nodiscard]] std::size_t count_of(std::size_t column, std::string_view words) const {
    return count(column, [&](std::string_view field) { return is_one_of(field, words); });
  }
  [[nodiscard]] bool mostly_integers(std::size_t column) const {
    return 4 * count(column, canonical_integer) >= 3 * body_.size();
  }
  [[nodiscard]] std::set<std::string_view> values(std::size_t column) const {
    std::set<std::string_view> found;
    for (const SampleRow& row : body_) found.insert(row[column]);
    return found;
  }
  [[nodiscard]] std::size_t distinct(std::size_t column) const { return values(column).size(); }
  [[nodiscard]] bool overlap(std::size_t a, std::size_t b) const {
    const auto known = values(a);
    return count(b, [&](std::string_view field) { return known.contains(field); }) != 0;
  }
  [[nodiscard]] ColumnRole role(std::size_t column) const {
    return column < layout_.header.size() ? role_of_name(layout_.header[column]) : ColumnRole::unknown;
  }
  [[nodiscard]] std::optional<std::size_t> first_column(ColumnRole wanted) const {
    for (std::size_t column = 0; column < layout_.header.size(); ++column) {
      if (role(column) == wanted) return column;
    }
    return std::nullopt;
  }

  void read_top() {
    TableTop top = find_table_top(table_, options_);
    if (format_ == Format::updates && top.counts && !top.counts->skipped) top.counts.reset();
    if (top.rows() != 0) layout_.lines_above = table_.rows[top.rows() - 1].line;
    body_ = body_.subspan(top.rows());
    layout_.counts = top.counts;
    if (top.titles != 0) {
      sink_.note(fmt::format("The text up to line {} was skipped as a title.", table_.rows[top.titles - 1].line));
    }
    if (top.counts && top.counts->skipped) {
      sink_.note(fmt::format("Line {} counts the vertices and edges, and is not an edge.", top.counts->line));
    }
    if (!top.header) return;
    sink_.reading().header = true;
    const SampleRow& header = table_.rows[top.titles];
    layout_.header = header.fields;
    // R writes a quoted row name before each row, and no name for that column.
    if (header.quoted && !body_.empty() && body_[0].quoted && usual_width(body_) == header.cells + 1 &&
        distinct(0) == body_.size() && count(0, parse_count) == body_.size()) {
      layout_.header.emplace(layout_.header.begin());
    }
  }

  void find_width() {
    layout_.width = std::max<std::size_t>(usual_width(body_), 2);
    if (konect_) {
      layout_.width = kMaxColumns;
    } else if (layout_.delimiter != kBlanks && !body_.empty()) {
      // Empty cells at the end keep the places of columns that only some rows fill.
      const auto fewest = [](const SampleRow& a, const SampleRow& b) { return a.cells < b.cells; };
      layout_.width = layout_.header.size() >= 2
                          ? layout_.header.size()
                          : std::max(layout_.width, std::min_element(body_.begin(), body_.end(), fewest)->cells);
      // Only a comma is likely to have split a name or a number.
      if (layout_.delimiter != ',') layout_.width = std::max(layout_.width, usual_width(body_));
    }
  }

  void find_operation() {
    const bool has_signs = count_of(2, "1 +1 -1") == body_.size();
    if (konect_) {
      layout_.counts_edges = is_one_of(konect_->weights, "unweighted positive");
      if (format_ == Format::updates || konect_->weights == "dynamic" ||
          (layout_.counts_edges && has_signs && count_of(2, "+1 -1") != 0)) {
        layout_.operation = 2;
        sink_.note("Column 3 inserts (+1) and deletes (-1) edges.");
      }
    } else if (format_ == Format::updates) {
      const bool leads = count(0, parse_operation) == body_.size() && count_of(2, "+1") == 0;
      layout_.operation = has_signs && !leads ? 2 : 0;
    }
  }

  [[nodiscard]] std::size_t requested_column(const std::string& name) const {
    if (const auto number = parse_count(name)) return *number - 1;
    const auto& header = layout_.header;
    auto found = std::find(header.begin(), header.end(), name);
    if (found == header.end()) {
      found = std::find_if(header.begin(), header.end(),
                           [&](const auto& own) { return lowercase(own) == lowercase(name); });
    }
    if (found != header.end()) return found - header.begin();
    std::string names;
    for (const std::string& own : header) names += (names.empty() ? "" : ", ") + quote(own);
    lines_.fail_file(
        fmt::format("no column is named {}; {}", quote(name),
                    header.empty() ? "there is no header, so give --columns numbers" : "the header has " + names));
  }

  void take_requested_columns() {
    layout_.u = requested_column(options_.columns[0]);
    layout_.v = requested_column(options_.columns[1]);
    if (options_.columns.size() == 3) layout_.weight = requested_column(options_.columns[2]);
    if (layout_.u == layout_.v) throw UsageError("--columns names the same column for both ends of an edge");
    layout_.attributes = layout_.weight == 2 && has_attributes();
    layout_.width = kMaxColumns;
    layout_.counts_edges = false;
    if (layout_.u > 1 || layout_.v > 1) layout_.counts.reset();
  }

  [[nodiscard]] bool has_attributes() const {
    return layout_.delimiter != ',' && !body_.empty() &&
           count(2, [](std::string_view field) { return field.starts_with('{'); }) == body_.size();
  }

  void pick_columns() {
    layout_.weight = first_column(ColumnRole::weight);
    std::vector<std::size_t> free;
    const auto source = first_column(ColumnRole::source);
    const auto target = first_column(ColumnRole::target);
    const bool named_ends = source && target;
    // A data frame saves its row numbers in a first column without a name.
    const bool numbered = layout_.header.size() > 2 && role(0) == ColumnRole::index &&
                          (named_ends || layout_.header[0].empty() || layout_.header[0].starts_with("Unnamed"));
    const bool arrows =
        !body_.empty() && count_of(1, "- -- -> --> <-> => \u2192") == body_.size() && usual_width(body_) > 2;
    for (std::size_t column = numbered ? 1 : 0; free.size() < 3; ++column) {
      if (arrows && column == 1) continue;
      const bool is_end = named_ends && (column == *source || column == *target);
      if (column != layout_.operation && column != layout_.weight && !is_end) free.push_back(column);
    }
    layout_.u = named_ends ? *source : free[0];
    layout_.v = named_ends ? *target : free[1];
    const std::size_t third = free[named_ends ? 0 : 2];
    if (layout_.weight || layout_.operation == 2) return;
    if (third == 2 && has_attributes()) {
      layout_.attributes = true;
      layout_.width = kMaxColumns;
      const auto names_weight = [](const SampleRow& row) {
        return std::any_of(row.fields.begin() + 2, row.fields.end(),
                           [](const std::string& field) { return field.find("weight") != std::string::npos; });
      };
      if (std::any_of(body_.begin(), body_.end(), names_weight)) layout_.weight = 2;
      return;
    }
    if (third >= layout_.width) return;
    const std::size_t numbers = count(third, looks_numeric);
    const std::size_t present = body_.size() - count(third, looks_missing);
    // Where the ends are not the first two columns, only a lone further column is surely the weight.
    const std::size_t first = numbered || arrows || layout_.operation ? 1 : 0;
    const bool in_place = third == first + 2 && std::max(layout_.u, layout_.v) < third;
    if (numbers != 0 && 4 * numbers >= present && (in_place || layout_.width == first + 3)) {
      layout_.weight = third;
    } else if (present != 0) {
      sink_.note(fmt::format("Column {} is not read as a weight; --columns picks one.", third + 1));
    }
  }

  void refuse_other_notations() const {
    const std::size_t rows = body_.size();
    const auto opens_tuple = [](std::string_view field) {
      return (field.starts_with('(') || field.starts_with('[')) && field.find_first_of(")]") == std::string_view::npos;
    };
    if (count(0, opens_tuple) == rows) lines_.fail_file("each row is in brackets; remove them");
    if (count(0, [](std::string_view field) { return field.ends_with(':'); }) == rows) {
      lines_.fail_file(
          "these look like lists of neighbours; write one edge a line, or give --columns 1,2 if they are edges");
    }
    if (usual_width(body_) < 3 || layout_.v != 1) return;
    if (count_of(0, "+ -") == rows) lines_.fail_file("the rows insert and delete edges; give --format updates");

    if (rows > 1 && !layout_.weight && distinct(1) == 1 && overlap(0, 2)) {
      lines_.fail_file(
          "column 2 is the same in every row; give --columns 1,3 if it names a relation, or else --columns 1,2");
    }
  }

  /// Columns that were taken only for their place, and do not look like two ends of an edge.
  void refuse_unlikely_ends() const {
    const std::size_t rows = body_.size();
    const auto is_float = [](std::string_view field) { return field.ends_with(".0") && parse_number(field); };
    for (const auto& [whole, floating] : {std::pair(layout_.u, layout_.v), {layout_.v, layout_.u}}) {
      if (count(whole, canonical_integer) == rows && count(floating, is_float) == rows && !options_.bipartite) {
        lines_.fail_file(
            fmt::format("column {} writes 7 as 7.0, which is another vertex; save both columns as integers, or give "
                        "--columns {},{}",
                        floating + 1, layout_.u + 1, layout_.v + 1));
      }
    }
    if (layout_.u != 0 || role(0) == ColumnRole::source || usual_width(body_) < 3 || count(0, parse_number) != rows ||
        count(1, looks_numeric) + count(2, looks_numeric) != 0) {
      return;
    }
    if (count(0, canonical_integer) != rows || overlap(1, 2)) {
      lines_.fail_file(
          "column 1 looks like a weight or a row number; give --columns 2,3,1 or 2,3, or 1,2 if it is a vertex");
    }
  }

  void refuse_numeric_lookalikes() {
    const std::size_t rows = body_.size();
    const std::size_t width = usual_width(body_);
    if (rows < 3 || width < 3 || count(1, parse_number) != rows || count(2, parse_number) != rows) return;
    if (count_of(0, "e") == rows || (count_of(0, "a") == rows && width > 3)) {
      lines_.fail_file("these look like DIMACS edges without their problem line; --columns 2,3 reads them");
    }
    const bool binary = count_of(0, "0 1") == rows;
    bool zero_diagonal = table_.complete && rows == width && width > 3;
    for (std::size_t i = 0; zero_diagonal && i < rows; ++i) zero_diagonal = parse_number(body_[i][i]) == 0.0;
    if (zero_diagonal || (binary && count_of(1, "0 1") == rows && (rows == width || !table_.complete))) {
      lines_.fail_file(
          "this looks like an adjacency matrix; give --format matrix to match its rows to its columns, save it as "
          "Matrix Market if it is one graph, or give --format edgelist if each row is an "
          "edge");
    }
    if (!binary || width != 3 || count(2, parse_count) != rows) return;
    layout_.may_be_updates = rows >= 32;
    // As edges, these rows would join just two vertices to the others, many times over with ever new weights.
    std::set<std::pair<std::string_view, std::string_view>> edges;
    for (const SampleRow& row : body_) edges.emplace(row[0], row[1]);
    const bool repeats = edges.size() < rows && 4 * distinct(2) > rows;
    if (undoes_an_insertion() || (layout_.may_be_updates && repeats)) lines_.fail_file(kMayBeUpdates);
  }

  [[nodiscard]] bool undoes_an_insertion() const {
    std::set<std::pair<std::string_view, std::string_view>> inserted;
    bool any = false;
    for (const SampleRow& row : body_) {
      const std::pair edge(std::min(row[1], row[2]), std::max(row[1], row[2]));
      if (row[0] == "1") inserted.insert(edge);
      if (row[0] == "0" && !inserted.contains(edge)) return false;
      any = any || row[0] == "0";
    }
    return any;
  }

  void choose_decimal_mark() {
    std::vector<std::string_view> weights;
    for (const SampleRow& row : body_) weights.push_back(row[*layout_.weight]);
    layout_.decimal_mark = find_decimal_mark(weights, layout_.delimiter, options_.columns.empty());
    if (layout_.decimal_mark == ',') sink_.note(std::string(kDecimalCommaNote));
  }

  void find_marked_rows() {
    const bool spreadsheet = is_one_of(options_.format, "csv tsv");
    const bool never_names = format_ != Format::edgelist || (!options_.format.empty() && !spreadsheet);
    if (never_names || body_.empty() || (layout_.delimiter == kBlanks && mostly_integers(0))) return;
    const auto is_marked = [](std::string_view field) { return kind_of_line(field) == LineKind::marked; };
    const bool seen_as_names = count(std::max(layout_.u, layout_.v), is_marked) != 0;
    const bool saved_table = layout_.delimiter != kBlanks && !layout_.header.empty();
    layout_.marked_rows = spreadsheet || seen_as_names || saved_table ? MarkedRows::edges : MarkedRows::unclear;
  }

  LineReader& lines_;
  Format format_;
  EdgeSink& sink_;
  const ReadOptions& options_;
  std::optional<KonectBanner> konect_;
  TableSample table_;
  SampleRows body_;
  TableLayout layout_;
};

}  // namespace

TableLayout find_table_layout(LineReader& lines, Format format, EdgeSink& sink) {
  return LayoutFinder(lines, format, sink).find();
}

std::optional<bool> parse_operation(std::string_view field) {
  if (field == "+" || field == "1" || field == "+1") return false;
  if (field == "-" || field == "0" || field == "-1") return true;
  return std::nullopt;
}

}  // namespace matchstream
