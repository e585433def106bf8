// The fast path of every line-based format: rows of two whole numbers and perhaps a weight.
// It never fails. It stops at the first row that it is not sure of, and leaves that one to the format's parser.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string_view>

#include "ingest/formats/fields.hpp"
#include "ingest/read_edges.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// The bytes after the text that must be readable.
inline constexpr std::size_t kTextPadding = 64;

struct NumericShape {
  char delimiter = kBlanks;
  char prefix = 0;  ///< The letter that starts each row, as in DIMACS.
  bool weighted = false;
  bool fractions = true;  ///< A weight may have a point or an exponent.
  bool negatives = true;  ///< A weight may be negative.
  std::size_t ignored_columns = 0;
  std::uint64_t min_label = 0;
  std::uint64_t max_u = INT64_MAX;
  std::uint64_t max_v = INT64_MAX;
};

struct NumericRows {
  NumericRows(Account& account, std::size_t capacity)
      : u(account, capacity), v(account, capacity), weight(account, capacity) {}

  [[nodiscard]] RawEdges labels() const {
    return {.u = u.span().first(size), .v = v.span().first(size), .known = known};
  }

  Array<std::int64_t> u;
  Array<std::int64_t> v;
  Array<double> weight;
  std::size_t size = 0;   ///< Each row is one line.
  std::size_t bytes = 0;  ///< The text that they took.
  KnownCodes known;
};

/// Fills `rows` from the start of `text`, which ends with a line feed.
void parse_numeric_rows(std::string_view text, const NumericShape& shape, NumericRows& rows);
/// The same without vector instructions.
void parse_numeric_rows_portable(std::string_view text, const NumericShape& shape, NumericRows& rows);

}  // namespace matchstream
