#include "schedule/stream_source.hpp"

#include <fcntl.h>

#include <algorithm>
#include <atomic>
#include <mutex>
#include <system_error>
#include <thread>

#include "schedule/baton.hpp"

namespace matchstream {
namespace {

/// A worker's decoded columns, its segment, its decoder and its stack, all at their largest.
constexpr std::uint64_t kWorkerBytes = 3 * kMiB / 2;

template <class T>
std::unique_ptr<T[]> column() {
  return std::make_unique_for_overwrite<T[]>(kBlockEdges);
}

/// A scan of a file that the page cache cannot hold would push everything else out, and still find nothing there on
/// the next pass. So past the part that the cache can spare, blocks are dropped from it soon after they are read.
void release_behind(const StreamFile& stream, std::uint64_t block) {
  constexpr std::uint64_t kStride = 256;
  if (block % kStride != 0 || block < 2 * kStride) return;
  static const std::uint64_t spared = usable_memory() / 2;
  const std::uint64_t from = stream.segments(kEdgeBlock)[block - 2 * kStride].offset;
  const std::uint64_t to = stream.segments(kEdgeBlock)[block - kStride / 2].offset;
  if (from > spared && to > from) posix_fadvise(stream.file().descriptor(), from, to - from, POSIX_FADV_DONTNEED);
}

}  // namespace

class StreamSource::Worker {
 public:
  Worker(const StreamFile& stream, unsigned number) : reader(stream), stream_(&stream), number_(number) {}

  EdgeBlock load(std::uint64_t block, bool with_weights) {
    const StreamHeader& header = stream_->header();
    release_behind(*stream_, block);
    const std::size_t count = reader.edges(block, u_.get(), v_.get(), deleted_.get());
    if (with_weights && stream_->info().weighted) {
      reader.weights(block, weight_.get());
    } else if (with_weights && !std::exchange(has_ones_, true)) {
      std::fill_n(weight_.get(), header.block_edges, 1.0);
    }
    return {.u = {u_.get(), count},
            .v = {v_.get(), count},
            .weight = {weight_.get(), with_weights ? count : 0},
            .deleted = {deleted_.get(), stream_->info().updates ? count : 0},
            .position = header.first_record + block * header.block_edges,
            .worker = number_};
  }

  SegmentReader reader;

 private:
  const StreamFile* stream_;
  unsigned number_;
  std::unique_ptr<Vertex[]> u_ = column<Vertex>();
  std::unique_ptr<Vertex[]> v_ = column<Vertex>();
  std::unique_ptr<double[]> weight_ = column<double>();
  std::unique_ptr<std::uint8_t[]> deleted_ = column<std::uint8_t>();
  bool has_ones_ = false;
};

/// What the workers of one scan share.
class StreamSource::Sweep {
 public:
  Sweep(const StreamSource& source, std::span<const Visitor> visitors)
      : source_(&source),
        visitors_(visitors),
        batons_(visitors.size()),
        with_weights_(std::ranges::any_of(visitors, [](const Visitor& visitor) { return visitor.mode.weights; })) {}

  /// Only the calling thread's worker is given `keep_going`.
  void work(Worker& worker, const KeepGoing* keep_going) noexcept {
    try {
      while (!stopped_) {
        const std::uint64_t turn = claimed_++;
        if (turn >= blocks()) return;
        show(worker.load(source_->first_block_ + turn, with_weights_), turn);
        const std::uint64_t done = std::min(claimed_.load(), blocks()) * source_->stream_->header().block_edges;
        if (keep_going != nullptr && !(*keep_going)(done)) stopped_ = true;
      }
    } catch (...) {
      const std::scoped_lock lock(error_mutex_);
      if (!error_) error_ = std::current_exception();
      stopped_ = true;
      for (Baton& baton : batons_) baton.drop();
    }
  }

  [[nodiscard]] bool finish() const {
    if (error_) std::rethrow_exception(error_);
    return claimed_ >= blocks();
  }

 private:
  [[nodiscard]] std::uint64_t blocks() const { return source_->end_block_ - source_->first_block_; }

  void show(const EdgeBlock& block, std::uint64_t turn) {
    for (std::size_t i = 0; i < visitors_.size(); ++i) {
      const bool in_order = !visitors_[i].mode.parallel;
      if (in_order && !batons_[i].await(turn)) return;
      (*visitors_[i].visit)(block);
      if (in_order) batons_[i].pass_on();
    }
  }

  const StreamSource* source_;
  std::span<const Visitor> visitors_;
  std::vector<Baton> batons_;
  bool with_weights_;
  std::atomic<std::uint64_t> claimed_ = 0;
  std::atomic<bool> stopped_ = false;
  std::mutex error_mutex_;
  std::exception_ptr error_;
};

StreamSource::StreamSource(const StreamFile& stream, Workspace& workspace, Share share)
    : stream_(&stream),
      first_block_(share.first(stream.header().blocks())),
      end_block_(share.end(stream.header().blocks())) {
  workspace.require(memory_for(stream, workspace), "reading " + stream.file().name());
  posix_fadvise(stream.file().descriptor(), 0, 0, POSIX_FADV_SEQUENTIAL);  // Doubles the read-ahead.
  charge_ = Charge(workspace.memory(), memory_for(stream, workspace));
  const std::uint64_t count = std::min<std::uint64_t>({workspace.threads(), workspace.scan_buffers() / kWorkerBytes,
                                                       std::max<std::uint64_t>(end_block_ - first_block_, 1)});
  for (unsigned i = 0; i < count; ++i) workers_.push_back(std::make_unique<Worker>(stream, i));
}

StreamSource::~StreamSource() = default;

std::uint64_t StreamSource::bytes_read() const {
  std::uint64_t bytes = 0;
  for (const auto& worker : workers_) bytes += worker->reader.bytes_read();
  return bytes;
}

bool StreamSource::scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) {
  Sweep sweep(*this, visitors);
  {
    std::vector<std::jthread> helpers;
    for (std::size_t i = 1; i < workers_.size(); ++i) {
      try {
        helpers.emplace_back([&, i] { sweep.work(*workers_[i], nullptr); });
      } catch (const std::system_error&) {
        break;  // The system allows no more threads; fewer give the same result.
      }
    }
    sweep.work(*workers_[0], &keep_going);
  }
  return sweep.finish();
}

bool StreamSource::read_degrees(std::span<std::uint32_t> degrees) {
  const auto page = column<std::uint32_t>();
  auto out = degrees.begin();
  for (std::size_t i = 0; i < stream_->header().degree_pages; ++i) {
    out = std::copy_n(page.get(), workers_[0]->reader.degrees(i, page.get()), out);
  }
  return stream_->header().degree_pages != 0;
}

}  // namespace matchstream
