#include "schedule/stream_source.hpp"

#include <fcntl.h>

#include <algorithm>
#include <atomic>
#include <chrono>

#include "schedule/baton.hpp"
#include "schedule/block_claims.hpp"

namespace matchstream {
namespace {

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

  void turn_to(const StreamFile& stream) {
    stream_ = &stream;
    reader.turn_to(stream);
  }

  EdgeBlock load(std::uint64_t block, bool with_weights) {
    const StreamHeader& header = stream_->header();
    release_behind(*stream_, block);
    const std::size_t count = reader.edges(block, u_.get(), v_.get(), deleted_.get());
    if (with_weights && stream_->info().weighted) {
      reader.weights(block, weight_.get());
      has_ones_ = false;
    } else if (with_weights && !std::exchange(has_ones_, true)) {
      std::fill_n(weight_.get(), kBlockEdges, 1.0);
    }
    return {.u = {u_.get(), count},
            .v = {v_.get(), count},
            .weight = {weight_.get(), with_weights ? count : 0},
            .deleted = {deleted_.get(), stream_->info().updates ? count : 0},
            .position = header.first_record + block * header.block_edges,
            .worker = number_};
  }

  std::span<const std::uint32_t> load_degrees(std::size_t page) { return {u_.get(), reader.degrees(page, u_.get())}; }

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
  Sweep(const StreamSource& source, const StreamFile& stream, std::span<const Visitor> visitors,
        const KeepGoing& keep_going)
      : source_(&source),
        visitors_(visitors),
        keep_going_(&keep_going),
        block_edges_(stream.header().block_edges),
        claims_(stream.header().blocks(), source.sharers_),
        batons_(visitors.size()),
        with_weights_(std::ranges::any_of(visitors, [](const Visitor& visitor) { return visitor.mode.weights; })) {}

  bool run() {
    unsigned workers = source_->workers();
    for (const Visitor& visitor : visitors_) {
      if (visitor.batch != nullptr && visitor.batch->hands() != 0) workers = std::min(workers, visitor.batch->hands());
    }
    bool whole = true;
    for (bool ended = false; !ended && whole;) {
      source_->team_->for_each(workers, [&](std::size_t, unsigned worker) { work(worker); }, workers);
      ended = stopped_ || claims_.exhausted();
      for (const Visitor& visitor : visitors_) {
        const Stopwatch watch(visitor.own_time, workers);
        if (visitor.batch != nullptr && (ended || visitor.batch->full())) whole &= deliver(*visitor.batch);
      }
    }
    return whole && claims_.exhausted();
  }

 private:
  /// A scan that is stopped still gets a moment to use what it has read.
  bool deliver(Batch& batch) {
    constexpr std::chrono::milliseconds kGrace(100);
    const auto grace_ends = std::chrono::steady_clock::now() + kGrace;
    return batch.deliver(*source_->team_,
                         [&] { return std::chrono::steady_clock::now() < grace_ends || (*keep_going_)(edges_done_); });
  }

  void work(unsigned worker) {
    const auto is_full = [](const Visitor& visitor) { return visitor.batch != nullptr && visitor.batch->full(); };
    try {
      while (!stopped_ && std::ranges::none_of(visitors_, is_full)) {
        const std::optional<BlockClaims::Claim> claim = claims_.next();
        if (!claim) return;
        show(load(worker, claim->block), claim->turn);
        if (worker != 0) continue;
        edges_done_ = (claim->block + 1) * block_edges_;
        if (!(*keep_going_)(edges_done_)) stopped_ = true;
      }
    } catch (...) {
      stopped_ = true;
      for (Baton& baton : batons_) baton.drop();
      throw;
    }
  }

  [[nodiscard]] EdgeBlock load(unsigned worker, std::uint64_t block) const {
    const Stopwatch watch(visitors_[0].reading_time);
    return source_->workers_[worker]->load(block, with_weights_);
  }

  void show(const EdgeBlock& block, std::uint64_t turn) {
    for (std::size_t i = 0; i < visitors_.size(); ++i) {
      const bool in_order = !visitors_[i].mode.parallel;
      if (in_order && !batons_[i].await(turn)) return;
      const Stopwatch watch(visitors_[i].own_time);
      (*visitors_[i].visit)(block);
      if (in_order) batons_[i].pass_on();
    }
  }

  const StreamSource* source_;
  std::span<const Visitor> visitors_;
  const KeepGoing* keep_going_;
  std::uint64_t block_edges_;
  BlockClaims claims_;
  std::vector<Baton> batons_;
  bool with_weights_;
  std::uint64_t edges_done_ = 0;
  std::atomic<bool> stopped_ = false;
};

StreamSource::StreamSource(const StreamFile& stream, Workspace& workspace, Peers* sharers)
    : stream_(&stream), team_(&workspace.team()), sharers_(sharers) {
  workspace.require(memory_for(stream, workspace), "reading " + stream.file().name());
  posix_fadvise(stream.file().descriptor(), 0, 0, POSIX_FADV_SEQUENTIAL);  // Doubles the read-ahead.
  charge_ = Charge(workspace.memory(), memory_for(stream, workspace));
  const std::uint64_t count = std::clamp<std::uint64_t>(stream.header().blocks(), 1, team_->size());
  for (unsigned i = 0; i < count; ++i) workers_.push_back(std::make_unique<Worker>(stream, i));
}

StreamSource::~StreamSource() = default;

std::uint64_t StreamSource::bytes_read() const {
  std::uint64_t bytes = 0;
  for (const auto& worker : workers_) bytes += worker->reader.bytes_read();
  return bytes;
}

const StreamFile& StreamSource::turn_to(const StreamFile* copy) {
  const StreamFile& stream = copy != nullptr ? *copy : *stream_;
  for (const auto& worker : workers_) worker->turn_to(stream);
  return stream;
}

bool StreamSource::scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) {
  return Sweep(*this, turn_to(visitors[0].copy), visitors, keep_going).run();
}

void StreamSource::read_degrees(const StreamFile* copy, const VisitDegrees& visit) {
  const std::span pages = turn_to(copy).segments(kDegreePage);
  std::vector<Vertex> firsts(pages.size());
  for (std::size_t i = 1; i < pages.size(); ++i) firsts[i] = firsts[i - 1] + pages[i - 1].items;
  const auto read_page = [&](std::size_t page, unsigned worker) {
    visit(firsts[page], workers_[worker]->load_degrees(page), worker);
  };
  team_->for_each(pages.size(), read_page, workers());
}

}  // namespace matchstream
