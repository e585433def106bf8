// Turns text in a legacy code page into UTF-8.
#pragma once

#include <string>

#include "ingest/bytes/byte_stream.hpp"

namespace matchstream {

/// Throws UsageError if iconv does not know the encoding.
Bytes from_code_page(Bytes bytes, const std::string& encoding);

}  // namespace matchstream
