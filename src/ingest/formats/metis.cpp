// METIS: line i lists the neighbours of vertex i. Each edge is listed at both ends, and passed on once.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>
#include <optional>

#include "core/random.hpp"
#include "core/text.hpp"
#include "ingest/formats/metis_header.hpp"
#include "ingest/formats/parsers.hpp"

namespace matchstream {
namespace {

/// The entries that the other end does not repeat, without storing an edge. An entry and its mirror image cancel out
/// in a cell. Each level of cells gets half of the entries of the one before, so that some cell is left with just one.
class UnpairedEntries {
 public:
  void add(std::uint64_t from, std::uint64_t to, double weight) {
    const std::uint64_t edge = std::min(from, to) << 32 | std::max(from, to);
    const auto bits = std::bit_cast<std::uint64_t>(weight);
    const std::uint64_t print = fingerprint(edge, bits);
    const std::uint64_t sign = from < to ? 1 : -1;
    Cell& cell = cells_[std::countl_zero(print | 1) * kCellsPerLevel + print % kCellsPerLevel];
    cell = {cell.edge + sign * edge, cell.weight + sign * bits, cell.print + sign * print};
  }

  [[nodiscard]] bool empty() const {
    return std::ranges::all_of(cells_, [](const Cell& cell) { return cell.print == 0; });
  }

  /// The vertex that lists it, and the neighbour. Rarely there is none, though some are unpaired.
  [[nodiscard]] std::optional<std::pair<std::uint64_t, std::uint64_t>> find_one() const {
    for (const Cell& cell : cells_) {
      if (cell.print == 0) continue;
      if (cell.print == fingerprint(cell.edge, cell.weight)) return {{cell.edge >> 32, cell.edge & UINT32_MAX}};
      if (-cell.print == fingerprint(-cell.edge, -cell.weight)) return {{-cell.edge & UINT32_MAX, -cell.edge >> 32}};
    }
    return std::nullopt;
  }

 private:
  static constexpr std::size_t kCellsPerLevel = 32;
  struct Cell {
    std::uint64_t edge = 0;
    std::uint64_t weight = 0;
    std::uint64_t print = 0;
  };

  static std::uint64_t fingerprint(std::uint64_t edge, std::uint64_t weight) { return mix(mix(edge) + weight); }

  std::array<Cell, 64 * kCellsPerLevel> cells_;
};

class MetisReader {
 public:
  MetisReader(LineReader& lines, EdgeSink& sink) : lines_(lines), sink_(sink) {}

  void read() {
    read_header();
    weighted_ = wants_weights(sink_, header_.edge_weights);
    sink_.begin({.weighted = weighted_});
    sink_.declare(header_.vertices, header_.vertices);
    while (const auto piece = lines_.next_piece()) {
      if (is_comment(*piece)) {
        while (lines_.inside_line() && lines_.next_piece()) {
        }
      } else {
        read_vertex_line(*piece);
      }
    }
    check_totals();
  }

 private:
  void read_header() {
    auto line = lines_.next();
    while (line && (trimmed(*line).empty() || is_comment(*line))) line = lines_.next();
    if (!line) lines_.fail_file("the file ends before the METIS header");
    const std::string first(*line);
    const auto header = parse_metis_header(first, lines_.sample());
    if (!header) {
      lines_.fail(fmt::format("expected a METIS header, \"vertices edges [fmt [ncon]]\", and found {}", quote(first)));
    }
    header_ = *header;
    check_vertex_count(lines_.name(), header_.vertices);
  }

  std::string_view next_word(std::string_view& piece) {
    std::string_view word = take_word(piece);
    while (word.empty() && lines_.inside_line()) {
      const auto more = lines_.next_piece();
      if (!more) break;
      piece = *more;
      word = take_word(piece);
    }
    return word;
  }

  void read_vertex_line(std::string_view piece) {
    ++vertex_;
    std::string_view word = next_word(piece);
    if (word.empty()) return;
    if (static_cast<std::uint64_t>(vertex_) > header_.vertices) {
      lines_.fail(
          fmt::format("the METIS header declares {} vertices, and this line is one more; if the file lists "
                      "edges, give `format=edgelist`",
                      header_.vertices));
    }
    for (std::uint64_t i = 0; i < header_.vertex_numbers; ++i, word = next_word(piece)) {
      if (!parse_number(word)) lines_.fail(fmt::format("expected a vertex weight, and found {}", quote(word)));
    }
    for (; !word.empty(); word = next_word(piece)) {
      const std::int64_t neighbour = read_vertex(lines_, word, header_.vertices);
      const std::string_view weight = header_.edge_weights ? next_word(piece) : "";
      add(neighbour, weighted_ ? read_weight(lines_, weight, sink_) : 1);
    }
  }

  void add(std::int64_t neighbour, double weight) {
    ++(neighbour > vertex_ ? upward_ : neighbour < vertex_ ? downward_ : loops_);
    if (neighbour != vertex_) unpaired_.add(vertex_, neighbour, weight);
    if (neighbour >= vertex_ || sink_.options().bipartite) sink_.add(vertex_, neighbour, weight);
  }

  void check_totals() {
    const std::uint64_t edges = upward_;
    const std::uint64_t declared = header_.edges;
    const bool as_declared = declared >= edges && declared - edges <= loops_;
    // An editor may have dropped the empty lines of isolated vertices at the end.
    if (static_cast<std::uint64_t>(vertex_) < header_.vertices && !(as_declared && unpaired_.empty())) {
      check_entry_count(lines_, vertex_, header_.vertices, "vertex lines");
    }
    if (as_declared && edges != 0 && downward_ == 0) {
      sink_.note("Each edge is listed at one end only.");
    } else if (!unpaired_.empty()) {
      std::string fault = "an edge is missing at one of its ends, or has two weights";
      if (const auto entry = unpaired_.find_one()) {
        fault = fmt::format("vertex {0} lists {1}, but {1} does not list {0}{2}", entry->first, entry->second,
                            weighted_ ? " with that weight" : "");
      }
      lines_.fail_file(
          fmt::format("the METIS lists do not agree: {}. If the file lists edges, give `format=edgelist`", fault));
    } else if (edges != 0 && declared == 2 * edges + loops_) {
      sink_.note("The header counts each edge at both ends.");
    } else if (!as_declared) {
      check_entry_count(lines_, edges, declared, "edges");
    }
  }

  LineReader& lines_;
  EdgeSink& sink_;
  MetisHeader header_;
  bool weighted_ = false;
  std::int64_t vertex_ = 0;
  UnpairedEntries unpaired_;
  std::uint64_t upward_ = 0;
  std::uint64_t downward_ = 0;
  std::uint64_t loops_ = 0;
};

}  // namespace

void read_metis(LineReader& lines, EdgeSink& sink) { MetisReader(lines, sink).read(); }

}  // namespace matchstream
