// The checks that several parsers share.
#include "ingest/formats/parsers.hpp"

#include <fmt/core.h>

#include <cmath>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"

namespace matchstream {

bool wants_weights(const EdgeSink& sink, bool file_has_them) {
  using Columns = std::vector<std::string>;
  const Columns& columns = sink.options().columns;
  if (columns == Columns{"1", "2"}) return false;
  if (columns.empty() || (file_has_them && columns == Columns{"1", "2", "3"})) return file_has_them;
  throw UsageError(fmt::format("the columns of this format are fixed; {}", kWithoutWeights));
}

void check_vertex_count(std::string_view file, std::uint64_t vertices) {
  if (vertices <= kMaxVertices) return;
  throw InputError(fmt::format("{}: the header declares {} vertices, and the limit is {}", file, format_count(vertices),
                               format_count(kMaxVertices)));
}

std::int64_t read_vertex(const LineReader& lines, std::string_view field, std::uint64_t vertices) {
  const auto vertex = parse_count(field);
  if (field.empty()) lines.fail("a vertex is missing; the file may be cut short");
  if (!vertex || *vertex == 0 || *vertex > vertices) {
    lines.fail(
        fmt::format("expected a number from 1 to {}, as the header declares, and found {}", vertices, quote(field)));
  }
  return static_cast<std::int64_t>(*vertex);
}

double read_weight(const LineReader& lines, std::string_view field, EdgeSink& sink) {
  if (field.empty()) lines.fail(fmt::format("the weight is missing; {}", kWithoutWeights));
  const auto weight = parse_weight(field);
  const bool is_infinity = weight && std::isinf(*weight) && field.find_first_of("nN") != kNone;  // And no overflow.
  if (is_infinity && sink.forbids(*weight)) return *weight;
  if (is_infinity) {
    lines.fail(fmt::format(
        "the weight {} is not a finite number; a pair is forbidden by -inf, or by inf with `minimize=true` or "
        "`repeats=min`. {}",
        quote(field), kWithoutWeights));
  }
  if (!weight || !std::isfinite(*weight)) {
    lines.fail(fmt::format("the weight {} is not a {} number; {}", quote(field), weight ? "finite" : "plain",
                           kWithoutWeights));
  }
  if (std::abs(*weight) >= 0x1p53) {
    const auto whole = parse_count(field.substr(is_digit(field[0]) ? 0 : 1));
    if (whole && *whole > std::uint64_t{1} << 53) sink.note("Whole weights above 2^53 are rounded to 53 bits.");
  }
  return *weight;
}

void check_entry_count(const LineReader& lines, std::uint64_t found, std::uint64_t declared, std::string_view entries) {
  if (found == declared) return;
  lines.fail_file(fmt::format("the header declares {} {} and the file has {}: {}", format_count(declared), entries,
                              format_count(found),
                              found < declared ? "it is cut short; fetch it again" : "correct the header"));
}

}  // namespace matchstream
