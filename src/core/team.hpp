// The threads of one call. They start when first needed, and share the pieces of one job at a time.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <exception>
#include <functional>
#include <mutex>
#include <thread>
#include <vector>

namespace matchstream {

class Team {
 public:
  /// `worker` is below `size()`, and no two running pieces share it. The calling thread is worker 0.
  using Job = std::function<void(std::size_t piece, unsigned worker)>;

  explicit Team(unsigned size) : size_(size) {}
  Team(const Team&) = delete;
  Team& operator=(const Team&) = delete;
  ~Team();

  [[nodiscard]] unsigned size() const { return size_; }

  /// Hands out the pieces in ascending order to at most `most_workers` threads, and returns when all are done.
  /// After an error no further piece starts, and the error is thrown here. Jobs do not nest.
  void for_each(std::size_t pieces, const Job& job, unsigned most_workers = UINT32_MAX);

 private:
  void hire(unsigned workers);
  void help(unsigned worker);
  void work(unsigned worker) noexcept;

  unsigned size_;
  bool refused_ = false;  // The system allows no more threads; fewer give the same result.
  const Job* job_ = nullptr;
  std::size_t pieces_ = 0;
  unsigned workers_ = 0;
  std::mutex error_mutex_;
  std::exception_ptr error_;
  alignas(64) std::atomic<std::uint32_t> round_ = 0;  // Odd while a job is open.
  std::atomic<std::uint32_t> helping_ = 0;
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> disbanded_ = false;
  std::vector<std::jthread> helpers_;
};

}  // namespace matchstream
