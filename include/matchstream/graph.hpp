// A graph on disk, and the ways to name one.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace matchstream {

/// A dense vertex id in [0, vertices). Users see labels; algorithms see ids.
using Vertex = std::uint32_t;
inline constexpr Vertex kNoVertex = UINT32_MAX;

enum class Order : std::uint8_t { sorted, input, random };

/// Which weight an edge keeps if the input gives it several times.
enum class Repeats : std::uint8_t { max, min, sum };

/// What a file's weights are read for. It decides which infinity forbids a pair, and whether doubt about them is an
/// error.
enum class WeightUse : std::uint8_t { none, gains, costs };

/// What a stream's header says. Reading it costs no pass.
struct GraphInfo {
  std::uint64_t vertices = 0;
  std::uint64_t left_vertices = 0;  ///< If bipartite, the ids below this are the left side.
  std::uint64_t edges = 0;          ///< Distinct edges; with updates, those of the final graph.
  std::uint64_t records = 0;        ///< What one pass reads: the edges, or all the updates.
  Order order = Order::sorted;
  bool bipartite = false;
  bool updates = false;  ///< The stream inserts and deletes edges.
  bool weighted = false;
  bool integer_weights = true;  ///< Every weight is a whole number of magnitude at most 2^53.
  bool text_labels = false;
  double max_weight = 1;  ///< The heaviest weight, or 0 if none is positive.
  std::uint64_t nonpositive_edges = 0;
  std::uint64_t file_bytes = 0;
};

class StreamFile;

/// An open stream. Copies share it, and any number of threads may run on it at once.
class Graph {
 public:
  explicit Graph(std::shared_ptr<const StreamFile> file) : file_(std::move(file)) {}
  [[nodiscard]] const GraphInfo& info() const;
  /// For the library's own use: `StreamFile` is not part of the public API.
  [[nodiscard]] const StreamFile& file() const { return *file_; }

 private:
  std::shared_ptr<const StreamFile> file_;
};

/// How to read a file that is not a stream. The defaults detect everything from the content.
struct ReadOptions {
  std::string format;                   ///< A name from the input formats page; empty to detect.
  bool bipartite = false;               ///< The two columns, or rows and columns, are separate sides.
  std::vector<std::string> columns;     ///< U, V and optionally W: numbers from 1, or header names.
  bool absolute = false;                ///< Take the magnitude of each weight.
  std::optional<bool> header;           ///< Whether a table's first row names its columns.
  std::string member;                   ///< The file to read inside an archive.
  std::optional<Repeats> repeats;       ///< Unset is `max`, or `min` for a goal that minimises.
  std::optional<bool> row_names;        ///< Whether the first column of a matrix names its rows.
  bool no_bipartite = false;            ///< Both ends are one population, whatever the file says.
  bool drop_zeros = false;              ///< An entry of weight 0 is no edge.
  std::string delimiter;                ///< One character, "::", "tab" or "space"; empty to detect.
  std::string encoding;                 ///< The code page of the text, such as "cp1252"; empty for Unicode.
  std::optional<WeightUse> weight_use;  ///< A run sets it from its goal.
};

/// Edges held by the caller, with integer labels. `weight` is empty or as long as `u` and `v`.
struct EdgeChunk {
  std::span<const std::int64_t> u;
  std::span<const std::int64_t> v;
  std::span<const double> weight;
};

/// Gives the next chunk, valid until the next call, or nothing at the end.
using EdgeFeed = std::function<std::optional<EdgeChunk>()>;

/// Vertices that count for a perfect matching, and for minimums, even if they have no edge.
struct DeclaredVertices {
  std::uint64_t count = 0;          ///< The integer labels from 0 to below this,
  std::vector<std::string> labels;  ///< and these.
};

/// Where the edges come from: files read as one graph ("-" is stdin), a feed, or an open graph.
struct Input {
  // NOLINTBEGIN(google-explicit-constructor): a path or a graph is an input.
  Input(const char* file) : files{file} {}
  Input(const std::string& file) : files{file} {}
  Input(std::filesystem::path file, ReadOptions how = {}) : files{std::move(file)}, reading(std::move(how)) {}
  Input(std::vector<std::filesystem::path> all, ReadOptions how = {})
      : files(std::move(all)), reading(std::move(how)) {}
  Input(EdgeFeed chunks, ReadOptions how = {}) : feed(std::move(chunks)), reading(std::move(how)) {}
  Input(Graph opened) : graph(std::move(opened)) {}
  // NOLINTEND(google-explicit-constructor)

  std::vector<std::filesystem::path> files;
  EdgeFeed feed;
  std::optional<Graph> graph;
  ReadOptions reading;
  std::array<DeclaredVertices, 2> declared;  ///< On the left and on the right; not for a stream.
};

}  // namespace matchstream
