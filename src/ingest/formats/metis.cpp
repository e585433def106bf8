// METIS: line i lists the neighbours of vertex i. Each edge is listed at both ends, and passed on once.
#include "ingest/formats/metis.hpp"

#include <fmt/core.h>

#include <bit>

#include "core/random.hpp"
#include "core/text.hpp"
#include "ingest/formats/parsers.hpp"

namespace matchstream {
namespace {

/// The entries towards higher or towards lower vertices. Two equal halves show symmetry without storing an edge.
struct Half {
  std::uint64_t entries = 0;
  std::uint64_t fingerprint = 0;
  friend bool operator==(const Half&, const Half&) = default;

  void add(std::uint64_t low, std::uint64_t high, double weight) {
    ++entries;
    fingerprint += mix(mix(low << 32 | high) + std::bit_cast<std::uint64_t>(weight));
  }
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
    const auto header = parse_metis_header(*line);
    if (!header) {
      lines_.fail(fmt::format("expected a METIS header, \"vertices edges [fmt [ncon]]\", and found {}", quote(*line)));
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
                      "edges, give --format edgelist",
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
    if (neighbour > vertex_) upward_.add(vertex_, neighbour, weight);
    if (neighbour < vertex_) downward_.add(neighbour, vertex_, weight);
    if (neighbour == vertex_) ++loops_;
    if (neighbour >= vertex_ || sink_.options().bipartite) sink_.add(vertex_, neighbour, weight);
  }

  void check_totals() {
    const std::uint64_t edges = upward_.entries;
    const std::uint64_t declared = header_.edges;
    const bool as_declared = declared >= edges && declared - edges <= loops_;
    // An editor may have dropped the empty lines of isolated vertices at the end.
    if (static_cast<std::uint64_t>(vertex_) < header_.vertices && !(as_declared && upward_ == downward_)) {
      check_entry_count(lines_, vertex_, header_.vertices, "vertex lines");
    }
    if (as_declared && edges != 0 && downward_.entries == 0) {
      sink_.note("Each edge is listed at one end only.");
    } else if (upward_ != downward_) {
      lines_.fail_file(
          "the METIS lists do not agree: an edge is missing at one of its ends, or has two weights. If the file "
          "lists edges, give --format edgelist");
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
  Half upward_;
  Half downward_;
  std::uint64_t loops_ = 0;
};

}  // namespace

std::optional<MetisHeader> parse_metis_header(std::string_view line) {
  const auto counts = parse_counts(line);
  if (counts.size() < 2 || counts.size() > 4) return std::nullopt;
  const std::uint64_t flags = counts.size() > 2 ? counts[2] : 0;
  const std::uint64_t constraints = counts.size() > 3 ? counts[3] : 0;
  if (flags > 111 || flags / 10 % 10 > 1 || flags % 10 > 1 || constraints > kMaxColumns) return std::nullopt;
  const std::uint64_t vertex_weights = flags / 10 % 10 * std::max<std::uint64_t>(constraints, 1);
  return MetisHeader{counts[0], counts[1], flags / 100 + vertex_weights, flags % 10 == 1};
}

void read_metis(LineReader& lines, EdgeSink& sink) { MetisReader(lines, sink).read(); }

}  // namespace matchstream
