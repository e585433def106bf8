// The seam between the readers, which understand files, and those who consume their edges.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string_view>
#include <vector>

#include "core/workspace.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// What the consumer's `LookUpLabels` said of a batch, some time before it is handed over.
struct KnownCodes {
  std::span<const std::uint32_t> codes;  // Two for each of the first edges.
  std::uint64_t epoch = 0;
};

/// Edges as a file gives them, in its order: loops and repeats included, `--abs` applied, weights finite.
/// A batch has all its labels in `u` and `v`, or all in `u_text` and `v_text`. An integer may come as either.
struct RawEdges {
  std::span<const std::int64_t> u;
  std::span<const std::int64_t> v;
  std::span<const std::string_view> u_text;
  std::span<const std::string_view> v_text;
  std::span<const double> weight;         // Empty if the file has none.
  std::span<const std::uint8_t> deleted;  // Empty unless the file lists updates.
  bool bipartite = false;                 // u names a left vertex, v a right one. The same in every batch.
  bool directed = false;                  // A deletion leaves the edge if it was also inserted the other way round.
  std::string_view file;                  // For messages.
  std::string_view alone;                 // In the place of edges: a vertex that has none,
  bool alone_on_right = false;            // and its side.
  KnownCodes known;
  bool forbidden = false;  // These pairs are no edges, whatever other rows say. Their weights are infinite.

  [[nodiscard]] std::size_t size() const { return u.size() + u_text.size(); }
};

using ConsumeEdges = std::function<void(const RawEdges&)>;

/// Lets the threads that parse also hash and find the labels. Any of them may call it, even during `consume`.
using LookUpLabels = std::function<KnownCodes(const RawEdges& labels, std::span<std::uint32_t> codes)>;

/// Whether the input surely has no decompression window and no long line, so that `kPlainTextBytes` suffice to read it.
bool is_plain_text(const Input& input);
inline constexpr std::uint64_t kPlainTextBytes = 4 * kMiB;

class Mentions;

/// Calls `consume` for each batch, one at a time and in order, on the calling thread.
/// Buffers and decompression windows are charged to `memory`. `mentions` learns of the vertices that may have no edge,
/// other than those of loops.
std::vector<Reading> read_edges(const Input& input, Workspace& workspace, Account& memory, const ConsumeEdges& consume,
                                const LookUpLabels& look_up = {}, Mentions* mentions = nullptr);

}  // namespace matchstream
