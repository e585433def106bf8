// Brings text to an encoding in which digits, separators and line ends are ASCII bytes.
#pragma once

#include <string>
#include <string_view>

#include "ingest/bytes/byte_stream.hpp"

namespace matchstream {

inline constexpr std::string_view kByteOrderMark = "\xEF\xBB\xBF";

/// Drops a byte-order mark, and turns UTF-16 and UTF-32 into UTF-8. Other text is in `code_page`, or if none is
/// named, passes unchanged.
Bytes decoded_text(Bytes bytes, const std::string& code_page = {});

/// Whether an accented letter in UTF-8 follows a plain one, which text in a legacy code page hardly does by chance.
bool has_utf8_accent(std::string_view text);

}  // namespace matchstream
