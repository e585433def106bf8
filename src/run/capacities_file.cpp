#include "run/capacities_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "ingest/bytes/encoding.hpp"
#include "ingest/bytes/parts.hpp"
#include "ingest/formats/table/sample.hpp"
#include "stream/labels.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kReaderBytes = 2 * kMiB;

class CapacitiesReader {
 public:
  CapacitiesReader(const StreamFile& stream, Workspace& workspace, Capacities& capacities)
      : graph_(stream.info()),
        capacities_(capacities),
        memory_(workspace.memory()),
        listed_(memory_, graph_.vertices),
        kept_for_later_(memory_, graph_.vertices * sizeof(std::uint32_t) + kReaderBytes),
        labels_(stream, workspace, LabelTable::Use::finding) {
    kept_for_later_ = {};
  }

  void read(LineReader& lines) {
    const TableSample table = sample_table(lines.sample());
    const std::size_t fields = graph_.bipartite ? 3 : 2;
    bool first = true;
    while (const auto line = lines.next()) {
      if (lines.line() <= table.hint_line || kind_of_line(*line) == LineKind::comment) continue;
      row_.split(*line, table.delimiter);
      if (row_.size() != fields) row_.split(*line, kBlanks);
      const bool fits = row_.size() == fields && parse_number(row_[fields - 1]);
      if (!fits && (kind_of_line(*line) == LineKind::marked || trimmed(*line).find_first_not_of(",;") == kNone))
        continue;
      if (row_.size() != fields) {
        lines.fail(fmt::format(
            "expected {}a label and a capacity, and found {}; put a label that holds the delimiter in quotes",
            graph_.bipartite ? "the side (L or R), " : "", quote(trimmed(*line))));
      }
      const bool is_header = std::exchange(first, false) && !fits && !find(Side::left) && !find(Side::right);
      if (!is_header) read_row(lines);
    }
    if (unknown_ != 0 && listed_.count() == 0) {
      lines.fail_file(fmt::format("the graph has none of its vertices, such as {}; write labels as the graph does",
                                  first_unknown_));
    }
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (unknown_ == 0) return;
    notes.push_back(fmt::format("The capacities name {} that the graph has no edge for, such as {}.",
                                counted(unknown_, "vertex", "vertices"), first_unknown_));
  }

 private:
  [[nodiscard]] std::string_view label() const { return row_[graph_.bipartite ? 1 : 0]; }

  /// As it stands, or as a pairs file escapes it.
  std::optional<Vertex> find(Side side) {
    if (const auto vertex = labels_.find(label(), side)) return vertex;
    const std::optional<std::string> unescaped = unescape(label());
    return unescaped ? labels_.find(*unescaped, side) : std::nullopt;
  }

  void read_row(const LineReader& lines) {
    const std::string side = graph_.bipartite ? lowercase(row_[0]) : "l";
    if (!is_one_of(side, "l left r right")) lines.fail(fmt::format("the side is L or R, not {}", quote(row_[0])));
    const std::string_view text = row_[row_.size() - 1];
    const double capacity = parse_number(text).value_or(-1);
    if (!(capacity >= 0 && capacity <= UINT32_MAX && capacity == std::floor(capacity))) {
      lines.fail(fmt::format("a capacity is a whole number from 0 to {}, not {}", UINT32_MAX, quote(text)));
    }
    const std::optional<Vertex> vertex = find(side[0] == 'l' ? Side::left : Side::right);
    if (!vertex) {
      if (unknown_++ == 0) first_unknown_ = fmt::format("{} on line {}", quote(label()), lines.line());
      return;
    }
    if (listed_[*vertex] && capacities_[*vertex] != capacity) {
      lines.fail(fmt::format("an earlier line gives {} another capacity; keep one of them", quote(label())));
    }
    listed_.set(*vertex);
    capacities_.set(*vertex, {0, static_cast<std::uint32_t>(capacity)}, memory_);
  }

  const GraphInfo& graph_;
  Capacities& capacities_;
  Account& memory_;
  BitSet listed_;
  Charge kept_for_later_;  // The labels size themselves by what is free.
  LabelTable labels_;
  Row row_;
  std::uint64_t unknown_ = 0;
  std::string first_unknown_;
};

}  // namespace

void read_capacities(const std::filesystem::path& path, const StreamFile& stream, Workspace& workspace,
                     Capacities& capacities, std::vector<std::string>& notes) {
  workspace.require(stream.info().vertices * 5 + 2 * kReaderBytes, "reading " + path.string());
  CapacitiesReader reader(stream, workspace, capacities);
  ReadContext context{workspace, workspace.memory()};
  for_each_part(path, {}, context, [&](Part part) {
    LineReader lines(decoded_text(std::move(part.bytes)), context);
    reader.read(lines);
  });
  capacities.settle();
  reader.add_notes(notes);
}

}  // namespace matchstream
