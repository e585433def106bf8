#include "core/team.hpp"

#include <algorithm>
#include <chrono>
#include <system_error>
#include <utility>

namespace matchstream {
namespace {

/// A solver's jobs follow each other sooner than a sleeping thread could be woken.
std::uint32_t await_change(const std::atomic<std::uint32_t>& value, std::uint32_t old) {
  constexpr std::chrono::microseconds kSpin(300);
  const auto spin_until = std::chrono::steady_clock::now() + kSpin;
  while (value == old && std::chrono::steady_clock::now() < spin_until) std::this_thread::yield();
  value.wait(old);
  return value;
}

}  // namespace

Team::~Team() {
  disbanded_ = true;
  round_ += 2;
  round_.notify_all();
}

void Team::for_each(std::size_t pieces, const Job& job, unsigned most_workers) {
  const auto workers = static_cast<unsigned>(std::min<std::size_t>({pieces, size_, most_workers}));
  if (workers <= 1) {
    for (std::size_t piece = 0; piece < pieces; ++piece) job(piece, 0);
    return;
  }
  hire(workers);
  job_ = &job;
  pieces_ = pieces;
  workers_ = workers;
  next_ = 0;
  ++round_;
  round_.notify_all();
  work(0);
  // Only the helpers that joined are waited for, so one that has no core delays nothing.
  ++round_;
  for (std::uint32_t helping = helping_; helping != 0;) helping = await_change(helping_, helping);
  if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
}

void Team::hire(unsigned workers) {
  try {
    while (!refused_ && helpers_.size() + 1 < workers) {
      helpers_.emplace_back([this, worker = static_cast<unsigned>(helpers_.size() + 1)] { help(worker); });
    }
  } catch (const std::system_error&) {
    refused_ = true;
  }
}

void Team::help(unsigned worker) {
  for (std::uint32_t round = round_; !disbanded_; round = await_change(round_, round)) {
    if (round % 2 == 0) continue;
    ++helping_;
    if (round_ == round && worker < workers_) work(worker);
    if (--helping_ == 0) helping_.notify_one();
  }
}

void Team::work(unsigned worker) noexcept {
  try {
    for (std::size_t piece = next_++; piece < pieces_; piece = next_++) (*job_)(piece, worker);
  } catch (...) {
    const std::scoped_lock lock(error_mutex_);
    if (!error_) error_ = std::current_exception();
    next_ = pieces_;
  }
}

}  // namespace matchstream
