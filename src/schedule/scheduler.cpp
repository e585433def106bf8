#include "schedule/scheduler.hpp"

#include <algorithm>

#include "matchstream/error.hpp"
#include "schedule/metered_scanner.hpp"

namespace matchstream {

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
    if (!request.scanner->admit()) continue;
    admitted.push_back(request);
    visitors.push_back(request.visitor);
    visitors.back().lens = request.scanner->lens_;
    if (visitors.back().lens != visitors[0].lens)
      throw Error("algorithms that see different weights cannot share a scan");
  }
  if (admitted.empty()) return;

  ++scans_;
  Progress progress{.stage = "scan", .pass = scans_, .total = source_->graph().records};
  if (admitted.front().scanner == admitted.back().scanner) {
    progress.value = admitted.front().scanner->best_value_;
    progress.pass = std::max(scans_, admitted.front().scanner->passes_);
  }
  const auto keep_going = [&](std::uint64_t done) {
    progress.done = progress.total != 0 ? std::min(done, progress.total) : done;
    workspace_->report(progress);
    return std::ranges::any_of(admitted, [](const Request& request) { return request.scanner->limit_reached() == 0; });
  };
  const double started = workspace_->seconds();
  const bool abandoned = peers_->max(static_cast<int>(!source_->scan(visitors, keep_going))) != 0;
  scan_seconds_ += workspace_->seconds() - started;
  for (const Request& request : admitted) {
    *request.complete = !abandoned;
    if (abandoned) request.scanner->poll_limits();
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

}  // namespace matchstream
