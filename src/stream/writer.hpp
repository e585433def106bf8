// Writes a .mes file. Edges, labels and degrees are each added in order, interleaved in any way.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "core/edge.hpp"
#include "core/file.hpp"
#include "core/workspace.hpp"
#include "matchstream/graph.hpp"
#include "stream/layout.hpp"

namespace matchstream {

struct StreamShape {
  Order order = Order::sorted;
  bool weighted = false;
  bool updates = false;
  bool text_labels = false;
  std::uint32_t block_edges = kBlockEdges;
  bool with_zstd = true;
};

class StreamWriter {
 public:
  /// What a writer charges to the workspace, whatever the thread count; its index adds up to 96 bytes per block.
  static constexpr std::uint64_t kMemory = 5 * kMiB;

  /// The same without zstd, for each edge of a block: three blocks, each as columns and twice as a segment.
  static constexpr std::uint64_t kBytesPerBlockEdge = 160;

  /// `out` is empty and seekable, and outlives the writer. If `threaded`, blocks are encoded in the background.
  StreamWriter(const File& out, const StreamShape& shape, Account& memory, bool threaded);
  StreamWriter(const File& out, const StreamShape& shape, Workspace& workspace)
      : StreamWriter(out, shape, workspace.memory(), workspace.threads() > 1) {}
  ~StreamWriter();

  /// Needs u < v, and no edge twice. With updates, each one must change the graph.
  void add(Vertex u, Vertex v, double weight = 1, bool deleted = false) {
    u_[held_] = u;
    v_[held_] = v;
    if (weight_ != nullptr) weight_[held_] = weight;
    if (deleted_ != nullptr) deleted_[held_] = deleted ? 1 : 0;
    if (++held_ == block_edges_) flush_block();
  }

  /// The same for many insertions, and faster. `weights` is as long as `edges` in a weighted stream.
  void add(std::span<const Edge> edges, std::span<const double> weights);

  /// The next vertex's label. Integers ascend within each side. With none added, labels equal ids.
  void add_label(std::int64_t label);
  void add_label(std::string_view label);
  /// The next vertex's degree in the final graph. Add all or none.
  void add_degree(std::uint32_t degree);
  /// The next word of what lone_vertices.hpp describes.
  void add_lone_word(std::uint64_t word);

  /// Says how the weights of repeated edges were merged, or with no rule, that none had to be.
  void record_merging(std::optional<Repeats> rule);

  /// `left_vertices` is set for a bipartite graph, whose left side has the lower ids.
  GraphInfo finish(std::uint64_t vertices, std::optional<std::uint64_t> left_vertices = {});

 private:
  void flush_block();

  struct State;
  std::unique_ptr<State> state_;
  Vertex* u_ = nullptr;
  Vertex* v_ = nullptr;
  double* weight_ = nullptr;
  std::uint8_t* deleted_ = nullptr;
  std::uint32_t held_ = 0;
  std::uint32_t block_edges_;
};

}  // namespace matchstream
