// Which blocks of a stream this process scans. Ranks that share a file take runs of blocks as they come free.
#pragma once

#include <algorithm>
#include <cstdint>
#include <mutex>
#include <optional>

#include "schedule/peers.hpp"

namespace matchstream {

class BlockClaims {
 public:
  struct Claim {
    std::uint64_t block;
    std::uint64_t turn;  ///< Counts this process's claims.
  };

  /// Without `sharers`, it is every block. All sharers make theirs at the same point of the run.
  BlockClaims(std::uint64_t blocks, Peers* sharers) : blocks_(blocks), end_(blocks) {
    if (sharers == nullptr || sharers->size() == 1) return;
    const std::uint64_t ranks = sharers->size();
    run_ = std::clamp(blocks / (ranks * kRunsPerRank), kShortestRun, kLongestRun);
    // Each rank's first run is its own, so a small stream is simply split evenly.
    pooled_from_ = std::min(blocks, ranks * run_);
    next_ = pooled_from_ * sharers->rank() / ranks;
    end_ = pooled_from_ * (sharers->rank() + 1) / ranks;
    if (pooled_from_ == blocks) return;
    sharers_ = sharers;
    sharers_->restart_tickets();
  }

  /// Any number of threads may call it at once.
  std::optional<Claim> next() {
    const std::scoped_lock lock(mutex_);
    if (next_ == end_ && sharers_ != nullptr) {
      next_ = std::min(blocks_, pooled_from_ + sharers_->take_ticket() * run_);
      end_ = std::min(blocks_, next_ + run_);
      if (end_ == blocks_) sharers_ = nullptr;
    }
    if (next_ == end_) return std::nullopt;
    return Claim{next_++, turns_++};
  }

  /// While no thread claims.
  [[nodiscard]] bool exhausted() const { return next_ == end_ && sharers_ == nullptr; }

 private:
  static constexpr std::uint64_t kRunsPerRank = 64;
  static constexpr std::uint64_t kShortestRun = 16;
  static constexpr std::uint64_t kLongestRun = 1024;

  std::mutex mutex_;
  std::uint64_t blocks_;
  Peers* sharers_ = nullptr;
  std::uint64_t run_ = 0;
  std::uint64_t pooled_from_ = 0;
  std::uint64_t next_ = 0;
  std::uint64_t end_;
  std::uint64_t turns_ = 0;
};

}  // namespace matchstream
