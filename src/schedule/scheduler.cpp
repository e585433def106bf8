#include "schedule/scheduler.hpp"

#include <algorithm>
#include <numeric>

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

template <class Step>
void Scheduler::advance(std::size_t task, Step step) {
  const double started = workspace_->seconds();
  const std::size_t earlier = waiting_.size();
  step();
  for (Request& request : std::span(waiting_).subspan(earlier)) request.task = task;
  own_times_[task].between_scans += workspace_->seconds() - started;
}

void Scheduler::run(std::span<Task> tasks, const std::function<void(std::size_t task)>& on_end) {
  std::vector<bool> ended(tasks.size());
  const auto end_tasks = [&] {
    for (std::size_t i = 0; i < tasks.size(); ++i) {
      if (ended[i] || !tasks[i].await_ready()) continue;
      ended[i] = true;
      on_end ? on_end(i) : tasks[i].await_resume();
    }
  };
  waiting_.clear();
  own_times_.assign(tasks.size(), {});
  for (std::size_t i = 0; i < tasks.size(); ++i) advance(i, [&] { tasks[i].start(); });
  for (end_tasks(); !waiting_.empty(); end_tasks()) {
    std::vector<Request> requests = std::exchange(waiting_, {});
    for (auto next = requests.begin(); next != requests.end();) {
      const auto reads_the_same = [copy = next->scanner->copy_](const Request& other) {
        return other.scanner->copy_ == copy;
      };
      auto end = next;
      for (auto other = next; other != requests.end(); ++other) {
        if (reads_the_same(*other)) std::rotate(end++, other, other + 1);  // Keeps the order of both groups.
      }
      serve({std::exchange(next, end), end});
    }
    for (const Request& request : requests) advance(request.task, [&] { request.waiter.resume(); });
  }
}

void Scheduler::serve(std::span<const Request> requests) {
  std::vector<Request> admitted;
  std::vector<Visitor> visitors;
  std::vector<Stopwatch::Nanoseconds> visiting(own_times_.size());
  Stopwatch::Nanoseconds reading = 1;
  for (const Request& request : requests) {
    if (!request.scanner->admit()) continue;
    admitted.push_back(request);
    visitors.push_back(request.visitor);
    visitors.back().copy = request.scanner->copy_;
    visitors.back().own_time = &visiting[request.task];
    visitors.back().reading_time = &reading;
  }
  if (admitted.empty()) return;

  ++scans_;
  Progress progress{.stage = "scan", .pass = scans_, .total = admitted.front().scanner->records()};
  file_reads_ += visitors[0].copy == nullptr
                     ? 1
                     : static_cast<double>(progress.total) / static_cast<double>(source_->graph().records);
  if (admitted.front().scanner == admitted.back().scanner) {
    progress.value = admitted.front().scanner->best_value_;
    progress.pass = std::max(scans_, admitted.front().scanner->passes_);
  }
  const auto keep_going = [&](std::uint64_t done) {
    progress.done = progress.total != 0 ? std::min(done, progress.total) : done;
    workspace_->report(progress);
    return std::ranges::any_of(admitted, [](const Request& request) { return !request.scanner->limit_reached(); });
  };
  const double started = workspace_->seconds();
  const bool abandoned = peers_->max(static_cast<int>(!source_->scan(visitors, keep_going))) != 0;
  const double elapsed = workspace_->seconds() - started;
  scan_seconds_ += elapsed;
  const auto busy = static_cast<double>(std::accumulate(visiting.begin(), visiting.end(), reading.load()));
  for (std::size_t task = 0; task < visiting.size(); ++task) {
    if (std::ranges::find(admitted, task, &Request::task) == admitted.end()) continue;
    own_times_[task].in_scans += elapsed * static_cast<double>(reading + visiting[task]) / busy;
  }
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
          .scan_seconds = scan_seconds_,
          .file_reads = file_reads_};
}

}  // namespace matchstream
