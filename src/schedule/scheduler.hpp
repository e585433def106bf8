// The pass scheduler: it serves every waiting coroutine from one physical scan, and keeps the counts.
#pragma once

#include <coroutine>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/workspace.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/peers.hpp"
#include "schedule/source.hpp"

namespace matchstream {

class MeteredScanner;

class Scheduler {
 public:
  Scheduler(EdgeSource& source, Workspace& workspace, Peers* peers = nullptr)
      : source_(&source), workspace_(&workspace), peers_(peers != nullptr ? peers : &alone_) {}

  /// Runs the tasks to their ends. `on_end` is told of each, and must await it; without that, the first error ends them
  /// all. So does any error of a scan.
  void run(std::span<Task> tasks, const std::function<void(std::size_t task)>& on_end = {});
  void run(Task task) { run({&task, 1}); }

  /// The totals so far; `passes` and `algorithm_bytes` are each scanner's to tell.
  [[nodiscard]] Costs costs() const;
  /// What a task of the last `run` took itself. Of a shared scan that is the share of the reading and of its own
  /// visits.
  struct OwnTime {
    double in_scans = 0;
    double between_scans = 0;
  };
  [[nodiscard]] OwnTime time_of(std::size_t task) const { return own_times_[task]; }
  [[nodiscard]] Workspace& workspace() const { return *workspace_; }
  [[nodiscard]] Peers& peers() const { return *peers_; }

 private:
  friend class MeteredScanner;
  struct Request {
    MeteredScanner* scanner;
    Visitor visitor;
    bool* complete;
    std::coroutine_handle<> waiter;
    std::size_t task = 0;
  };

  /// Runs a step of a task, up to its next scans.
  template <class Step>
  void advance(std::size_t task, Step step);
  /// One scan, for requests that are all for the same edges.
  void serve(std::span<const Request> requests);

  EdgeSource* source_;
  Workspace* workspace_;
  Peers alone_;
  Peers* peers_;
  std::vector<Request> waiting_;
  std::vector<OwnTime> own_times_;
  std::uint64_t scans_ = 0;
  double file_reads_ = 0;
  double scan_seconds_ = 0;
};

}  // namespace matchstream
