// Scans a stream file on several threads.
//
// Each worker claims the next block, then reads, checks and decodes it in buffers of its own, so the edges are still
// in its cache when it runs the visitors. An in-order visitor is handed from worker to worker like a baton; the
// others run at once.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/workspace.hpp"
#include "schedule/source.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

/// One of `count` equal runs of blocks.
struct Share {
  unsigned index = 0;
  unsigned count = 1;

  [[nodiscard]] std::uint64_t first(std::uint64_t blocks) const { return blocks * index / count; }
  [[nodiscard]] std::uint64_t end(std::uint64_t blocks) const { return blocks * (index + 1) / count; }
};

class StreamSource final : public EdgeSource {
 public:
  /// Charges `memory_for` to the workspace.
  StreamSource(const StreamFile& stream, Workspace& workspace, Share share = {});
  ~StreamSource() override;
  static std::uint64_t memory_for(const StreamFile& stream, const Workspace& workspace) {
    return workspace.scan_buffers() + stream.index_bytes();
  }

  [[nodiscard]] const GraphInfo& graph() const override { return stream_->info(); }
  [[nodiscard]] unsigned workers() const override { return workers_.size(); }
  [[nodiscard]] std::uint64_t bytes_read() const override;
  bool scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) override;
  bool read_degrees(std::span<std::uint32_t> degrees) override;

 private:
  class Worker;
  class Sweep;

  const StreamFile* stream_;
  Charge charge_;
  std::uint64_t first_block_;
  std::uint64_t end_block_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace matchstream
