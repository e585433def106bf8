// The pass scheduler: it serves every waiting coroutine from one physical scan, and keeps the counts.
#pragma once

#include <coroutine>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "core/workspace.hpp"
#include "matchstream/algorithm.hpp"
#include "schedule/peers.hpp"
#include "schedule/source.hpp"

namespace matchstream {

class Client;

class Scheduler {
 public:
  Scheduler(EdgeSource& source, Workspace& workspace, Peers* peers = nullptr)
      : source_(&source), workspace_(&workspace), peers_(peers != nullptr ? peers : &alone_) {}

  /// Runs the tasks to their ends. The first error ends them all.
  void run(std::span<Task> tasks);
  void run(Task task) { run({&task, 1}); }

  /// The totals so far; `passes` and `algorithm_bytes` are each client's to tell.
  [[nodiscard]] Costs costs() const;
  [[nodiscard]] Workspace& workspace() const { return *workspace_; }
  [[nodiscard]] Peers& peers() const { return *peers_; }

 private:
  friend class Client;
  struct Request {
    Client* client;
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

/// One algorithm's place at the scheduler: its account, its limits and its pass count.
class Client : public Scanner {
 public:
  Client(Scheduler& scheduler, const std::string& name, std::uint64_t memory_limit, const Parameters& limits = {});
  Client(const Client&) = delete;
  Client& operator=(const Client&) = delete;
  virtual ~Client() = default;

  [[nodiscard]] const GraphInfo& graph() const final { return scheduler_->source_->graph(); }
  [[nodiscard]] Account& memory() final { return memory_; }
  [[nodiscard]] unsigned workers() const final { return scheduler_->source_->workers(); }
  [[nodiscard]] Peers& peers() const { return *scheduler_->peers_; }
  /// The stored degrees, if the stream has them. The papers' algorithms must not use them.
  bool read_degrees(std::span<std::uint32_t> degrees) { return scheduler_->source_->read_degrees(degrees); }

  [[nodiscard]] std::uint64_t passes() const { return passes_; }
  /// Books the passes so far as set-up, which `max_passes` does not limit. Bracket them with these two.
  void begin_setup() { in_setup_ = true; }
  void end_setup() { in_setup_ = false; }
  /// Continues the count of an earlier process.
  void carry_over(std::uint64_t passes) { passes_ = passes; }

  /// True once cancelled or out of time. Long work between scans polls it every few milliseconds.
  /// In a distributed run it changes only at a scan, so that all ranks agree.
  [[nodiscard]] bool stopping();
  /// True if the next scan would be refused.
  [[nodiscard]] bool out_of_passes() const { return max_passes_ && passes_ >= *max_passes_; }
  /// "interrupted", "time-limit" or "max-passes" once one of them has cut the work short; else empty.
  [[nodiscard]] std::string_view cut_short_by() const { return cut_short_by_; }

  [[nodiscard]] Costs costs() const;

 protected:
  std::optional<double> best_value_;  // For the progress bar.

 private:
  friend class Scheduler;
  void enqueue(const Visit& visit, ScanMode mode, bool& complete, std::coroutine_handle<> waiter) final;
  [[nodiscard]] unsigned limit_reached() const;
  void poll_limits();
  bool admit();

  Scheduler* scheduler_;
  Account memory_;
  std::optional<std::uint64_t> max_passes_;
  std::optional<double> deadline_;
  std::uint64_t passes_ = 0;
  std::uint64_t setup_passes_ = 0;
  std::uint64_t last_scan_ = 0;
  bool in_setup_ = false;
  bool stopped_ = false;
  std::string_view cut_short_by_;
};

}  // namespace matchstream
