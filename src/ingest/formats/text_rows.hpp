// The fast path of a table whose labels are names. Like that for numbers it never fails: it stops at the first row that
// it is not sure of.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

#include "ingest/formats/fields.hpp"
#include "ingest/read_edges.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

struct TextShape {
  char delimiter = kBlanks;
  std::size_t least_fields = 2;
  std::size_t most_fields = 2;
  /// Columns, from 0.
  std::size_t u = 0;
  std::size_t v = 1;
  std::optional<std::size_t> weight;
  bool fractions = true;           ///< A weight may have a point or an exponent.
  std::array<bool, 2> integers{};  ///< That end has digits only.
  std::string header_label;        ///< A row that has it for `u` may repeat the header.
};

struct TextRows {
  TextRows(Account& account, std::size_t capacity)
      : u(account, capacity), v(account, capacity), weight(account, capacity) {}

  [[nodiscard]] RawEdges labels() const {
    return {.u_text = u.span().first(size), .v_text = v.span().first(size), .known = known};
  }

  /// They point into the text, and are UTF-8.
  Array<std::string_view> u;
  Array<std::string_view> v;
  Array<double> weight;
  std::size_t size = 0;   ///< Each row is one line.
  std::size_t bytes = 0;  ///< The text that they took.
  KnownCodes known;
  /// The first row with an accent, and the first with a number that is spelled unusually; or `kNone`.
  std::size_t first_accent = kNone;
  std::size_t first_spelling = kNone;
};

/// Fills `rows` from the start of `text`, which ends with a line feed and has `kTextPadding` behind it.
void parse_text_rows(std::string_view text, const TextShape& shape, TextRows& rows);

}  // namespace matchstream
