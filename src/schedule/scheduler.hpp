// The pass scheduler: it serves every waiting coroutine from one physical scan, and keeps the counts.
#pragma once

#include <coroutine>
#include <cstdint>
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

  /// Runs the tasks to their ends. The first error ends them all.
  void run(std::span<Task> tasks);
  void run(Task task) { run({&task, 1}); }

  /// The totals so far; `passes` and `algorithm_bytes` are each scanner's to tell.
  [[nodiscard]] Costs costs() const;
  [[nodiscard]] Workspace& workspace() const { return *workspace_; }
  [[nodiscard]] Peers& peers() const { return *peers_; }

 private:
  friend class MeteredScanner;
  struct Request {
    MeteredScanner* scanner;
    Visitor visitor;
    bool* complete;
    std::coroutine_handle<> waiter;
  };

  void serve(const std::vector<Request>& requests);

  EdgeSource* source_;
  Workspace* workspace_;
  Peers alone_;
  Peers* peers_;
  std::vector<Request> waiting_;
  std::uint64_t scans_ = 0;
  double scan_seconds_ = 0;
};

}  // namespace matchstream
