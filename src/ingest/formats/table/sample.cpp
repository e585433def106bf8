#include "ingest/formats/table/sample.hpp"

#include <algorithm>
#include <map>

#include "ingest/bytes/encoding.hpp"
#include "ingest/formats/table/delimiter.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kLeastRows = 3;

}  // namespace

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

TableSample sample_table(const Sample& sample, char delimiter) {
  Sample rest = sample;
  if (const std::string_view first = take_line(rest.text);
      first.starts_with("sep=") && first.size() >= 5 && trimmed(first.substr(5)).empty()) {
    ++rest.first_line;
    TableSample table = split_rows(rest, delimiter != 0 ? delimiter : first[4], LineKind::data, kSampleFields);
    table.hint_line = sample.first_line;
    return table;
  }
  const auto split = [&](LineKind kind) {
    return delimiter != 0 ? split_rows(sample, delimiter, kind, kSampleFields) : split_by_evidence(sample, kind);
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

std::set<std::string_view> values_of(SampleRows rows, std::size_t column) {
  std::set<std::string_view> found;
  for (const SampleRow& row : rows) found.insert(row[column]);
  return found;
}

bool share_values(SampleRows rows, std::size_t a, std::size_t b) {
  const auto known = values_of(rows, a);
  return count_fields(rows, b, [&](std::string_view field) { return !field.empty() && known.contains(field); }) != 0;
}

LineKind kind_of_line(std::string_view line) {
  line = trimmed(line);
  if (line.empty() || line.starts_with("// ") || line.starts_with("```")) return LineKind::comment;
  if (line[0] != '#' && line[0] != '%') return LineKind::data;
  return line.size() == 1 || is_blank(line[1]) || line[1] == line[0] ? LineKind::comment : LineKind::marked;
}

}  // namespace matchstream
