// Whether a table's numbers have a decimal point or a decimal comma, and marks between thousands.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace matchstream {

struct NumberStyle {
  char decimal_mark = '.';
  bool grouped = false;  ///< The other mark is known to set off thousands.
};

/// From some of its numbers. If it may `guess`, a point that could set off thousands counts as doing so.
NumberStyle find_number_style(std::span<const std::string_view> numbers, char delimiter, bool guess);

/// The number with a decimal point and no other mark, perhaps in `buffer`. Nothing if it has two readings.
std::optional<std::string_view> plain_number(std::string_view number, NumberStyle style, std::string& buffer);

inline constexpr std::string_view kDecimalCommaNote = "A comma in a weight is read as the decimal mark.";

}  // namespace matchstream
