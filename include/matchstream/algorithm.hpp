// For writing a streaming algorithm: a coroutine that awaits scans, which the scheduler serves and counts.
#pragma once

#include <coroutine>
#include <cstdint>
#include <exception>
#include <functional>
#include <span>
#include <utility>

#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"
#include "matchstream/options.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// Consecutive edges of the stream, by column. Edge i joins u[i] and v[i], with u[i] < v[i].
struct EdgeBlock {
  std::span<const Vertex> u;
  std::span<const Vertex> v;
  std::span<const double> weight;         ///< Empty unless asked for; all 1 if the graph has no weights.
  std::span<const std::uint8_t> deleted;  ///< Empty unless the stream has updates; 1 marks a deletion.
  std::uint64_t position = 0;             ///< Of the first edge, in the stream.
  unsigned worker = 0;                    ///< Below `Scanner::workers()`; no two running visits share it.

  [[nodiscard]] std::size_t size() const { return u.size(); }
};

struct ScanMode {
  bool weights = false;
  bool parallel = false;  ///< Blocks may be visited in any order, on several threads at once.
};

/// A coroutine that starts when it is awaited.
class [[nodiscard]] Task {
 public:
  struct promise_type {
    struct ResumeCaller : std::suspend_always {
      std::coroutine_handle<> await_suspend(std::coroutine_handle<promise_type> done) noexcept {
        return done.promise().caller;
      }
    };
    Task get_return_object() { return Task(std::coroutine_handle<promise_type>::from_promise(*this)); }
    std::suspend_always initial_suspend() noexcept { return {}; }
    ResumeCaller final_suspend() noexcept { return {}; }
    void return_void() {}
    void unhandled_exception() { error = std::current_exception(); }

    std::coroutine_handle<> caller = std::noop_coroutine();
    std::exception_ptr error;
  };

  [[nodiscard]] bool await_ready() const noexcept { return handle_.done(); }
  std::coroutine_handle<> await_suspend(std::coroutine_handle<> caller) noexcept {
    handle_.promise().caller = caller;
    return std::exchange(started_, true) ? std::noop_coroutine() : std::coroutine_handle<>(handle_);
  }
  void await_resume() const {
    if (handle_.promise().error) std::rethrow_exception(handle_.promise().error);
  }

  /// Runs it up to its first scan. Tasks that are started together share scans; await each afterwards.
  void start() {
    if (!std::exchange(started_, true)) handle_.resume();
  }

  Task(Task&& other) noexcept : handle_(std::exchange(other.handle_, {})), started_(other.started_) {}
  Task& operator=(Task&&) = delete;
  ~Task() {
    if (handle_) handle_.destroy();
  }

 private:
  explicit Task(std::coroutine_handle<promise_type> handle) : handle_(handle) {}

  std::coroutine_handle<promise_type> handle_;
  bool started_ = false;
};

/// Runs the tasks side by side, over shared scans, until all have ended.
Task together(std::span<Task> tasks);

/// An algorithm's only view of the graph.
class Scanner {
 public:
  using Visit = std::function<void(const EdgeBlock&)>;

  /// Awaiting it gives true after a whole pass, and false if a limit or a cancellation cut it short.
  class [[nodiscard]] Scan {
   public:
    Scan(Scanner& scanner, Visit visit, ScanMode mode) : scanner_(&scanner), visit_(std::move(visit)), mode_(mode) {}
    [[nodiscard]] static bool await_ready() noexcept { return false; }
    void await_suspend(std::coroutine_handle<> waiter) { scanner_->enqueue(visit_, mode_, complete_, waiter); }
    [[nodiscard]] bool await_resume() const noexcept { return complete_; }

   private:
    Scanner* scanner_;
    Visit visit_;
    ScanMode mode_;
    bool complete_ = false;
  };

  /// One pass. Unless the mode is parallel, `visit` gets one block at a time, in stream order.
  Scan scan(Visit visit, ScanMode mode = {}) { return {*this, std::move(visit), mode}; }

  [[nodiscard]] virtual const GraphInfo& graph() const = 0;
  [[nodiscard]] virtual Account& memory() = 0;
  [[nodiscard]] virtual unsigned workers() const = 0;

 protected:
  ~Scanner() = default;

 private:
  virtual void enqueue(const Visit& visit, ScanMode mode, bool& complete, std::coroutine_handle<> waiter) = 0;
};

/// Runs an algorithm of your own, and reports its passes and memory.
Costs run(const Graph& graph, const std::function<Task(Scanner&)>& algorithm, const Resources& resources = {});

}  // namespace matchstream
