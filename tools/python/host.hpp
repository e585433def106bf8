// Runs the library on a thread of its own, while the calling Python thread waits without the GIL.
// That thread stays free to notice Ctrl-C, and it runs the user's iterators and callbacks, which may be bound to it.
#pragma once

#include <pybind11/pybind11.h>

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <exception>
#include <functional>
#include <mutex>
#include <system_error>
#include <thread>

namespace matchstream::python {

class Host {
 public:
  static constexpr std::chrono::milliseconds kSignalInterval{50};

  [[nodiscard]] const std::atomic<bool>* cancel_flag() const { return &cancelled_; }

  /// From Python's thread. A Python error cancels the work, and is raised once that has ended.
  void run(const std::function<void()>& work) {
    std::exception_ptr work_error;
    {
      const pybind11::gil_scoped_release released;
      const auto guarded = [&] {
        try {
          work();
        } catch (...) {
          work_error = std::current_exception();
        }
        const std::lock_guard lock(mutex_);
        finished_ = true;
        changed_.notify_all();
      };
      std::jthread worker;
      try {
        worker = std::jthread(guarded);
      } catch (const std::system_error&) {  // Then Ctrl-C is noticed only at a callback.
        alone_ = true;
        guarded();
      }
      serve();
    }
    if (python_error_) std::rethrow_exception(python_error_);
    if (work_error) std::rethrow_exception(work_error);
  }

  /// From the work: has Python's thread make the call. False once the work is cancelled.
  bool call(const std::function<void()>& in_python) {
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [&] { return request_ == nullptr; });
    request_ = &in_python;
    if (alone_) {
      if (!cancelled_) visit_python();
      request_ = nullptr;
    }
    changed_.notify_all();
    changed_.wait(lock, [&] { return request_ != &in_python; });
    return !cancelled_;
  }

 private:
  void serve() {
    std::unique_lock lock(mutex_);
    while (true) {
      changed_.wait_for(lock, kSignalInterval, [&] { return finished_ || request_ != nullptr; });
      if (finished_) return;
      if (!cancelled_) visit_python();
      request_ = nullptr;
      changed_.notify_all();
    }
  }

  void visit_python() {
    const pybind11::gil_scoped_acquire held;
    try {
      if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
      if (request_ != nullptr) (*request_)();
    } catch (const std::exception&) {
      python_error_ = std::current_exception();
      cancelled_ = true;
    }
  }

  std::mutex mutex_;
  std::condition_variable changed_;
  const std::function<void()>* request_ = nullptr;
  bool finished_ = false;
  bool alone_ = false;
  std::atomic<bool> cancelled_ = false;
  std::exception_ptr python_error_;
};

}  // namespace matchstream::python
