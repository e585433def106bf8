// STXXL's multiway merge.
//
// Its loser tree and run cursors read from a Tape instead of STXXL's block manager. That one is configured once per
// process, prints, and calls std::terminate when a read or a write fails in a merge; here a failure is an exception.
#include "ingest/sort/run_merger.hpp"

#include <algorithm>
#include <cassert>

// The order matters: these headers do not include all that they use.
// clang-format off
#include <stxxl/bits/algo/losertree.h>
#include <stxxl/bits/algo/run_cursor.h>
// clang-format on

namespace matchstream {
namespace {

constexpr std::uint64_t kMergeBlockBytes = 32 * kKiB;

/// The part of a run that is in memory, in the shape that STXXL's cursors expect.
template <std::size_t Words>
struct MergeBlock {
  using value_type = Record<Words>;
  using const_reference = const value_type&;
  static constexpr std::size_t size = kMergeBlockBytes / sizeof(value_type);

  const_reference operator[](std::size_t i) const { return records[i]; }

  std::array<value_type, size> records;
  SortedRun unread;
};

/// Stands in for stxxl::block_prefetcher.
template <std::size_t Words>
class BlockSupply {
 public:
  BlockSupply(const Tape& tape, MergeBlock<Words>* blocks) : tape_(&tape), next_(blocks) {}

  /// Each run's first block, already loaded.
  MergeBlock<Words>* pull_block() { return next_++; }

  bool block_consumed(MergeBlock<Words>* block) {
    const std::size_t count = std::min<std::uint64_t>(block->unread.records, MergeBlock<Words>::size);
    if (count == 0) return false;
    const std::span<Record<Words>> records(block->records);
    tape_->read(block->unread.offset, std::as_writable_bytes(records.first(count)));
    block->unread.offset += count * sizeof(Record<Words>);
    block->unread.records -= count;
    // Padding sorts last, and a real record that ties with it has the same bytes.
    for (auto& padding : records.subspan(count)) padding.fill(UINT64_MAX);
    return true;
  }

 private:
  const Tape* tape_;
  MergeBlock<Words>* next_;
};

}  // namespace

template <std::size_t Words>
RunMerger<Words>::RunMerger(Workspace& workspace, std::uint64_t memory)
    : workspace_(&workspace),
      fan_in_(std::max<std::uint64_t>(3, (memory - std::min(memory, Tape::kPage)) / sizeof(MergeBlock<Words>)) - 1),
      tape_(workspace, 0) {}

template <std::size_t Words>
void RunMerger<Words>::add(std::span<const Record<Words>> run) {
  runs_.push_back({tape_.size(), run.size()});
  tape_.append(std::as_bytes(run));
}

template <std::size_t Words>
void RunMerger<Words>::drain(const RecordVisit<Words>& visit) {
  while (runs_.size() > fan_in_) {
    SortedRun merged{tape_.size(), 0};
    merge_oldest(std::min(fan_in_, runs_.size() - fan_in_ + 1), [&](std::span<const Record<Words>> records) {
      tape_.append(std::as_bytes(records));
      merged.records += records.size();
    });
    runs_.push_back(merged);
    tape_.discard_before(runs_.front().offset);
  }
  merge_oldest(runs_.size(), visit);
}

template <std::size_t Words>
void RunMerger<Words>::merge_oldest(std::size_t count, const RecordVisit<Words>& visit) {
  using Block = MergeBlock<Words>;
  using Cursor = stxxl::run_cursor2<Block, BlockSupply<Words>>;
  const auto before = [](const Cursor& a, const Cursor& b) {
    return b.empty() || (!a.empty() && RecordLess{}(a.current(), b.current()));
  };

  Array<Block> blocks(workspace_->memory(), count + 1);
  BlockSupply<Words> loader(tape_, blocks.data());
  std::uint64_t left = 0;
  for (std::size_t i = 0; i < count; ++i, runs_.pop_front()) {
    blocks[i].unread = runs_.front();
    left += runs_.front().records;
    loader.block_consumed(&blocks[i]);  // Not in the tree's constructor, which would leak if a read failed.
  }
  stxxl::loser_tree<Cursor, decltype(before)> tree(&loader, static_cast<stxxl::int_type>(count), before);
  Record<Words>* const out = blocks[count].records.data();
  while (left != 0) {
    workspace_->throw_if_cancelled();
    const std::size_t taken = std::min<std::uint64_t>(left, Block::size);
    tree.multi_merge(out, out + taken);
    visit({out, taken});
    left -= taken;
  }
}

template class RunMerger<1>;
template class RunMerger<2>;
template class RunMerger<3>;

}  // namespace matchstream
