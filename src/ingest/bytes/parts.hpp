// Finds the files that hold edges behind a path, which may be a file, a pipe, a folder or an archive.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <vector>

#include "ingest/bytes/byte_stream.hpp"

namespace matchstream {

struct Part {
  Bytes bytes;             ///< Decompressed.
  std::string properties;  ///< For X.graph, the text of the X.properties beside it.
  bool one_of_many = false;
  std::vector<std::string> notes;
};

struct PartChoice {
  std::string member;  ///< The file to read in an archive or a folder; empty to choose.
  bool raw = false;    ///< The content may start with any bytes, so only a file's name can say that it is packed.
  /// Equal for the parts of one table, and empty if the content does not tell.
  std::function<std::string(Bytes)> shape_of;
};

/// The files that reading these paths may open, which no output may replace.
std::vector<std::filesystem::path> files_behind(const std::vector<std::filesystem::path>& paths,
                                                const std::string& member);

void for_each_part(const std::filesystem::path& path, const PartChoice& choice, ReadContext& context,
                   const std::function<void(Part)>& visit);

}  // namespace matchstream
