#include "schedule/metered_scanner.hpp"

#include <exception>

#include "matchstream/error.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

MeteredScanner::MeteredScanner(Scheduler& scheduler, const std::string& name, std::uint64_t memory_limit,
                               const Parameters& given, std::uint64_t given_seed)
    : parameters(given),
      seed(given_seed),
      scheduler_(&scheduler),
      own_memory_(std::in_place, name, memory_limit, &scheduler.workspace().memory()),
      memory_(&*own_memory_) {
  if (given.time_limit) deadline_ = scheduler.workspace().seconds() + *given.time_limit;
}

MeteredScanner::MeteredScanner(MeteredScanner& outer, const Parameters& given, const GraphInfo* part)
    : parameters(given),
      seed(outer.seed),
      most_kept_edges(outer.most_kept_edges),
      best_value_(outer.best_value_),
      scheduler_(outer.scheduler_),
      budgeted_(outer.budgeted_),
      memory_(outer.memory_),
      part_(part),
      deadline_(outer.deadline_),
      passes_(outer.passes_) {}

void MeteredScanner::hand_back(MeteredScanner& outer) const {
  outer.passes_ = passes_;
  outer.count_random_reads(random_reads_, random_bytes_);
  outer.count_scratch(scratch_bytes_);
  outer.stopped_ |= stopped_;
  if (cut_short_by_) outer.cut_short_by_ = cut_short_by_;
}

bool MeteredScanner::has_degrees() const {
  return copy_ != nullptr ? copy_->header().degree_pages != 0 : scheduler_->source_->has_degrees();
}

std::uint64_t MeteredScanner::records() const { return (copy_ != nullptr ? copy_->info() : graph()).records; }

DealShape MeteredScanner::shape(std::uint64_t state_bytes, std::uint64_t room) const {
  const std::uint64_t block_edges = copy_ != nullptr ? copy_->header().block_edges : scheduler_->source_->block_edges();
  return {graph().vertices, state_bytes, records(), block_edges, workers(), room};
}

void MeteredScanner::enqueue(const Visit& visit, ScanMode mode, bool& complete, std::coroutine_handle<> waiter) {
  scheduler_->waiting_.push_back({this, {&visit, mode}, &complete, waiter});
}

Task MeteredScanner::scan_to_scratch(Visit visit, ScanMode mode, bool& complete) {
  std::exception_ptr failure;
  const auto guarded = [&](const EdgeBlock& block) {
    try {
      if (!failure) visit(block);
    } catch (const ResourceError&) {
      failure = std::current_exception();
    }
  };
  const bool whole_pass = co_await scan(guarded, mode);
  complete = whole_pass && !failure;
  if (failure) std::rethrow_exception(failure);
}

std::optional<StopReason> MeteredScanner::limit_reached() const {
  if (scheduler_->workspace().cancelled()) return StopReason::interrupted;
  if (deadline_ && !in_setup_ && scheduler_->workspace().seconds() >= *deadline_) return StopReason::time_limit;
  return std::nullopt;
}

void MeteredScanner::poll_limits() {
  const auto highest =
      static_cast<StopReason>(peers().max(static_cast<unsigned>(limit_reached().value_or(StopReason::finished))));
  if (highest == StopReason::finished) return;
  cut_short_by_ = highest;
  stopped_ = true;
}

bool MeteredScanner::stopping() {
  // A long solve is no reason for the progress callback, which may be what cancels the run, to fall silent.
  scheduler_->workspace().report({.stage = "solve", .pass = passes_, .value = best_value_});
  if (peers().size() == 1) poll_limits();
  return stopped_;
}

/// Counts the coming scan as one pass, however many of this scanner's coroutines wait for it.
bool MeteredScanner::admit() {
  const std::uint64_t coming = scheduler_->scans_ + 1;
  if (last_scan_ == coming) return true;
  poll_limits();
  if (stopped_) return false;
  if (!in_setup_ && out_of_passes()) {
    cut_short_by_ = StopReason::max_passes;
    return false;
  }
  last_scan_ = coming;
  ++(in_setup_ ? setup_passes_ : passes_);
  return true;
}

Costs MeteredScanner::costs() const {
  Costs costs = scheduler_->costs();
  costs.memory_budget = budgeted_->budget();
  costs.passes = passes_;
  costs.setup_passes = setup_passes_;
  costs.algorithm_bytes = memory_->peak();
  costs.random_reads = random_reads_;
  costs.random_bytes = random_bytes_;
  costs.scratch_bytes = scratch_bytes_;
  return costs;
}

}  // namespace matchstream
