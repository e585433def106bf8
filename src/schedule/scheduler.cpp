#include "schedule/scheduler.hpp"

#include <algorithm>
#include <array>

#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// By rising precedence, so that ranks agree on the highest.
constexpr std::array<std::string_view, 4> kLimits{"", "max-passes", "time-limit", "interrupted"};

}  // namespace

Task together(std::span<Task> tasks) {
  for (Task& task : tasks) task.start();
  // Each is awaited even after an error: one that is destroyed early would leave a request behind.
  std::exception_ptr error;
  for (Task& task : tasks) {
    try {
      co_await task;
    } catch (...) {
      if (!error) error = std::current_exception();
    }
  }
  if (error) std::rethrow_exception(error);
}

void Scheduler::run(std::span<Task> tasks) {
  const auto rethrow_errors = [&] {
    for (const Task& task : tasks) {
      if (task.await_ready()) task.await_resume();
    }
  };
  waiting_.clear();
  for (Task& task : tasks) task.start();
  for (rethrow_errors(); !waiting_.empty(); rethrow_errors()) {
    const std::vector<Request> requests = std::exchange(waiting_, {});
    serve(requests);
    for (const Request& request : requests) request.waiter.resume();
  }
}

void Scheduler::serve(const std::vector<Request>& requests) {
  std::vector<Request> admitted;
  std::vector<Visitor> visitors;
  for (const Request& request : requests) {
    if (!request.client->admit()) continue;
    admitted.push_back(request);
    visitors.push_back(request.visitor);
  }
  if (admitted.empty()) return;

  ++scans_;
  Progress progress{.stage = "scan", .pass = scans_, .total = source_->graph().records};
  if (admitted.front().client == admitted.back().client) {
    progress.value = admitted.front().client->best_value_;
    progress.pass = std::max(scans_, admitted.front().client->passes_);
  }
  const auto keep_going = [&](std::uint64_t done) {
    progress.done = progress.total != 0 ? std::min(done, progress.total) : done;
    workspace_->report(progress);
    return std::ranges::any_of(admitted, [](const Request& request) { return request.client->limit_reached() == 0; });
  };
  const double started = workspace_->seconds();
  const bool abandoned = peers_->max(static_cast<int>(!source_->scan(visitors, keep_going))) != 0;
  scan_seconds_ += workspace_->seconds() - started;
  for (const Request& request : admitted) {
    *request.complete = !abandoned;
    if (abandoned) request.client->poll_limits();
  }
}

Costs Scheduler::costs() const {
  return {.scans = scans_,
          .bytes_read = source_->bytes_read(),
          .peak_rss_bytes = peak_rss_bytes(),
          .memory_budget = workspace_->budget(),
          .seconds = workspace_->seconds(),
          .scan_seconds = scan_seconds_};
}

Client::Client(Scheduler& scheduler, const std::string& name, std::uint64_t memory_limit, const Parameters& limits)
    : scheduler_(&scheduler),
      memory_(name, memory_limit, &scheduler.workspace().memory()),
      max_passes_(limits.max_passes) {
  if (limits.time_limit) deadline_ = scheduler.workspace().seconds() + *limits.time_limit;
}

void Client::enqueue(const Visit& visit, ScanMode mode, bool& complete, std::coroutine_handle<> waiter) {
  scheduler_->waiting_.push_back({this, {&visit, mode}, &complete, waiter});
}

unsigned Client::limit_reached() const {
  if (scheduler_->workspace().cancelled()) return 3;
  return deadline_ && !in_setup_ && scheduler_->workspace().seconds() >= *deadline_ ? 2 : 0;
}

void Client::poll_limits() {
  if (const unsigned limit = peers().max(limit_reached()); limit != 0) {
    cut_short_by_ = kLimits[limit];
    stopped_ = true;
  }
}

bool Client::stopping() {
  // A long solve is no reason for the progress callback, which may be what cancels the run, to fall silent.
  scheduler_->workspace().report({.stage = "solve", .pass = passes_, .value = best_value_});
  if (peers().size() == 1) poll_limits();
  return stopped_;
}

/// Counts the coming scan as one pass, however many of this client's coroutines wait for it.
bool Client::admit() {
  const std::uint64_t coming = scheduler_->scans_ + 1;
  if (last_scan_ == coming) return true;
  poll_limits();
  if (stopped_) return false;
  if (!in_setup_ && out_of_passes()) {
    cut_short_by_ = kLimits[1];
    return false;
  }
  last_scan_ = coming;
  ++(in_setup_ ? setup_passes_ : passes_);
  return true;
}

Costs Client::costs() const {
  Costs costs = scheduler_->costs();
  costs.passes = passes_;
  costs.setup_passes = setup_passes_;
  costs.algorithm_bytes = memory_.peak();
  return costs;
}

}  // namespace matchstream
