// METIS has no banner, so the first lines of a text are tried as adjacency lists.
#include "ingest/formats/metis_header.hpp"

#include <algorithm>
#include <set>
#include <vector>

namespace matchstream {
namespace {

/// What the lines after a possible METIS header look like as adjacency lists.
struct AdjacencyEvidence {
  bool well_formed = true;
  std::uint64_t lines = 0;
  std::uint64_t entries = 0;
  std::uint64_t loops = 0;
  std::set<std::size_t> widths;  // Of the lines that are not empty.
  std::uint64_t mirrored = 0;    // Entries that the other end repeats,
  std::uint64_t unmirrored = 0;  // and those that it should and does not.
};

AdjacencyEvidence try_as_adjacency(std::string_view text, const MetisHeader& header) {
  AdjacencyEvidence found;
  std::vector<std::pair<std::uint32_t, std::uint32_t>> arcs;
  while (!text.empty()) {
    std::string_view line = trimmed(take_line(text));
    if (is_comment(line)) continue;
    ++found.lines;
    std::size_t width = 0;
    for (auto word = take_word(line); !word.empty(); word = take_word(line), ++width) {
      if (width < header.vertex_numbers || (header.edge_weights && (width - header.vertex_numbers) % 2 == 1)) {
        found.well_formed = found.well_formed && parse_number(word);
        continue;
      }
      const std::uint64_t neighbour = parse_count(word).value_or(0);
      found.well_formed = found.well_formed && neighbour != 0 && std::max(neighbour, found.lines) <= header.vertices;
      if (neighbour <= UINT32_MAX) arcs.emplace_back(found.lines, neighbour);
    }
    if (!found.well_formed) return found;
    if (width != 0) found.widths.insert(width);
  }
  found.entries = arcs.size();
  std::sort(arcs.begin(), arcs.end());
  for (const auto& [from, to] : arcs) {
    if (to == from) ++found.loops;
    if (to > found.lines || to == from) continue;
    ++(std::binary_search(arcs.begin(), arcs.end(), std::pair(to, from)) ? found.mirrored : found.unmirrored);
  }
  return found;
}

bool agree(const AdjacencyEvidence& lists) { return lists.well_formed && lists.unmirrored == 0; }

std::optional<MetisHeader> parse_header(std::string_view line) {
  const auto counts = parse_counts(line);
  if (counts.size() < 2 || counts.size() > 4) return std::nullopt;
  const std::uint64_t flags = counts.size() > 2 ? counts[2] : 0;
  const std::uint64_t constraints = counts.size() > 3 ? counts[3] : 0;
  if (flags > 111 || flags / 10 % 10 > 1 || flags % 10 > 1 || constraints > kMaxColumns) return std::nullopt;
  const std::uint64_t vertex_weights = flags / 10 % 10 * std::max<std::uint64_t>(constraints, 1);
  return MetisHeader{counts[0], counts[1], flags / 100 + vertex_weights, flags % 10 == 1};
}

}  // namespace

std::optional<MetisHeader> parse_metis_header(std::string_view line, const Sample& below) {
  const std::optional<MetisHeader> header = parse_header(line);
  if (!header || parse_counts(line).size() != 3 || parse_counts(line)[2] != 100) return header;
  // For METIS, 100 puts a size before each list. The 10th DIMACS challenge marks a multigraph with it, and has none.
  const MetisHeader multigraph{header->vertices, header->edges};
  const auto fits = [&](const MetisHeader& reading) {
    const AdjacencyEvidence lists = try_as_adjacency(below.text, reading);
    return agree(lists) && (!below.complete || lists.entries + lists.loops >= 2 * reading.edges);
  };
  return !fits(*header) && fits(multigraph) ? multigraph : header;
}

bool is_metis(const Sample& sample, bool named_so) {
  std::string_view text = sample.text;
  const std::string_view first = take_data_line(text);
  const auto header = parse_metis_header(first, {.text = text, .complete = sample.complete});
  if (!header) return false;
  const AdjacencyEvidence lists = try_as_adjacency(text, *header);
  if (!lists.well_formed) return false;
  // Only a hub's line is too long for the sample.
  if (lists.widths.empty()) return sample.complete ? named_so && header->edges == 0 : header->edges > kMaxColumns;
  const bool symmetric = lists.unmirrored == 0 && lists.mirrored != 0;
  const bool ragged = lists.widths.size() > 1;
  const bool like_a_table = !ragged && *lists.widths.begin() == words_of(first).size();
  if (sample.complete) {
    const bool whole = symmetric && lists.entries == 2 * header->edges;
    return whole || (!like_a_table && (symmetric || (ragged && named_so)));
  }
  if (ragged) return named_so || lists.unmirrored == 0;
  const bool regular = lists.entries / lists.lines * header->vertices == 2 * header->edges;
  return lists.unmirrored == 0 && (named_so || !like_a_table || (regular && symmetric));
}

}  // namespace matchstream
