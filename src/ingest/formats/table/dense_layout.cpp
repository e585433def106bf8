// Names are words, or numbers that stand out from the cells as a data frame's do.
#include "ingest/formats/table/dense_layout.hpp"

#include <algorithm>
#include <functional>
#include <set>

#include "ingest/formats/table/column_names.hpp"
#include "ingest/formats/table/top.hpp"

namespace matchstream {
namespace {

/// So many cells of a row are enough to tell.
constexpr std::size_t kCellsSeen = 256;

using Cells = std::vector<std::string>;

bool is_word(std::string_view cell) { return !forbids_pair(cell) && !looks_numeric(cell); }
bool is_whole(std::string_view cell) { return parse_count(cell.substr(cell.starts_with('-') ? 1 : 0)).has_value(); }

bool is_usual_corner(std::string_view cell) { return cell.size() > 1 && ColumnName(cell).role != ColumnRole::unknown; }

bool counts_from(std::span<const std::string> cells, std::uint64_t first) {
  return std::ranges::all_of(cells, [&](const std::string& cell) { return parse_count(cell) == first++; });
}
bool counts_up(std::span<const std::string> cells) { return counts_from(cells, 0) || counts_from(cells, 1); }

bool could_be_names(std::span<const std::string> cells) {
  return std::ranges::none_of(cells, forbids_pair) && std::set(cells.begin(), cells.end()).size() == cells.size();
}

char find_delimiter(std::span<const std::string> top) {
  Row row;
  const auto rows_split_by = [&](char delimiter) {
    return std::ranges::count_if(top, [&](const std::string& line) {
      row.split(line, delimiter);
      return row.cells() > 1;
    });
  };
  const auto has_decimal_commas = [&](const std::string& line) {
    row.split(line, kBlanks);
    const auto is_number = [](std::string_view cell) {
      return forbids_pair(cell) ||
             (is_digit(cell.back()) && cell[0] != ',' && looks_numeric(cell) && std::ranges::count(cell, ',') < 2);
    };
    return row.cells() > 1 && is_number(row[1]) && std::ranges::count(row[0], ',') < 2 && !row[0].ends_with(',') &&
           std::all_of(row.fields().begin() + 1, row.fields().end(), is_number);
  };
  char best = kBlanks;
  std::ptrdiff_t most = (std::ssize(top) - 1) / 2;
  for (const char delimiter : {'\t', ';', ',', '|'}) {
    if (const std::ptrdiff_t split = rows_split_by(delimiter); split > most) {
      best = delimiter;
      most = split;
    }
  }
  const std::span body = top.subspan(top.size() > 1 ? 1 : 0);
  const bool whole_first_cell = row.split(body[0], ',') && (parse_number(row[0]) || is_word(row[0]));
  return best == ',' && whole_first_cell && std::ranges::all_of(body, has_decimal_commas) ? kBlanks : best;
}

/// Rows of one word or none are titles if a header follows them, or a row that has no name.
std::size_t count_titles(std::span<const std::string> top, char delimiter) {
  Row row;
  for (std::size_t i = 0; i < top.size(); ++i) {
    row.split(top[i], delimiter);
    if (row.size() <= 1 && (is_word(row[0]) || (i != 0 && row.size() == 0))) continue;
    const bool has_header = row.size() > 1 && std::any_of(row.fields().begin() + 1, row.fields().end(), is_word);
    const bool may_be_header = i == 1 && delimiter == kBlanks && row.size() == 2;
    return has_header || (row.size() > 1 && !is_word(row[0]) && !may_be_header) ? i : 0;
  }
  return 0;
}

class DenseLayoutFinder {
 public:
  DenseLayoutFinder(std::span<const std::string> top, char delimiter, const ReadOptions& options,
                    const LineReader& lines)
      : options_(options), lines_(lines), layout_{.delimiter = delimiter != 0 ? delimiter : find_delimiter(top)} {
    layout_.titles = count_titles(top, layout_.delimiter);
    Row row(SIZE_MAX);
    for (const std::string& line : top.subspan(layout_.titles)) {
      row.split(line, layout_.delimiter);
      widths_.push_back(row.cells());
      Cells& cells = rows_.emplace_back();
      for (std::size_t i = 0; i < std::clamp<std::size_t>(row.cells(), 1, kCellsSeen); ++i) cells.emplace_back(row[i]);
      if (rows_.size() > 1) first_column_.push_back(cells[0]);
    }
    for (std::size_t i = rows_.size() > 1 ? 1 : 0; i < rows_.size(); ++i) {
      inner_.insert(inner_.end(), rows_[i].begin() + (rows_[i].size() > 1 ? 1 : 0), rows_[i].end());
    }
    has_fractions_ = std::ranges::none_of(inner_, is_whole) && !std::ranges::all_of(inner_, forbids_pair);
  }

  DenseLayout find() {
    layout_.header = options_.header ? *options_.header : has_header();
    if (!layout_.header) first_column_.insert(first_column_.begin(), rows_[0][0]);
    layout_.row_names = options_.row_names ? *options_.row_names : has_row_names();
    layout_.cells = widths_[0] + (layout_.header && layout_.row_names && lacks_corner() ? 1 : 0);
    std::vector<std::string_view> numbers;
    for (const Cells& row : std::span(rows_).subspan(layout_.header ? 1 : 0)) {
      std::copy_if(row.begin() + (layout_.row_names ? 1 : 0), row.end(), std::back_inserter(numbers),
                   std::not_fn(forbids_pair));
    }
    layout_.numbers = find_number_style(numbers, layout_.delimiter, true);
    return layout_;
  }

 private:
  /// As R writes it, and as any table that blanks separate has it.
  [[nodiscard]] bool lacks_corner() const {
    return rows_.size() > 1 &&
           std::all_of(widths_.begin() + 1, widths_.end(), [&](auto width) { return width == widths_[0] + 1; });
  }

  /// Zeros or forbidden pairs, as distances have them, whose first row may well look like names.
  [[nodiscard]] bool has_void_diagonal() const {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (i >= rows_[i].size() || (rows_[0][0] == "0" ? rows_[i][i] != "0" : !forbids_pair(rows_[i][i]))) return false;
    }
    return true;
  }

  [[nodiscard]] bool has_header() const {
    const Cells& first = rows_[0];
    const std::span names = std::span(first).subspan(1);
    const bool named_rows = std::ranges::any_of(first_column_, is_word);
    if (std::ranges::any_of(names, is_word)) return true;
    if (rows_.size() == 1) return false;
    if (is_word(first[0]) && !named_rows) {  // Or else one bad cell.
      if (names.empty() || counts_up(names) || (has_fractions_ && std::ranges::all_of(names, is_whole))) return true;
      refuse_first_row();
    }
    if (lacks_corner()) return named_rows || counts_up(first_column_);
    if (names.empty() || !could_be_names(names)) return false;
    if (first[0].empty() && options_.row_names != false) {
      if (named_rows) return true;
      if (!could_be_names(first_column_)) return false;
      const bool whole = std::ranges::all_of(names, is_whole) && std::ranges::all_of(first_column_, is_whole);
      if (!whole) return false;
      if (has_fractions_ || options_.row_names || (counts_up(names) && counts_up(first_column_))) return true;
      if (has_void_diagonal()) return false;
    } else if (is_word(first[0])) {
      const bool is_corner = is_usual_corner(first[0]);
      if (!std::ranges::all_of(names, is_whole)) return false;
      if (is_corner || (has_fractions_ && counts_up(names) && names.size() > 2)) return true;
      if (!(has_fractions_ && names.size() > 2) && !(counts_up(names) && names.size() > 3)) return false;
    } else {
      if (layout_.delimiter == kBlanks || !counts_from(first, 0) || has_void_diagonal()) return false;
      if (has_fractions_) return true;
    }
    refuse_first_row();
  }

  [[noreturn]] void refuse_first_row() const {
    lines_.fail_file("the first row may name the columns or hold weights; give `header=true` or `header=false`");
  }

  [[nodiscard]] bool has_row_names() const {
    if (std::ranges::any_of(first_column_, is_word)) return true;
    if (layout_.header && (lacks_corner() || rows_[0][0].empty())) return true;
    if (widths_[0] < 2 || !could_be_names(first_column_) || !std::ranges::all_of(first_column_, is_whole)) return false;
    if (layout_.header) {
      const std::string& corner = rows_[0][0];
      const bool stands_out = is_word(corner) && !is_word(rows_[0][1]);
      if (stands_out || corner.starts_with("Unnamed") || corner.find_first_of("/\\") != kNone ||
          (is_usual_corner(corner) && !is_usual_corner(rows_[0][1]))) {
        return true;
      }
      if (first_column_.size() < 3 || !(counts_up(first_column_) || has_fractions_)) return false;
      if (counts_up(first_column_) && has_fractions_) return true;
    } else {
      if (layout_.delimiter == kBlanks || first_column_.size() < 2 || !counts_from(first_column_, 0) ||
          has_void_diagonal())
        return false;
      if (has_fractions_) return true;
    }
    lines_.fail_file("the first column may name the rows or hold weights; give `row_names=true` or `row_names=false`");
  }

  const ReadOptions& options_;
  const LineReader& lines_;
  DenseLayout layout_;
  std::vector<Cells> rows_;
  std::vector<std::size_t> widths_;
  Cells first_column_;                   // Below the header.
  std::vector<std::string_view> inner_;  // The cells that are surely not names.
  bool has_fractions_ = false;           // All of those have a point, as in a data frame of floats.
};

}  // namespace

DenseLayout find_dense_layout(std::span<const std::string> top, char delimiter, const ReadOptions& options,
                              const LineReader& lines) {
  return DenseLayoutFinder(top, delimiter, options, lines).find();
}

bool forbids_pair(std::string_view cell) {
  return cell.empty() ||
         (!is_digit(cell.back()) &&
          is_one_of(lowercase(cell),
                    "na n/a #n/a <na> nan -nan null none inf +inf -inf infinity -infinity \u221e -\u221e"));
}

}  // namespace matchstream
