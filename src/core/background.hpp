// One thread that runs jobs in turn, since starting a thread for each can cost more than the job.
#pragma once

#include <condition_variable>
#include <deque>
#include <future>
#include <mutex>
#include <system_error>
#include <thread>

namespace matchstream {

class Background {
 public:
  /// A job that has not started when this is destroyed never runs.
  template <class Job>
  std::future<void> submit(Job job) {
    try {
      if (!thread_.joinable()) thread_ = std::jthread([this](const std::stop_token& stop) { serve(stop); });
    } catch (const std::system_error&) {
      return std::async(std::launch::deferred, std::move(job));  // With no thread to be had, whoever waits does it.
    }
    const std::scoped_lock lock(mutex_);
    std::future<void> done = jobs_.emplace_back(std::move(job)).get_future();
    arrived_.notify_one();
    return done;
  }

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (arrived_.wait(lock, stop, [&] { return !jobs_.empty(); }) && !stop.stop_requested()) {
      std::packaged_task<void()> job = std::move(jobs_.front());
      jobs_.pop_front();
      lock.unlock();
      job();
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any arrived_;
  std::deque<std::packaged_task<void()>> jobs_;
  std::jthread thread_;  // Last, so that it is joined before the rest goes.
};

}  // namespace matchstream
