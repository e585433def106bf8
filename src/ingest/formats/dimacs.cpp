// DIMACS ("p edge n m", then "e u v" or "a u v w") and PACE ("p tw n m", then "u v").
#include <fmt/core.h>

#include <algorithm>

#include "core/text.hpp"
#include "ingest/formats/parsers.hpp"

namespace matchstream {
namespace {

struct Problem {
  std::string kind;
  std::uint64_t vertices = 0;
  std::uint64_t edges = 0;
};

bool starts_remark(std::string_view word) { return word.empty() || word[0] == 'c' || is_comment(word); }

Problem read_problem(LineReader& lines) {
  while (auto line = lines.next()) {
    const std::string_view whole = trimmed(*line);
    const std::string_view first = take_word(*line);
    if (starts_remark(first)) continue;
    const std::string kind = lowercase(take_word(*line));
    const auto counts = parse_counts(*line);
    if (kind == "aux")
      lines.fail("this DIMACS file holds coordinates or queries, not edges; read the .gr file beside it");
    if (first != "p" || counts.size() < 2) {
      lines.fail(fmt::format("expected the problem line, \"p edge VERTICES EDGES\", and found {}", quote(whole)));
    }
    if (is_one_of(kind, "cnf wcnf sat hs htd")) lines.fail("this is a formula or a hypergraph, not a graph");
    check_vertex_count(lines.name(), counts[0]);
    if (kind != "ocr" || counts.size() < 3) return {kind, counts[0], counts[1]};
    check_vertex_count(lines.name(), counts[1]);
    return {kind, counts[0] + counts[1], counts[2]};  // It gives the sizes of two sides.
  }
  lines.fail_file("the file ends before the problem line, \"p edge VERTICES EDGES\"");
}

}  // namespace

void read_dimacs(LineReader& lines, EdgeSink& sink) {
  const Problem problem = read_problem(lines);
  const bool ignores_rest = sink.options().columns.size() == 2;
  std::uint64_t found = 0;
  std::int64_t highest = 0;
  bool weighted = false;
  while (true) {
    if (NumericRows* const rows = lines.next_numeric()) {
      found += rows->size;
      for (std::size_t i = 0; i < rows->size; ++i) highest = std::max({highest, rows->u[i], rows->v[i]});
      sink.add(*rows);
      continue;
    }
    auto line = lines.next();
    if (!line) break;
    std::string_view first = take_word(*line);
    if (starts_remark(first) || is_one_of(first, "n v d x")) continue;  // These describe vertices.
    const char prefix = first == "e" || first == "a" ? first[0] : '\0';
    if (prefix != 0) first = take_word(*line);
    const std::int64_t u = read_vertex(lines, first, problem.vertices);
    const std::int64_t v = read_vertex(lines, take_word(*line), problem.vertices);
    highest = std::max({highest, u, v});
    if (found++ == 0) {
      sink.reading().format = prefix != 0 ? "dimacs" : "pace";
      weighted = wants_weights(sink, !trimmed(*line).empty());
      sink.begin({.weighted = weighted});
      if (!sink.options().bipartite) sink.declare(problem.vertices, 0);
      lines.expect_numeric({.prefix = prefix,
                            .weighted = weighted,
                            .ignored_columns = ignores_rest ? kMaxColumns : 0,
                            .min_label = 1,
                            .max_u = problem.vertices,
                            .max_v = problem.vertices});
    }
    sink.add(u, v, weighted ? read_weight(lines, take_word(*line), sink) : 1);
    if (!ignores_rest && !trimmed(*line).empty()) {
      lines.fail(fmt::format("{} follows the edge; {}", quote(trimmed(*line)), kWithoutWeights));
    }
  }
  const bool counts_vary = found != 0 && is_one_of(problem.kind, "edge edges col");
  if (counts_vary && 2 * found == problem.edges) {
    if (static_cast<std::uint64_t>(highest) != problem.vertices) {
      lines.fail_file(
          "half of the declared edges are there, and none at the last vertex, so the file may be cut short; if the "
          "header counts each edge twice, halve its count");
    }
    sink.note("The header counts each edge twice, unless the file is cut short at exactly half.");
  } else if (counts_vary && found % 2 == 0 && found / 2 == problem.edges) {
    sink.note("There are twice as many edge lines as the header declares, as when both directions are listed.");
  } else {
    check_entry_count(lines, found, problem.edges, "edges");
  }
}

}  // namespace matchstream
