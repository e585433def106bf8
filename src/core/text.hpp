// Numbers and labels as people and files see them.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "matchstream/graph.hpp"

namespace matchstream {

/// "1.5 GiB"
std::string format_bytes(std::uint64_t bytes);
/// "1,234,567"
std::string format_count(std::uint64_t count);
/// "1 pass", "1,200 passes". The default plural adds an s.
std::string counted(std::uint64_t count, std::string_view one, std::string_view many = {});
/// The shortest text that reads back as the same number; whole numbers have no point or exponent.
std::string format_weight(double weight);
std::string_view order_name(Order order);
std::string_view repeats_name(Repeats repeats);

/// Whether it has nothing but decimal digits.
bool is_digits(std::string_view text);
/// The integer that prints as exactly this text. "007" and "+7" are not integers but labels of their own.
std::optional<std::int64_t> canonical_integer(std::string_view text);

/// Appends a label as one field of a tab-separated line: backslashes and control characters are escaped.
void append_escaped(std::string& out, std::string_view label);
/// Undoes `append_escaped`; nothing if an escape is malformed.
std::optional<std::string> unescape(std::string_view field);
/// Text from a file, shortened, escaped and quoted for a message.
std::string quote(std::string_view text);

}  // namespace matchstream
