// Chooses a table's delimiter by trying each on its first rows.
#include "ingest/formats/table/sample.hpp"

#include <algorithm>
#include <map>
#include <tuple>

#include "ingest/bytes/encoding.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kTrialFields = 512;
constexpr std::size_t kSampleFields = 4096;
constexpr std::size_t kLeastRows = 3;

TableSample split_rows(Sample sample, char delimiter, LineKind wanted, std::size_t max_fields) {
  constexpr int kMaxLinesPerRow = 32;
  TableSample table{.delimiter = delimiter};
  Row row;
  std::size_t fields = 0;
  bool gap = false;
  for (std::uint64_t number = sample.first_line; !sample.text.empty(); ++number) {
    if (fields >= max_fields && table.rows.size() >= kLeastRows) break;
    std::string_view line = take_line(sample.text);
    if (line.starts_with(kByteOrderMark)) line.remove_prefix(kByteOrderMark.size());
    gap = gap || trimmed(line).empty();
    if (kind_of_line(line) != wanted) continue;
    for (int more = 1; !row.split(line, delimiter) && more < kMaxLinesPerRow && !sample.text.empty(); ++more) {
      line = {line.data(), line.size() + 1 + take_line(sample.text).size()};
      ++number;
    }
    if (row.size() != 0) {
      table.rows.push_back({{row.fields().begin(), row.fields().end()}, row.cells(), number, gap, line[0] == '"'});
    }
    gap = row.size() == 0;
    fields += row.size();
  }
  table.complete = sample.complete && sample.text.empty();
  return table;
}

/// How well a delimiter cuts the rows, as shares of them.
struct Fit {
  double split = 0;
  double whole_labels = 0;  // The first two fields are integers.
  double uniform = 0;
  double decimal_comma = 0;  // The third field is a number like 0,5.

  explicit Fit(SampleRows rows) {
    const auto share = [&](auto test) {
      return static_cast<double>(std::count_if(rows.begin(), rows.end(), test)) /
             static_cast<double>(std::max<std::size_t>(rows.size(), 1));
    };
    const std::size_t width = usual_width(rows);
    split = share([](const SampleRow& row) { return row.cells > 1; });
    whole_labels = share([](const SampleRow& row) { return parse_count(row[0]) && parse_count(row[1]); });
    uniform = share([&](const SampleRow& row) { return row.fields.size() == width; });
    decimal_comma = share([](const SampleRow& row) {
      const std::size_t comma = row[2].find(',');
      return comma != std::string_view::npos && parse_number(row[2].substr(0, comma)) &&
             parse_count(row[2].substr(comma + 1));
    });
  }
};

char choose_delimiter(const Sample& sample, LineKind wanted) {
  const auto fit_of = [&](char delimiter) { return Fit(split_rows(sample, delimiter, wanted, kTrialFields).rows); };
  const auto rank = [](const Fit& fit) { return std::tuple(fit.whole_labels > 0.5, fit.split); };
  char best = '\t';
  Fit best_fit = fit_of(best);
  for (const char delimiter : {';', ',', '|'}) {
    if (const Fit fit = fit_of(delimiter); rank(fit) > rank(best_fit))
      std::tie(best, best_fit) = std::tie(delimiter, fit);
  }
  const Fit blanks = fit_of(kBlanks);
  const bool mixed_with_tabs = best == '\t' && blanks.uniform == 1 && (best_fit.split < 1 || best_fit.uniform < 1) &&
                               best_fit.split * best_fit.uniform <= blanks.split;
  const bool only_decimal_commas = best == ',' && blanks.uniform == 1 && blanks.decimal_comma >= best_fit.split;
  const bool rare = best_fit.split == 0 || (best_fit.split < 0.5 && blanks.split > 0.5);
  return rare || blanks.whole_labels > std::max(0.5, best_fit.whole_labels) || mixed_with_tabs || only_decimal_commas
             ? kBlanks
             : best;
}

}  // namespace

TableSample sample_table(const Sample& sample) {
  Sample rest = sample;
  if (const std::string_view first = take_line(rest.text);
      first.starts_with("sep=") && first.size() >= 5 && trimmed(first.substr(5)).empty()) {
    ++rest.first_line;
    TableSample table = split_rows(rest, first[4], LineKind::data, kSampleFields);
    table.hint_line = sample.first_line;
    return table;
  }
  const auto split = [&](LineKind kind) {
    return split_rows(sample, choose_delimiter(sample, kind), kind, kSampleFields);
  };
  TableSample table = split(LineKind::data);
  if (!table.rows.empty()) return table;
  table = split(LineKind::marked);
  return usual_width(table.rows) < 2 ? TableSample{.complete = sample.complete} : table;
}

std::size_t usual_width(SampleRows rows) {
  std::map<std::size_t, std::size_t> counts;
  for (const SampleRow& row : rows) ++counts[row.fields.size()];
  std::size_t usual = 0;
  for (const SampleRow& row : rows) {
    const std::size_t width = row.fields.size();
    if (usual < 2 || (width >= 2 && counts[width] > counts[usual])) usual = width;
  }
  return usual;
}

LineKind kind_of_line(std::string_view line) {
  line = trimmed(line);
  if (line.empty() || line.starts_with("// ") || line.starts_with("```")) return LineKind::comment;
  if (line[0] != '#' && line[0] != '%') return LineKind::data;
  return line.size() == 1 || is_blank(line[1]) || line[1] == line[0] ? LineKind::comment : LineKind::marked;
}

}  // namespace matchstream
