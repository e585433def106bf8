// The other processes of a distributed run. Each scans its share of the edges; a merge step joins what they saw.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace matchstream {

/// This base class is a run on one machine, where every merge is a no-op. All ranks make the same calls.
class Peers {
 public:
  /// Folds another rank's items, from item number `first` on, into this rank's.
  using Fold = std::function<void(std::size_t first, std::span<const std::byte> theirs)>;

  virtual ~Peers() = default;
  [[nodiscard]] virtual unsigned rank() const { return 0; }
  [[nodiscard]] virtual unsigned size() const { return 1; }

  /// Afterwards every rank holds the same `state`: all the ranks' states folded into one.
  /// `fold(i, row)` gets the `width` items that another rank holds from `state[i * width]` on.
  template <class T, class FoldRow>
  void merge_rows(std::span<T> state, std::size_t width, FoldRow fold) {
    if (size() == 1) return;
    merge_bytes(std::as_writable_bytes(state), width * sizeof(T),
                [&](std::size_t first, std::span<const std::byte> bytes) {
                  const std::span theirs(reinterpret_cast<const T*>(bytes.data()), bytes.size() / sizeof(T));
                  for (std::size_t i = 0; i * width < theirs.size(); ++i) {
                    fold(first + i, theirs.subspan(i * width, width));
                  }
                });
  }

  /// As `merge_rows`, with `state[i] = combine(state[i], theirs[i])`.
  template <class T, class Combine>
  void merge(std::span<T> state, Combine combine) {
    merge_rows(state, 1, [&](std::size_t i, std::span<const T> theirs) { state[i] = combine(state[i], theirs[0]); });
  }

  template <class T>
  T sum(T value) {
    merge(std::span(&value, 1), std::plus<T>());
    return value;
  }

  template <class T>
  T max(T value) {
    merge(std::span(&value, 1), [](T a, T b) { return std::max(a, b); });
    return value;
  }

  /// Overwrites every rank's bytes with those of rank `from`.
  virtual void broadcast(std::span<std::byte> /*bytes*/, unsigned /*from*/) {}

  /// One counter for all ranks, which each may draw from at any time, from one thread at a time: 0, 1, 2 and so on.
  virtual std::uint64_t take_ticket() { return tickets_++; }
  virtual void restart_tickets() { tickets_ = 0; }

 private:
  virtual void merge_bytes(std::span<std::byte> /*state*/, std::size_t /*item_bytes*/, const Fold& /*fold*/) {}

  std::uint64_t tickets_ = 0;
};

}  // namespace matchstream
