// Recognising and repairing UTF-8.
#pragma once

#include <string>
#include <string_view>

namespace matchstream {

/// Whether every lead byte has its continuation bytes. Surrogates pass, as Java and some databases write them.
bool is_utf8(std::string_view text);
/// Replaces each byte that is not part of well-formed UTF-8 with U+FFFD.
std::string repair_utf8(std::string_view text);

}  // namespace matchstream
