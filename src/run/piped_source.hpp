// Edges straight from a pipe, for estimators: one scan, no scratch file, and no table over the vertices.
#pragma once

#include <cstdint>
#include <string_view>

#include "common/samples/key_table.hpp"
#include "core/workspace.hpp"
#include "schedule/source.hpp"

namespace matchstream {

/// True if the input includes stdin or a named pipe.
bool is_pipe(const Input& input);

/// Its blocks are `PipedBlock`s. Its graph has the edges counted so far, and no vertex count.
class PipedSource final : public EdgeSource {
 public:
  /// What it charges itself. The reader's buffers come on top.
  static constexpr std::uint64_t kMemory = 256 * kKiB;

  /// `algorithm` is named when the input turns out to have deletions.
  PipedSource(const Input& input, Workspace& workspace, std::string_view algorithm);

  [[nodiscard]] const GraphInfo& graph() const override { return graph_; }
  [[nodiscard]] unsigned workers() const override { return 1; }
  [[nodiscard]] std::uint64_t block_edges() const override { return kBlockSize; }
  [[nodiscard]] std::uint64_t bytes_read() const override { return 0; }
  bool scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) override;

  /// Adds what the user must know about the reading, and withdraws the guarantee if an edge was seen to repeat.
  void annotate(EstimateResult& result) const;

 private:
  static constexpr std::size_t kBlockSize = 4096;
  static constexpr std::size_t kWatchedEdges = 4096;

  void add(Key u, Key v);
  void watch_for_repeat(Key edge);
  void flush(std::span<const Visitor> visitors);

  const Input* input_;
  Workspace* workspace_;
  std::string_view algorithm_;
  GraphInfo graph_ = {.order = Order::input};
  std::vector<Reading> readings_;
  std::uint64_t loops_ = 0;
  Array<Vertex> columns_;  // The low and high halves of u and v.
  std::size_t held_ = 0;
  KeyTable<bool> watched_;  // The edges whose hash is at most `watch_up_to_`.
  Key watch_up_to_ = kNoKey - 1;
  bool repeats_ = false;
};

}  // namespace matchstream
