// Lists of a vertex and its neighbours, by name: NetworkX's adjacency lists, Cytoscape's SIF, and LGL.
#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "ingest/formats/parsers.hpp"
#include "ingest/formats/table/delimiter.hpp"
#include "ingest/formats/table/long_lines.hpp"
#include "ingest/formats/table/sample.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

class ListReader {
 public:
  ListReader(LineReader& lines, Format format, ReadContext& context, EdgeSink& sink)
      : lines_(lines), long_lines_(lines, context), format_(format), sink_(sink) {}

  void read() {
    const Sample sample = lines_.sample();
    char delimiter = delimiter_named(sink_.options().delimiter);
    if (delimiter == 0 && format_ == Format::adjlist) delimiter = sample_table(sample).delimiter;
    if (delimiter == 0) delimiter = format_ == Format::sif && sample.text.find('\t') != kNone ? '\t' : kBlanks;
    weighted_ = wants_weights(sink_, format_ == Format::lgl && (sink_.needs_weights() || has_weights(sample.text)));
    sink_.begin({.weighted = weighted_});
    while (auto line = long_lines_.next()) {
      const bool is_heading = format_ == Format::lgl && line->starts_with('#');
      if (format_ != Format::lgl && kind_of_line(*line) == LineKind::comment) continue;
      if (format_ == Format::adjlist && line->starts_with('#')) continue;
      if (!row_.split(line->substr(is_heading ? 1 : 0), delimiter)) lines_.fail("a quote is not closed in its row");
      if (row_.size() == 0) continue;
      format_ == Format::lgl ? read_lgl_line(is_heading) : read_list(format_ == Format::sif ? 2 : 1);
    }
    if (weighted_ && !seen_weight_) sink_.found_no_weights();
  }

 private:
  static bool has_weights(std::string_view text) {
    while (!text.empty()) {
      if (words_of(take_data_line(text)).size() > 1) return true;
    }
    return false;
  }

  void read_list(std::size_t first_neighbour) {
    if (row_.size() > 1 && row_.size() == first_neighbour) {
      lines_.fail(
          "a SIF row is a vertex, a relation and the neighbours; if the rows are edges, give `format=edgelist`");
    }
    if (row_.size() == 1) sink_.mention(row_[0], false);
    for (std::size_t i = first_neighbour; i < row_.size(); ++i) add(label(0), label(i), 1);
  }

  /// "# vertex", and then a neighbour a line, perhaps with a weight.
  void read_lgl_line(bool is_heading) {
    if (row_.size() > (is_heading ? 1 : 2) || (!is_heading && vertex_.empty())) {
      lines_.fail(
          "expected \"# VERTEX\", or below that a neighbour and its weight; if the rows are edges, give "
          "`format=edgelist`");
    }
    if (is_heading) {
      vertex_ = label(0);
      sink_.mention(label(0), false);
      return;
    }
    const bool has_weight = weighted_ && row_.size() > 1;
    seen_weight_ |= has_weight;
    if (!weighted_ && row_.size() > 1 && sink_.options().columns.empty()) {
      sink_.note("The weights are not read, since the first edges have none.");
    }
    add(vertex_, label(0), has_weight ? read_weight(lines_, row_[1], sink_) : 1);
  }

  [[nodiscard]] std::string_view label(std::size_t field) const {
    if (row_[field].empty() || row_[field].size() > kMaxLabelBytes) {
      lines_.fail(fmt::format("field {} needs a label of 1 to {} bytes", field + 1, kMaxLabelBytes));
    }
    return row_[field];
  }

  void add(std::string_view u, std::string_view v, double weight) {
    const auto u_number = canonical_integer(u);
    const auto v_number = canonical_integer(v);
    u_number&& v_number ? sink_.add(*u_number, *v_number, weight) : sink_.add(u, v, weight);
  }

  LineReader& lines_;
  LongLines long_lines_;
  Format format_;
  EdgeSink& sink_;
  Row row_{SIZE_MAX};
  std::string vertex_;
  bool weighted_ = false;
  bool seen_weight_ = false;
};

}  // namespace

void read_neighbour_lists(LineReader& lines, Format format, ReadContext& context, EdgeSink& sink) {
  ListReader(lines, format, context, sink).read();
}

}  // namespace matchstream
