// The external sorter: dealing records into buckets, and reading the buckets back in order.
#include "ingest/sort/sorter.hpp"

#include <algorithm>
#include <bit>
#include <future>
#include <optional>

#include "ingest/sort/radix_sort.hpp"
#include "ingest/sort/run_merger.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kBucketBytes = 256 * kKiB;  // With its sorted copy, it fits the second-level cache.
constexpr std::uint64_t kMaxBuckets = 2048;
constexpr std::uint64_t kMinChunkBytes = 16 * kKiB;
constexpr std::uint64_t kMaxChunkBytes = 128 * kKiB;
constexpr std::uint64_t kMinPieceBytes = 2 * kMiB;  // Enough work to be worth a thread.
constexpr std::uint64_t kRunBytes = 8 * kMiB;       // Enough for a run, unless the usual bucket is as large.
constexpr std::uint64_t kMaxPieceBytes = 256 * kMiB;

}  // namespace

template <std::size_t Words>
Sorter<Words>::Sorter(Workspace& workspace, std::uint64_t memory, std::uint64_t expected, std::uint64_t max_key)
    : workspace_(&workspace), tape_(workspace, 0) {
  const std::uint64_t bytes = expected * sizeof(Record<Words>);
  if (bytes <= std::min(memory / 3, kMaxResidentBytes)) tape_ = Tape(workspace, memory / 3);
  const std::uint64_t chunk_memory = memory / 2;
  const std::uint64_t wanted = std::min({bytes / kBucketBytes + 1, chunk_memory / kMinChunkBytes, kMaxBuckets});
  while ((max_key >> shift_) >= std::max<std::uint64_t>(wanted, 2)) ++shift_;
  buckets_.resize((max_key >> shift_) + 1);

  // A chunk is also what is read back at once, so a small budget keeps it small.
  const std::uint64_t chunk_bytes =
      std::min({bytes / 8 / buckets_.size(), chunk_memory / buckets_.size(), memory / 256, kMaxChunkBytes});
  const std::size_t stride = std::max(chunk_bytes, kMinChunkBytes) / sizeof(Record<Words>) - 8;  // Off a power of two.
  chunk_records_ = stride - 1;
  chunks_ = Array<Record<Words>>(workspace.memory(), buckets_.size() * stride);
  for (std::size_t i = 0; i < buckets_.size(); ++i) {
    buckets_[i].next = chunks_.data() + i * stride + 1;
    buckets_[i].end = buckets_[i].next + chunk_records_;
  }
}

template <std::size_t Words>
void Sorter<Words>::store_chunk(Bucket& bucket) {
  Record<Words>* const first = bucket.end - chunk_records_;
  if (bucket.next == first) return;
  first[-1][0] = std::exchange(bucket.last_chunk, tape_.size());
  tape_.append(std::as_bytes(std::span(first - 1, bucket.next)));
  bucket.stored += bucket.next - first;
  bucket.next = first;
}

template <std::size_t Words>
void Sorter<Words>::seal() {
  if (chunks_.empty()) return;
  for (Bucket& bucket : buckets_) {
    store_chunk(bucket);
    size_ += bucket.stored;
  }
  chunks_ = {};
}

/// Takes as many of the bucket's last chunks as `staging` holds. Only the very last can be short.
template <std::size_t Words>
std::size_t Sorter<Words>::sort_chunks(Bucket& bucket, Record<Words>* out, Array<Record<Words>>& staging) {
  const std::uint64_t excess = bucket.stored - std::min<std::uint64_t>(bucket.stored, staging.size() - 1);
  const std::uint64_t kept = (excess + chunk_records_ - 1) / chunk_records_ * chunk_records_;
  const std::size_t taken = bucket.stored - kept;
  while (bucket.stored > kept) {
    const std::size_t count = (bucket.stored - 1) % chunk_records_ + 1;
    bucket.stored -= count;
    const auto chunk = staging.span().subspan(bucket.stored - kept, count + 1);
    tape_.read(bucket.last_chunk, std::as_writable_bytes(chunk));
    bucket.last_chunk = chunk[0][0];
  }
  radix_sort<Words>(staging.span().subspan(1, taken), out);
  return taken;
}

template <std::size_t Words>
auto Sorter<Words>::sort_next_piece(Array<Record<Words>>& out, Array<Record<Words>>& staging) -> Piece {
  Piece piece;
  while (!in_large_bucket_ && next_bucket_ < buckets_.size()) {
    Bucket& bucket = buckets_[next_bucket_];
    if (bucket.stored > out.size() - piece.records) {
      if (piece.records != 0) return piece;
      in_large_bucket_ = true;
    } else {
      piece.records += sort_chunks(bucket, out.data() + piece.records, staging);
      ++next_bucket_;
    }
  }
  if (!in_large_bucket_) return piece;
  const std::size_t records = sort_chunks(buckets_[next_bucket_], out.data(), staging);
  in_large_bucket_ = buckets_[next_bucket_].stored != 0;
  return {.records = records, .is_run = true, .is_last_run = !in_large_bucket_};
}

template <std::size_t Words>
void Sorter<Words>::drain(std::uint64_t memory, const RecordVisit<Words>& visit) {
  seal();
  constexpr std::uint64_t kSize = sizeof(Record<Words>);
  const std::uint64_t largest = std::ranges::max(buckets_, {}, &Bucket::stored).stored * kSize;
  const std::uint64_t ample = std::max(kRunBytes, 4 * size_ * kSize / buckets_.size());
  const std::uint64_t piece_bytes =
      std::min({std::clamp(largest, kMinPieceBytes, ample), size_ * kSize, memory / 5, kMaxPieceBytes});
  const std::size_t capacity = std::max<std::uint64_t>(piece_bytes / kSize, chunk_records_);
  const bool single = size_ <= capacity;

  Array<Record<Words>> staging(workspace_->memory(), capacity + 1);
  Array<Record<Words>> ready(workspace_->memory(), capacity);
  Array<Record<Words>> coming(workspace_->memory(), single ? 0 : capacity);
  std::optional<RunMerger<Words>> merger;
  // With both flags, the work falls back to this thread if no other can be started.
  const auto policy = workspace_->threads() > 1 ? std::launch::async | std::launch::deferred : std::launch::deferred;

  for (Piece piece = sort_next_piece(ready, staging); piece.records != 0; std::swap(ready, coming)) {
    workspace_->throw_if_cancelled();
    auto next = std::async(single ? std::launch::deferred : policy, [&] { return sort_next_piece(coming, staging); });
    const std::span<const Record<Words>> records = ready.span().first(piece.records);
    if (piece.is_run) {
      if (!merger) merger.emplace(*workspace_, memory / 5 * 2);
      merger->add(records);
    } else {
      visit(records);
    }
    if (piece.is_last_run) {
      merger->drain(visit);
      merger.reset();
    }
    piece = next.get();
  }
  tape_ = Tape(*workspace_, 0);
}

template class Sorter<1>;
template class Sorter<2>;
template class Sorter<3>;

}  // namespace matchstream
