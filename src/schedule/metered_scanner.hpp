// One algorithm's place at the scheduler: it counts that algorithm's passes and memory, and enforces its limits.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/edge.hpp"
#include "core/stop_reason.hpp"
#include "schedule/scheduler.hpp"

namespace matchstream {

struct DealMode {
  bool weights = false;
  bool ordered = false;  ///< The messages do not commute, or deliveries must not overlap with `write`.
};

class MeteredScanner : public Scanner {
 public:
  MeteredScanner(Scheduler& scheduler, const std::string& name, std::uint64_t memory_limit,
                 const Parameters& given = {}, std::uint64_t given_seed = 0);
  /// For a stage of another algorithm, whose account and deadline it shares, and whose counts it continues. With a
  /// `part`, that is the graph that it sees, in a copy.
  MeteredScanner(MeteredScanner& outer, const Parameters& given, const GraphInfo* part = nullptr);
  MeteredScanner(const MeteredScanner&) = delete;
  MeteredScanner& operator=(const MeteredScanner&) = delete;
  virtual ~MeteredScanner() = default;

  [[nodiscard]] const GraphInfo& graph() const final {
    return part_ != nullptr ? *part_ : scheduler_->source_->graph();
  }
  [[nodiscard]] Account& memory() final { return *memory_; }
  [[nodiscard]] unsigned workers() const final { return scheduler_->source_->workers(); }
  [[nodiscard]] Team& team() const { return scheduler_->workspace().team(); }
  [[nodiscard]] Peers& peers() const { return *scheduler_->peers_; }
  /// The stored degrees, if the stream has them. The papers' algorithms must not use them.
  [[nodiscard]] bool has_degrees() const;
  void read_degrees(const EdgeSource::VisitDegrees& visit) { scheduler_->source_->read_degrees(copy_, visit); }
  /// The coming scans read this copy of some edges, made by an `EdgeCopier`; or if it is null, the stream again.
  void read_from(const StreamFile* copy) { copy_ = copy; }

  /// The shape of a dealer for `deal`, whose deliveries touch `state_bytes`.
  [[nodiscard]] DealShape shape(std::uint64_t state_bytes, std::uint64_t room = UINT64_MAX) const;

  /// One pass, in which `write(slice, mail)` posts to the dealer, from any number of threads at once.
  /// Afterwards all that was posted is delivered, and `complete` says whether that was the whole stream.
  template <class Message, class Write>
  Task deal(Dealer<Message>& dealer, Write write, bool& complete, DealMode mode = {}) {
    const bool own_rows = graph().order == Order::sorted && !graph().updates && !mode.ordered;
    const Visit visit = [&](const EdgeBlock& block) {
      dealer.post(
          block.position, block.worker, block.size(), own_rows,
          [&](std::size_t first, std::size_t count, Mail<Message>& mail) { write(slice(block, first, count), mail); });
    };
    Enqueue request{{}, this, {&visit, {mode.weights, dealer.hands() != 0}, &dealer}, &complete};
    complete = false;
    co_await request;
  }

  /// One pass in order, with a visitor that writes to scratch. Its ResourceError ends its visits, and is thrown
  /// afterwards, since other algorithms may share the scan.
  Task scan_to_scratch(Visit visit, ScanMode mode, bool& complete);

  /// For what src/schedule/ keeps on scratch. Its seek/ holds the only other way to see an edge.
  [[nodiscard]] std::span<const std::filesystem::path> tmp_dirs() const { return scheduler_->workspace().tmp_dirs(); }
  void count_scratch(std::uint64_t bytes) { scratch_bytes_ += bytes; }
  void count_random_reads(std::uint64_t pages, std::uint64_t bytes) {
    random_reads_ += pages;
    random_bytes_ += bytes;
  }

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
  [[nodiscard]] bool out_of_passes() const { return passes_left() == 0; }
  [[nodiscard]] std::uint64_t passes_left() const {
    return std::max(parameters.max_passes.value_or(UINT64_MAX), passes_) - passes_;
  }
  /// The limit that has cut the work short, if any.
  [[nodiscard]] std::optional<StopReason> cut_short_by() const { return cut_short_by_; }

  /// The --memory, in MiB, that would give this run so many bytes more.
  [[nodiscard]] std::uint64_t mebibytes_for(std::uint64_t more) const { return budgeted_->mebibytes_for(more); }
  /// For a run that stands for one with a smaller budget: its advice and its costs name that.
  void stand_for(const Workspace& smaller) { budgeted_ = &smaller; }

  /// Tells the user something that cannot wait for the result.
  void announce(std::string_view sentence) const { scheduler_->workspace().announce(sentence); }

  [[nodiscard]] Costs costs() const;

  const Parameters parameters;  ///< `epsilon` is set, to the registered default if need be, if the algorithm has one.
  const std::uint64_t seed;
  /// For a graph in memory. Tests lower it, to meet on a small graph what a huge one would.
  std::uint64_t most_kept_edges = kMostEdgesInMemory;

 protected:
  /// At the end of a stage.
  void hand_back(MeteredScanner& outer) const;

  std::optional<double> best_value_;  // For the progress bar.

 private:
  friend class Scheduler;
  struct Enqueue : std::suspend_always {
    void await_suspend(std::coroutine_handle<> waiter) const {
      scanner->scheduler_->waiting_.push_back({scanner, visitor, complete, waiter});
    }

    MeteredScanner* scanner;
    Visitor visitor;
    bool* complete;
  };

  void enqueue(const Visit& visit, ScanMode mode, bool& complete, std::coroutine_handle<> waiter) final;
  [[nodiscard]] std::uint64_t records() const;
  [[nodiscard]] std::optional<StopReason> limit_reached() const;
  void poll_limits();
  bool admit();

  Scheduler* scheduler_;
  const Workspace* budgeted_ = &scheduler_->workspace();
  std::optional<Account> own_memory_;
  Account* memory_;
  const GraphInfo* part_ = nullptr;
  const StreamFile* copy_ = nullptr;
  std::optional<double> deadline_;
  std::uint64_t passes_ = 0;
  std::uint64_t setup_passes_ = 0;
  std::uint64_t last_scan_ = 0;
  std::uint64_t random_reads_ = 0;
  std::uint64_t random_bytes_ = 0;
  std::atomic<std::uint64_t> scratch_bytes_ = 0;
  bool in_setup_ = false;
  bool stopped_ = false;
  std::optional<StopReason> cut_short_by_;
};

}  // namespace matchstream
