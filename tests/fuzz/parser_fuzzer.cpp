// Any bytes must give sound edges or a typed error.
// $MATCHSTREAM_FUZZ_PARSER is table, lists, matrix, mtx, metis, dimacs, updates, bv, binary, or auto for detection.
#include <cmath>
#include <cstdlib>

#include "ingest/read_edges.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"
#include "support/files.hpp"

namespace matchstream {
namespace {

/// The input's length picks the options, so that a seed is just a file.
ReadOptions options_for(const std::string& parser, std::size_t length) {
  const std::vector<std::string> formats = parser == "table"   ? std::vector<std::string>{"edgelist", "csv", "konect"}
                                           : parser == "lists" ? std::vector<std::string>{"sif", "lgl", "adjlist"}
                                           : parser == "binary"
                                               ? std::vector<std::string>{"bin32", "bin64", "bin32w", "bin64w"}
                                               : std::vector{parser == "auto" ? "" : parser};
  ReadOptions options{
      .format = formats[length / 8 % formats.size()], .bipartite = length % 5 == 0, .absolute = length % 7 == 0};
  if (length % 11 == 0) options.columns = {"1", "2"};
  if (length % 13 == 0) options.columns = {"to", "1", "3"};
  if (length % 17 == 0) options.header = length % 2 == 0;
  if (length % 19 == 0) options.encoding = "shift_jis";
  if (length % 23 == 0) options.delimiter = "::";
  if (length % 4 == 0) options.weight_use = WeightUse::gains;
  options.drop_zeros = length % 29 == 0;
  return options;
}

bool is_sound(const RawEdges& edges, bool absolute) {
  const auto fits = [&](std::size_t size) { return size == 0 || size == edges.size(); };
  bool sound = edges.u.size() == edges.v.size() && edges.u_text.size() == edges.v_text.size() && fits(edges.u.size()) &&
               fits(edges.weight.size()) && fits(edges.deleted.size());
  for (const double weight : edges.weight) {
    sound = sound && (edges.forbidden ? std::isinf(weight) : std::isfinite(weight) && !(absolute && weight < 0));
  }
  for (const auto labels : {edges.u_text, edges.v_text}) {
    for (const std::string_view label : labels) sound = sound && !label.empty() && label.size() <= kMaxLabelBytes;
  }
  return sound;
}

void read_bytes(std::string_view bytes) {
  static const char* const chosen = std::getenv("MATCHSTREAM_FUZZ_PARSER");
  static const std::string parser = chosen == nullptr ? "auto" : chosen;
  static const testing::TempDir folder;
  const ReadOptions options = options_for(parser, bytes.size());
  const char* const name = parser == "bv" || bytes.size() % 3 == 0 ? "g.graph" : bytes.size() % 3 == 1 ? "g.mtx" : "g";
  if (parser == "bv") {  // The properties come first, up to an empty line.
    const std::string_view properties = bytes.substr(0, bytes.find("\n\n"));
    std::filesystem::remove(folder / "g.properties");
    folder.write("g.properties", properties);
    bytes.remove_prefix(std::min(bytes.size(), properties.size() + 2));
  }
  std::filesystem::remove(folder / name);  // Some file systems flush a file that is rewritten in place.
  try {
    Workspace workspace({.memory = 32 * kMiB, .threads = 2, .tmp_dir = folder.path()});
    std::size_t count = 0;
    read_edges({folder.write(name, bytes), options}, workspace, workspace.memory(), [&](const RawEdges& edges) {
      if (!is_sound(edges, options.absolute)) std::abort();
      count += edges.size();
      if (count > 100'000) throw Interrupted();  // A few packed bytes can hold billions of edges.
    });
  } catch (const Error&) {  // NOLINT(bugprone-empty-catch): a refusal is a correct answer.
  }
}

}  // namespace
}  // namespace matchstream

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  matchstream::read_bytes({reinterpret_cast<const char*>(data), size});
  return 0;
}
