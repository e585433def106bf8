// Undoes gzip, bzip2, xz and zstd, recognised by their first bytes.
#pragma once

#include <string_view>

#include "ingest/bytes/byte_stream.hpp"

namespace matchstream {

/// Returns `bytes` itself if it is not compressed.
Bytes decompressed(Bytes bytes, ReadContext& context);

/// Charges the window of a zip member, which libarchive unpacks. `packed` is the start of its data in the archive.
Bytes with_window_charged(Bytes member, std::string_view packed, ReadContext& context);

/// "web.txt" for "web.txt.gz".
std::string_view without_compression_suffix(std::string_view name);

}  // namespace matchstream
