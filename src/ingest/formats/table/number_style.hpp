// Whether a table's numbers have a decimal point or a decimal comma.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

namespace matchstream {

/// From some of its numbers. If it may `guess`, a point that could set off thousands counts as doing so.
char find_decimal_mark(std::span<const std::string_view> numbers, char delimiter, bool guess);

/// The number with a point for its decimal comma, perhaps in `buffer`. Nothing if its mark may set off thousands.
std::optional<std::string_view> with_decimal_point(std::string_view number, char decimal_mark, std::string& buffer);

inline constexpr std::string_view kDecimalCommaNote = "A comma in a weight is read as the decimal mark.";

}  // namespace matchstream
