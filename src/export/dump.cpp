// Writes a stream's edges in a format that other tools, and `convert`, read.
#include "export/dump.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <utility>

#include "core/text.hpp"
#include "export/vertex_fields.hpp"
#include "ingest/formats/table/top.hpp"
#include "matchstream/error.hpp"
#include "schedule/metered_scanner.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {
namespace {

// What a format makes of one graph.
struct DumpLayout {
  std::string preamble;
  std::string disclaimer;  // Written only if the first rows could pass for a header.
  VertexFields::Encode encode;
  bool binary = false;
  char separator = '\t';
  bool weights = false;
  bool lower_triangle = false;
  std::vector<std::string> notes;
};

// Matrices and binary pairs hold numbers in a range: the labels if all are such numbers, else positions.
class OutputIds {
 public:
  OutputIds(const Graph& graph, std::int64_t least, std::int64_t most)
      : left_(graph.info().bipartite ? graph.info().left_vertices : graph.info().vertices),
        least_(least),
        keeps_labels_(!graph.info().text_labels) {
    for_each_label(graph.file(), [&](Vertex vertex, std::string_view label) {
      const std::int64_t number = canonical_integer(label).value_or(-1);
      keeps_labels_ &= number >= least && number <= most;
      greatest_[vertex >= left_] = number;
    });
    const auto right = static_cast<std::int64_t>(graph.info().vertices) - left_;
    if (!keeps_labels_) greatest_ = {left_ + least - 1, right + least - 1};
  }

  [[nodiscard]] std::int64_t operator()(Vertex vertex, std::string_view label) const {
    return keeps_labels_ ? *canonical_integer(label) : least_ + vertex - (vertex >= left_ ? left_ : 0);
  }
  [[nodiscard]] std::int64_t greatest(Side side) const { return greatest_[side == Side::right]; }

  [[nodiscard]] std::vector<std::string> notes() const {
    if (keeps_labels_) return {};
    return {fmt::format("The labels do not fit this format, so the vertices are numbered from {}.", least_)};
  }

 private:
  std::int64_t left_;
  std::int64_t least_;
  bool keeps_labels_;
  std::array<std::int64_t, 2> greatest_{};
};

// Quotes a label that holds a delimiter, or could start a comment or another format.
std::string text_field(std::string_view label) {
  constexpr std::string_view kMarks = "\",;|#%<[{*`";
  const auto is_special = [&](unsigned char c) { return c <= ' ' || kMarks.find(c) != std::string_view::npos; };
  const bool is_keyword = label.empty() || label == "p" || label == "+" || label == "-" || label == "//";
  if (!is_keyword && std::ranges::none_of(label, is_special)) return std::string(label);
  std::string field = "\"";
  for (const char c : label) field.append(c == '"' ? 2 : 1, c);
  return field + '"';
}

DumpLayout text_layout(const GraphInfo& graph) {
  DumpLayout layout{.encode = [](Vertex, std::string_view label) { return text_field(label); },
                    .weights = graph.weighted};
  if (graph.updates) {
    layout.notes.push_back(
        fmt::format("Read it back with `format=updates`{}.", graph.bipartite ? " `bipartite=true`" : ""));
  } else {
    // KONECT's first line tells the sides, and that only edges follow.
    (graph.bipartite ? layout.preamble : layout.disclaimer) =
        fmt::format("% {} {}\n", graph.bipartite ? "bip" : "sym", graph.weighted ? "weighted" : "unweighted");
  }
  return layout;
}

DumpLayout matrix_layout(const Graph& graph) {
  const GraphInfo& info = graph.info();
  const OutputIds number(graph, 1, INT32_MAX);
  const std::int64_t rows = number.greatest(Side::left);
  const std::int64_t columns = info.bipartite ? number.greatest(Side::right) : rows;
  const std::string_view kind = info.integer_weights ? "integer" : "real";
  DumpLayout layout{
      .preamble = fmt::format("%%MatrixMarket matrix coordinate {} {}\n{} {} {}\n", info.weighted ? kind : "pattern",
                              info.bipartite ? "general" : "symmetric", rows, columns, info.edges),
      .encode = [number](Vertex vertex, std::string_view label) { return std::to_string(number(vertex, label)); },
      .separator = ' ',
      .weights = info.weighted,
      .lower_triangle = !info.bipartite,
      .notes = number.notes()};
  if (info.bipartite && rows == columns)
    layout.notes.emplace_back("The matrix is square: read it back with `bipartite=true`.");
  return layout;
}

DumpLayout binary_layout(const Graph& graph, std::size_t width, bool weights) {
  const OutputIds number(graph, 0, width == 4 ? std::int64_t{UINT32_MAX} : INT64_MAX);
  const auto encode = [number, width](Vertex vertex, std::string_view label) {
    const std::int64_t value = number(vertex, label);
    return std::string(reinterpret_cast<const char*>(&value), width);
  };
  DumpLayout layout{.encode = encode, .binary = true, .weights = weights, .notes = number.notes()};
  if (graph.info().bipartite) layout.notes.emplace_back("Read it back with `bipartite=true`.");
  if (graph.info().weighted && !weights)
    layout.notes.emplace_back("The weights are left out; the formats that end in w keep them.");
  return layout;
}

DumpLayout layout_for(const Graph& graph, DumpFormat format) {
  using enum DumpFormat;
  if (format == text) return text_layout(graph.info());
  if (graph.info().updates) {
    throw UsageError("only text can hold inserts and deletes; `convert` the stream first, to get its final graph");
  }
  if (format == mtx) return matrix_layout(graph);
  return binary_layout(graph, format == bin32 || format == bin32w ? 4 : 8, format == bin32w || format == bin64w);
}

class RecordWriter {
 public:
  RecordWriter(const Graph& graph, const DumpLayout& layout, const File& out, Workspace& workspace)
      : layout_(&layout),
        out_(&out),
        records_(graph.info().records),
        buffer_(workspace.memory(), kBatchBytes + kLongestRecord),
        fields_(graph.file(), workspace, layout.encode) {}

  void write(const EdgeBlock& block) {
    const std::span<const Vertex> first = layout_->lower_triangle ? block.v : block.u;
    const std::span<const Vertex> second = layout_->lower_triangle ? block.u : block.v;
    const bool binary = layout_->binary;
    const char separator = layout_->separator;
    char* end = buffer_.data();
    for (std::size_t i = 0; i < block.size(); ++i) {
      if (!block.deleted.empty()) {
        *end++ = block.deleted[i] != 0 ? '-' : '+';
        *end++ = separator;
      }
      end = fields_.copy(first[i], end);
      if (!binary) *end++ = separator;
      end = fields_.copy(second[i], end);
      if (layout_->weights) end = put_weight(block.weight[i], end);
      if (!binary) *end++ = '\n';
      if (end >= buffer_.data() + kBatchBytes || i + 1 == block.size()) {
        flush({buffer_.data(), end}, block.position + i + 1);
        end = buffer_.data();
      }
    }
  }

 private:
  static constexpr std::size_t kBatchBytes = 60 * kKiB;  // A pipe takes this much without waiting for its reader.
  static constexpr std::size_t kLongestWeight = 32;
  static constexpr std::size_t kLongestRecord = 2 * (2 * kMaxLabelBytes + 16) + 2 * kLongestWeight;

  void flush(std::string_view batch, std::uint64_t records_so_far) {
    if (!std::exchange(started_, true) && !layout_->disclaimer.empty()) {
      const TableTop top = find_table_top(sample_table({.text = batch, .complete = records_so_far == records_}), {});
      if (top.rows() > 0 || (top.counts && std::ranges::count(top.counts->rows, records_ - 1) > 0)) {
        out_->write(std::as_bytes(std::span(layout_->disclaimer)));
      }
    }
    out_->write(std::as_bytes(std::span(batch)));
  }

  char* put_weight(double weight, char* out) const {
    if (layout_->binary) return std::copy_n(reinterpret_cast<const char*>(&weight), sizeof weight, out);
    *out++ = layout_->separator;
    const bool whole = std::abs(weight) <= 0x1p53 && weight == std::trunc(weight);
    return whole ? std::to_chars(out, out + kLongestWeight, static_cast<std::int64_t>(weight)).ptr
                 : std::to_chars(out, out + kLongestWeight, weight).ptr;
  }

  const DumpLayout* layout_;
  const File* out_;
  std::uint64_t records_;
  bool started_ = false;
  Array<char> buffer_;
  VertexFields fields_;
};

Task write_records(Scanner& scanner, RecordWriter& writer, bool weights) {
  const auto visit = [&](const EdgeBlock& block) { writer.write(block); };
  const bool complete = co_await scanner.scan(visit, {.weights = weights});
  if (!complete) throw Interrupted();
}

}  // namespace

std::vector<std::string> dump(const Graph& graph, DumpFormat format, const File& out, Workspace& workspace) {
  workspace.require(StreamSource::memory_for(graph.file(), workspace) + kMiB, "dump");
  const DumpLayout layout = layout_for(graph, format);
  StreamSource source(graph.file(), workspace);
  RecordWriter writer(graph, layout, out, workspace);
  out.write(std::as_bytes(std::span(layout.preamble)));
  Scheduler scheduler(source, workspace);
  MeteredScanner scanner(scheduler, "dump", 0);
  scheduler.run(write_records(scanner, writer, layout.weights));
  return layout.notes;
}

}  // namespace matchstream
