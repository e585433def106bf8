// What the work between scans runs on: an account, the threads, and a way to be stopped within milliseconds.
#pragma once

#include <algorithm>
#include <atomic>
#include <cstdint>
#include <functional>
#include <utility>

#include "core/team.hpp"
#include "schedule/dealer.hpp"

namespace matchstream {

class SolveContext {
 public:
  /// Thrown when `stop` says so. Solvers ask only where their matching is valid.
  struct Stopped {};

  SolveContext(Account& account, Team& threads, std::function<bool()> stop = {})
      : memory(account), team(threads), stop_(std::move(stop)) {}

  /// The same on other threads; and the same without a way to be stopped.
  [[nodiscard]] SolveContext on(Team& others) const { return {memory, others, stop_}; }
  [[nodiscard]] SolveContext unstoppable() const { return {memory, team}; }
  [[nodiscard]] const std::function<bool()>& stop() const { return stop_; }

  /// On the calling thread, after about so many steps of work.
  void poll(std::size_t steps = 1) {
    steps_ += steps;
    if (steps_ < kStepsBetweenChecks) return;
    steps_ = 0;
    if (stop_ && stop_()) throw Stopped();
  }

  /// Calls `work(first, last)` on all threads for ranges that make up [0, count). No two share a word of a BitSet.
  template <class Work>
  void for_ranges(std::uint64_t count, const Work& work) {
    team.for_each((count + kRange - 1) / kRange, [&](std::size_t piece, unsigned worker) {
      if (worker == 0) poll(kRange);
      work(piece * kRange, std::min(count, (piece + 1) * kRange));
    });
  }

  /// Calls `work(v)` for every vertex, in the same way.
  template <class Work>
  void for_vertices(std::uint64_t count, const Work& work) {
    for_ranges(count, [&](Vertex first, Vertex last) {
      for (Vertex v = first; v < last; ++v) work(v);
    });
  }

  /// For an array that is used at random. Its first few uses would fault all its pages in, which can take seconds.
  template <class T>
  void touch(Array<T>& zeroed) {
    constexpr std::size_t kPage = 4096 / sizeof(T);
    for_ranges(zeroed.size(), [&](std::uint64_t first, std::uint64_t last) {
      for (; first < last; first += kPage) zeroed[first] = T();
    });
  }

  /// The sum of `term(v)` over every vertex.
  template <class Term>
  std::uint64_t sum(std::uint64_t count, const Term& term) {
    std::atomic<std::uint64_t> total = 0;
    for_ranges(count, [&](Vertex first, Vertex last) {
      std::uint64_t part = 0;
      for (Vertex v = first; v < last; ++v) part += term(v);
      total += part;
    });
    return total;
  }

  /// The shape of a dealer for `deal`.
  [[nodiscard]] DealShape shape(std::uint64_t vertices, std::uint64_t state_bytes, std::uint64_t items) const {
    return {vertices, state_bytes, items, kRange, team.size()};
  }

  /// As a dealt scan does for edges: `write(first, count, mail)` posts for each slice of [0, items).
  template <class Message, class Write>
  void deal(Dealer<Message>& dealer, std::uint64_t items, const Write& write) {
    std::atomic<std::uint64_t> next = 0;
    const auto post_until_full = [&](std::size_t, unsigned worker) {
      while (!dealer.full()) {
        const std::uint64_t start = next.fetch_add(kRange);
        if (start >= items) return;
        dealer.post(
            start, worker, std::min(kRange, items - start), false,
            [&](std::size_t first, std::size_t count, Mail<Message>& mail) { write(start + first, count, mail); });
        if (worker == 0) poll(kRange);
      }
    };
    while (next < items) {
      const unsigned hands = std::max(dealer.hands(), 1U);
      team.for_each(hands, post_until_full, hands);
      dealer.deliver(team, [&] {
        poll(kRange);
        return true;
      });
    }
  }

  Account& memory;
  Team& team;

 private:
  static constexpr std::uint64_t kRange = 1 << 14;
  static constexpr std::size_t kStepsBetweenChecks = 1 << 16;

  std::function<bool()> stop_;
  std::size_t steps_ = 0;
};

}  // namespace matchstream
