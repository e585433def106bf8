// Tells the formats apart by content, with the file's name as a hint, and recognises what is no graph at all.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "ingest/formats/line_reader.hpp"
#include "ingest/formats/names.hpp"

namespace matchstream {

/// Throws InputError, saying what the content is, unless it is text that one of the parsers may read.
void refuse_foreign_content(ByteStream& text, char delimiter);

Format detect_text_format(LineReader& lines, const ReadOptions& options);

/// The words after "%%MatrixMarket", in lower case.
std::optional<std::string> matrix_market_banner(std::string_view line);

struct KonectBanner {
  bool bipartite = false;
  bool directed = false;
  std::string weights;  ///< Such as "unweighted", "signed" or "dynamic".
};
/// Reads a first line such as "% bip unweighted".
std::optional<KonectBanner> konect_banner(std::string_view text);

/// In lower case, and ignoring a compression suffix: ".mtx" for "A.MTX.gz".
std::string extension_of(std::string_view file);

}  // namespace matchstream
