#include "ingest/formats/table/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "core/text.hpp"
#include "ingest/formats/detect.hpp"
#include "ingest/formats/table/attributes.hpp"
#include "ingest/formats/table/column_choice.hpp"
#include "ingest/formats/table/delimiter.hpp"
#include "ingest/formats/table/lookalikes.hpp"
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
        table_(sample_table(lines.sample(), delimiter_named(options_.delimiter))),
        body_(table_.rows) {}

  TableLayout find() {
    if (table_.rival != 0 && is_guessed()) {
      lines_.fail_file(fmt::format("the fields may be separated in two ways; give `delimiter={}` or `delimiter={}`",
                                   name_of_delimiter(table_.rival), name_of_delimiter(table_.delimiter)));
    }
    layout_.delimiter = table_.delimiter;
    layout_.lines_above = table_.hint_line;
    layout_.bipartite = konect_ && konect_->bipartite;
    layout_.directed = konect_ && konect_->directed;
    if (!konect_ || options_.header) read_top();
    names_ = {layout_.header.begin(), layout_.header.end()};
    if (is_guessed()) refuse_other_layouts(lines_, lines_.sample(), table_, body_, layout_);
    find_width();
    find_operation();
    options_.columns.empty() ? pick_columns() : take_requested_columns();
    find_sides();
    if (format_ == Format::edgelist && options_.columns.empty()) {
      refuse_unlikely_columns(lines_, body_, layout_, options_.bipartite || layout_.bipartite);
    }
    if (is_guessed() && !has_header_row_)
      layout_.may_be_updates = !layout_.by_name && refuse_numeric_lookalikes(lines_, table_, body_);
    find_kind_of_labels();
    if (layout_.weight && !layout_.attributes) choose_number_style();
    find_marked_rows();
    describe();
    return layout_;
  }

 private:
  /// No option says that this is an edge list.
  [[nodiscard]] bool is_guessed() const {
    return format_ == Format::edgelist && options_.format.empty() && options_.columns.empty();
  }
  template <class Test>
  [[nodiscard]] std::size_t count(std::size_t column, Test test) const {
    return count_fields(body_, column, test);
  }
  [[nodiscard]] std::size_t count_of(std::size_t column, std::string_view words) const {
    return count(column, among(words));
  }
  [[nodiscard]] ColumnRole role(std::size_t column) const {
    return column < names_.size() ? names_[column].role : ColumnRole::unknown;
  }
  /// "1,2 (from, to)"
  [[nodiscard]] std::string spelled(const std::vector<std::size_t>& columns) const {
    std::string numbers;
    std::string names;
    for (const std::size_t column : columns) numbers += fmt::format("{}{}", numbers.empty() ? "" : ",", column + 1);
    for (const std::size_t column : columns) {
      if (column < names_.size()) names += (names.empty() ? "" : ", ") + quote(layout_.header[column]);
    }
    return names.empty() ? numbers : fmt::format("{} ({})", numbers, names);
  }

  void read_top() {
    ReadOptions options = options_;
    options.header.reset();
    std::optional<SampleRow> commented;
    if (!find_table_top(table_, options).header) commented = find_commented_header(lines_.sample(), table_, options_);
    TableTop top = find_table_top(table_, commented ? options : options_);
    if (commented && options_.header && top.counts && table_.complete) {  // Then --header may still mean the count.
      top.counts->skipped |= std::ranges::count(top.counts->rows, table_.rows.size() - top.titles - 1) != 0;
    }
    if (format_ == Format::updates && top.counts && !top.counts->skipped) top.counts.reset();
    if (commented) layout_.lines_above = commented->line;
    if (top.rows() != 0) layout_.lines_above = table_.rows[top.rows() - 1].line;
    body_ = body_.subspan(top.rows());
    layout_.counts = top.counts;
    if (top.titles != 0) {
      sink_.note(fmt::format("The text up to line {} was skipped as a title.", table_.rows[top.titles - 1].line));
    }
    if (top.counts && top.counts->skipped) {
      sink_.note(fmt::format("Line {} counts the vertices and edges, and is not an edge.", top.counts->line));
    }
    has_header_row_ = top.header;
    sink_.reading().header = top.header || commented;
    if (commented) layout_.header = commented->fields;
    if (!sink_.reading().header && !options_.header && options_.format.empty() && may_be_header(body_)) {
      lines_.fail_at(body_[0].line,
                     fmt::format("{} and {} may name the columns or be an edge; give `header=true` or `header=false`",
                                 quote(body_[0][0]), quote(body_[0][1])));
    }
    if (!top.header) return;
    const SampleRow& header = table_.rows[top.titles];
    layout_.header = header.fields;
    // R writes a quoted row name before each row, and no name for that column.
    if (header.quoted && !body_.empty() && body_[0].quoted && usual_width(body_) == header.cells + 1 &&
        values_of(body_, 0).size() == body_.size() && all_fields(body_, 0, parse_count)) {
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
    const std::size_t omitted = konect_ ? count(2, [](std::string_view field) { return field.empty(); }) : 0;
    const bool has_signs = count_of(2, "1 +1 -1") + omitted == body_.size();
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
                    header.empty() ? "there is no header, so give `columns` numbers" : "the header has " + names));
  }

  void take_requested_columns() {
    layout_.u = requested_column(options_.columns[0]);
    layout_.v = requested_column(options_.columns[1]);
    if (options_.columns.size() == 3) {
      const std::string& name = options_.columns[2];
      layout_.attributes =
          all_fields(body_, 2, is_dictionary) && (name == "3" || (names_.empty() && !parse_count(name)));
      layout_.weight = layout_.attributes ? 2 : requested_column(name);
      if (layout_.attributes && name != "3") layout_.weight_key = name;
    }
    if (layout_.u == layout_.v) throw UsageError("`columns` names the same column for both ends of an edge");
    layout_.width = kMaxColumns;
    layout_.counts_edges = false;
    if (layout_.u > 1 || layout_.v > 1) layout_.counts.reset();
  }

  void pick_columns() {
    const auto named_weight = std::ranges::find_if(names_, &ColumnName::is_weight);
    if (named_weight != names_.end()) layout_.weight = named_weight - names_.begin();
    // A data frame saves its row numbers in a first column without a name.
    const bool numbered = names_.size() > 2 && (layout_.header[0].empty() || layout_.header[0].starts_with("Unnamed"));
    const bool arrows = all_fields(body_, 1, among("- -- -> --> <-> => \u2192")) && usual_width(body_) > 2;
    std::vector<std::size_t> places;
    for (std::size_t column = numbered ? 1 : 0; places.size() < 3 || column < names_.size(); ++column) {
      if (!(arrows && column == 1) && column != layout_.operation && column != layout_.weight) places.push_back(column);
    }
    const ColumnChoice ends = choose_ends(names_, body_, places);
    std::vector<std::string> readings;
    readings.reserve(ends.doubt.size());
    for (const auto& [u, v] : ends.doubt) readings.push_back(spelled({u, v}));
    if (!readings.empty()) ask_for_columns("ends", readings);
    layout_.u = ends.u;
    layout_.v = ends.v;
    layout_.by_name = ends.by_name;
    if (!ends.by_name && ends.u == 0 && role(0) == ColumnRole::index && names_.size() > 2 &&
        role(2) == ColumnRole::unknown) {
      sink_.note(fmt::format("{} is read as a vertex; if it numbers the rows, give `columns={}`.",
                             quote(layout_.header[0]), spelled({1, 2})));
    }
    if (layout_.weight || layout_.operation == 2) return;
    if (layout_.u < 2 && layout_.v < 2 && find_attributes()) return;
    std::erase_if(places,
                  [&](std::size_t column) { return column == ends.u || column == ends.v || column >= layout_.width; });
    pick_weight(places,
                numbered || arrows || layout_.operation || (role(0) == ColumnRole::index && ends.u != 0) ? 1 : 0);
  }

  [[noreturn]] void ask_for_columns(std::string_view what, const std::vector<std::string>& readings) const {
    lines_.fail_file(
        fmt::format("the header leaves the {} open; give `columns` {}", what, fmt::join(readings, " or ")));
  }

  /// `others` are the columns beside the ends, and `skipped` counts those that say nothing of the edge.
  void pick_weight(const std::vector<std::size_t>& others, std::size_t skipped) {
    if (others.empty()) return;
    const auto is_numeric = [&](std::size_t column) {
      const std::size_t numbers = count(column, looks_numeric);
      return numbers != 0 && 4 * numbers >= body_.size() - count(column, looks_missing);
    };
    std::vector<std::size_t> named;
    std::vector<std::string> readings;
    for (const std::size_t column : others) {
      if (role(column) == ColumnRole::weight && is_numeric(column)) named.push_back(column);
    }
    for (const std::size_t column : others) {  // With "$5" or "2 kg", the reader says what is wrong.
      const bool has_digits =
          count(column, [](std::string_view field) { return std::ranges::any_of(field, is_digit); }) != 0;
      if (named.empty() && sink_.needs_weights() && role(column) == ColumnRole::weight && has_digits)
        named.push_back(column);
    }
    for (const std::size_t column :
         named.empty() ? std::span(others).first(std::min<std::size_t>(others.size(), 8)) : named) {
      if (is_numeric(column)) readings.push_back(spelled({layout_.u, layout_.v, column}));
    }
    if (named.size() > 1 && sink_.needs_weights()) ask_for_columns("weight", readings);

    // Where the ends are not the first two columns, only a lone further column is surely the weight.
    const std::size_t third = others[0];
    const bool in_place =
        (third == skipped + 2 && std::max(layout_.u, layout_.v) < third) || layout_.width == skipped + 3;
    const bool is_unused = options_.weight_use == WeightUse::none && !sink_.needs_weights();
    const bool says_nothing =
        role(third) == ColumnRole::unknown || (role(third) == ColumnRole::vertex && !names_[third].has_id);
    const bool may_weigh = role(third) == ColumnRole::weight || (says_nothing && (named.empty() || is_unused));
    if (in_place && may_weigh && (is_numeric(third) || (layout_.counts_edges && sink_.needs_weights()))) {
      layout_.weight = third;
    } else if (named.size() == 1 && !is_unused) {
      layout_.weight = named[0];
    }
    const std::string advice = fmt::format("`columns` picks one: {}.", fmt::join(readings, " or "));
    if (layout_.weight && named.size() > 1 && !is_unused) sink_.note("Several columns may be the weight. " + advice);
    if (layout_.weight) return;
    if (sink_.needs_weights() && !readings.empty()) {
      sink_.suggest_weights(" " + advice);
    } else if (third > layout_.u && count(third, looks_missing) != body_.size() && (named.empty() || !is_unused)) {
      sink_.note(fmt::format("Column {} is not read as a weight; `columns` picks one.", spelled({third})));
    }
  }

  /// NetworkX's dictionaries, if the rows end in them.
  bool find_attributes() {
    const auto ends_in_one = [](const SampleRow& row) {
      return row.fields.size() > 2 && is_dictionary(row.fields.back());
    };
    const bool has_spaces = layout_.delimiter == kBlanks && !body_.empty() && std::ranges::all_of(body_, ends_in_one) &&
                            !all_fields(body_, 2, looks_numeric);
    if (!all_fields(body_, 2, is_dictionary) && !has_spaces) return false;
    layout_.attributes = true;
    layout_.width = kMaxColumns;
    std::set<std::string> readings;
    for (const SampleRow& row : body_) {
      for_each_attribute(row[2], [&](std::string_view key, std::string_view value) {
        if (key == layout_.weight_key) layout_.weight = 2;
        if (looks_numeric(value) && readings.size() < 8) readings.insert("1,2," + quote(key));
      });
    }
    if (sink_.needs_weights()) layout_.weight = 2;  // Later rows may have one.
    if (!readings.empty())
      sink_.suggest_weights(fmt::format(" `columns` picks an attribute: {}.", fmt::join(readings, " or ")));
    return true;
  }

  void find_sides() {
    if (std::max(layout_.u, layout_.v) >= names_.size() || options_.bipartite || options_.no_bipartite || konect_)
      return;
    const Populations populations = populations_of(names_[layout_.u], names_[layout_.v]);
    const std::string both =
        fmt::format("{} and {}", quote(layout_.header[layout_.u]), quote(layout_.header[layout_.v]));
    if (populations == Populations::two && sink_.may_infer_sides()) {
      layout_.bipartite = sink_.reading().sides_from_header = true;
      sink_.note(both +
                 " name two kinds of thing, so they are read as two sides, as with `bipartite=true`; `bipartite=false` "
                 "joins them.");
    } else if (populations != Populations::one) {
      sink_.note(both +
                 " are read as one set of vertices; give `bipartite=true` if they are two, whose labels may coincide.");
    }
  }

  void find_kind_of_labels() {
    const auto is_number = [](std::string_view label) {
      return canonical_integer(label) || abbreviated_integer(label) || (label.size() > 18 && is_digits(label));
    };
    const auto is_float = [](std::string_view label) { return label.ends_with(".0") && parse_number(label); };
    for (const std::size_t end : {0, 1}) {
      const std::size_t column = end == 0 ? layout_.u : layout_.v;
      const std::size_t numbers = count(column, is_number) + count(column, is_float);
      layout_.numeric_labels[end] =
          body_.empty() || (numbers != 0 && 4 * (numbers + count(column, is_missing_label)) >= 3 * body_.size());
      layout_.integer_labels &= layout_.numeric_labels[end] && 2 * count(column, is_float) <= numbers;
      const auto is_short_count = [](std::string_view label) { return canonical_integer(label).value_or(-1) >= 0; };
      const auto is_small = [](std::string_view label) { return canonical_integer(label).value_or(-1) >> 32 == 0; };
      layout_.small_labels &= 8 * count(column, is_small) >= 7 * body_.size();
      layout_.counts_as_labels &= 64 * count(column, is_short_count) >= 63 * body_.size();
    }
  }

  void choose_number_style() {
    std::vector<std::string_view> weights;
    for (const SampleRow& row : body_) weights.push_back(row[*layout_.weight]);
    layout_.numbers = find_number_style(weights, layout_.delimiter, options_.columns.empty());
    if (layout_.numbers.decimal_mark == ',') sink_.note(std::string(kDecimalCommaNote));
  }

  void describe() {
    Reading& reading = sink_.reading();
    std::vector columns{layout_.u, layout_.v};
    if (layout_.weight) columns.push_back(*layout_.weight);
    for (const std::size_t column : columns) {
      reading.columns += fmt::format("{}{}", reading.columns.empty() ? "" : ",", column + 1);
      if (reading.header) reading.column_names.push_back(column < names_.size() ? layout_.header[column] : "");
    }
  }

  void find_marked_rows() {
    const bool spreadsheet = is_one_of(options_.format, "csv tsv");
    const bool never_names = format_ != Format::edgelist || (!options_.format.empty() && !spreadsheet);
    if (never_names || body_.empty() ||
        (layout_.delimiter == kBlanks && 4 * count(0, canonical_integer) >= 3 * body_.size()))
      return;
    const auto is_marked = [](std::string_view field) { return kind_of_line(field) == LineKind::marked; };
    const bool seen_as_names = count(std::max(layout_.u, layout_.v), is_marked) != 0;
    const bool saved_table = layout_.delimiter != kBlanks && has_header_row_;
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
  Header names_;
  bool has_header_row_ = false;  // And not a comment.
};

}  // namespace

TableLayout find_table_layout(LineReader& lines, Format format, EdgeSink& sink) {
  return LayoutFinder(lines, format, sink).find();
}

std::optional<std::int64_t> abbreviated_integer(std::string_view label) {
  const bool has_form = label.size() >= 5 && label.substr(label.size() - 4, 2) == "e+";
  const double number = has_form ? parse_number(label).value_or(0.5) : 0.5;
  if (number != std::trunc(number) || std::abs(number) > 0x1p53) return std::nullopt;
  return static_cast<std::int64_t>(number);
}

std::optional<bool> parse_operation(std::string_view field) {
  if (field == "+" || field == "1" || field == "+1") return false;
  if (field == "-" || field == "0" || field == "-1") return true;
  return std::nullopt;
}

}  // namespace matchstream
