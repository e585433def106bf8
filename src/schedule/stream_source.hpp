// Scans a stream file on several threads.
//
// Each worker claims the next block, then reads, checks and decodes it in buffers of its own, so the edges are still
// in its cache when it runs the visitors. An in-order visitor is handed from worker to worker like a baton; the
// others run at once. When a dealer's batch is full, the workers deliver it before they claim more.
#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "core/workspace.hpp"
#include "schedule/peers.hpp"
#include "schedule/source.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

class StreamSource final : public EdgeSource {
 public:
  /// Charges `memory_for` to the workspace. `sharers` are the ranks that divide this same file among them.
  StreamSource(const StreamFile& stream, Workspace& workspace, Peers* sharers = nullptr);
  ~StreamSource() override;
  static std::uint64_t memory_for(const StreamFile& stream, const Workspace& workspace) {
    return workspace.scan_buffers() + stream.index_bytes();
  }

  [[nodiscard]] const GraphInfo& graph() const override { return stream_->info(); }
  [[nodiscard]] unsigned workers() const override { return workers_.size(); }
  [[nodiscard]] std::uint64_t block_edges() const override { return stream_->header().block_edges; }
  [[nodiscard]] std::uint64_t bytes_read() const override;
  bool scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) override;
  [[nodiscard]] bool has_degrees() const override { return stream_->header().degree_pages != 0; }
  void read_degrees(const StreamFile* copy, const VisitDegrees& visit) override;

 private:
  class Worker;
  class Sweep;

  /// Points the workers at the copy, or if there is none at the stream, and returns that.
  const StreamFile& turn_to(const StreamFile* copy);

  const StreamFile* stream_;
  Charge charge_;
  Team* team_;
  Peers* sharers_;
  std::vector<std::unique_ptr<Worker>> workers_;
};

}  // namespace matchstream
