// A matrix with its prices and pairs, and each row's shortlist of cheap columns. Prices only fall, so a column that was
// left off a list stays at least as dear as it was then. That spares most reads of a whole row, as in Goldberg and
// Kennedy's code.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <functional>
#include <memory>
#include <span>
#include <utility>
#include <vector>

#include "core/random.hpp"
#include "solve/tuning.hpp"

namespace matchstream::dense {

inline constexpr std::int64_t kFree = -1;

/// `Vector` holds the doubles of one register. None is passed by value, since only some callers have AVX.
template <class Vector>
inline constexpr std::size_t kLanes = sizeof(Vector) / sizeof(double);
template <class Vector>
void load(Vector& vector, const void* from) {
  std::memcpy(&vector, from, sizeof vector);
}
template <class Vector>
void lower(Vector& low, const Vector& other) {
  low = other < low ? other : low;
}
template <class Vector>
double least_lane(const Vector& vector) {
  double least = vector[0];
  for (std::size_t lane = 1; lane < kLanes<Vector>; ++lane) least = std::min<double>(least, vector[lane]);
  return least;
}

struct InvalidEntry {};

template <class Vector>
class Market {
 public:
  struct Cell {
    double cost;
    std::size_t column;
  };

  Market(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned,
         const std::function<void()>& poll)
      : rows(assigned.size()),
        columns(costs.size() / rows),
        sign(maximize ? -1 : 1),
        price(columns),
        owner(columns, kFree),
        column_of(assigned),
        costs_(costs),
        poll_(poll) {
    std::ranges::fill(column_of, kFree);
    if (!has_shortlists()) return;
    lists_.resize(rows);
    cells_ = std::make_unique_for_overwrite<Cell[]>(rows * tuning::kShortlistColumns + columns + 1);
    reduced_.resize(columns + kGroups, HUGE_VAL);
  }

  [[nodiscard]] const double* raw_row(std::size_t row) const { return &costs_[row * columns]; }
  [[nodiscard]] double reduced(std::size_t row, std::size_t column) const {
    return sign * raw_row(row)[column] - price[column];
  }
  [[nodiscard]] bool has_shortlists() const { return columns >= tuning::kColumnsForShortlists; }
  [[nodiscard]] std::span<const Cell> shortlist(std::size_t row) const {
    return {&cells_[row * tuning::kShortlistColumns], lists_[row].size};
  }
  /// No column off the list has a lower reduced cost.
  [[nodiscard]] double bar(std::size_t row) const { return lists_[row].bar; }

  /// Throws InvalidEntry.
  void check(std::size_t row) const {
    const double* const cost = raw_row(row);
    decltype(Vector{} < Vector{}) invalid{};
    std::size_t j = 0;
    for (Vector own; j + kLanes<Vector> <= columns; j += kLanes<Vector>) {
      load(own, cost + j);
      invalid |= !(own * sign > -HUGE_VAL);
    }
    for (; j < columns; ++j) invalid[0] |= !(cost[j] * sign > -HUGE_VAL);
    for (std::size_t lane = 0; lane < kLanes<Vector>; ++lane) {
      if (invalid[lane] != 0) throw InvalidEntry();
    }
  }

  void renew_shortlist(std::size_t row) {
    double bar = reduce(row);
    Cell* const found = &cells_[rows * tuning::kShortlistColumns];
    std::size_t count = gather_below(bar, found);
    if (count > tuning::kShortlistColumns) {
      std::ranges::nth_element(found, found + tuning::kShortlistColumns, found + count, {}, &Cell::cost);
      count = tuning::kShortlistColumns;
      bar = found[count].cost;
    }
    // Two ties make a bid possible. They are sought from a random place, so that not all rows want the same.
    for (std::size_t i = 0, j = mix(work_) % columns; count < 2 && bar < HUGE_VAL && i < columns;
         ++i, j = j + 1 == columns ? 0 : j + 1) {
      if (reduced_[j] == bar) found[count++].column = j;
    }
    for (std::size_t i = 0; i < count; ++i)
      cells_[row * tuning::kShortlistColumns + i] = {sign * raw_row(row)[found[i].column], found[i].column};
    lists_[row] = {bar, static_cast<std::uint32_t>(count)};
    count_read();
  }

  /// For each read of a whole row, and each look at a list.
  void count_read() { spend(columns); }
  void count_look() { spend(tuning::kCellsPerLook); }
  /// So far, in cells read.
  [[nodiscard]] std::uint64_t work() const { return work_; }

  std::size_t rows;
  std::size_t columns;
  double sign;
  std::vector<double> price;
  std::vector<std::int64_t> owner;
  std::span<std::int64_t> column_of;

 private:
  static constexpr std::size_t kGroups = 16;
  static constexpr std::uint64_t kCellsBetweenPolls = 1 << 23;

  struct List {
    double bar = -HUGE_VAL;
    std::uint32_t size = 0;
  };

  void spend(std::uint64_t cells) {
    work_ += cells;
    if (work_ < next_poll_) return;
    next_poll_ = work_ + kCellsBetweenPolls;
    if (poll_) poll_();
  }

  /// Fills `reduced_`. Of the least in each group of columns, it returns the greatest: a few dozen columns lie below.
  double reduce(std::size_t row) {
    const double* const cost = raw_row(row);
    const double* const paid = price.data();
    double* const out = reduced_.data();
    const double factor = sign;
    std::array<Vector, kGroups / kLanes<Vector>> lows;
    lows.fill(Vector{} + HUGE_VAL);
    std::size_t j = 0;
    for (const std::size_t last = columns - kGroups; j <= last;) {
      __builtin_prefetch(cost + j + 16 * kGroups);
      __builtin_prefetch(cost + j + 16 * kGroups + kGroups / 2);
#pragma GCC unroll 8
      for (Vector& low : lows) {
        Vector own;
        Vector other;
        load(own, cost + j);
        load(other, paid + j);
        own = own * factor - other;
        std::memcpy(out + j, &own, sizeof own);
        lower(low, own);
        j += kLanes<Vector>;
      }
    }
    std::array<double, kGroups> least;
    std::memcpy(least.data(), lows.data(), sizeof least);
    for (; j < columns; ++j) lower(least[j % kGroups], out[j] = reduced(row, j));
    return std::ranges::max(least);
  }

  std::size_t gather_below(double bar, Cell* found) {
    constexpr std::size_t kTogether = 2 * kLanes<Vector>;
    const double* const values = reduced_.data();
    std::size_t count = 0;
    for (std::size_t first = 0, last = columns; first < last; first += kTogether) {
      Vector low;
      Vector other;
      load(low, values + first);
      load(other, values + first + kLanes<Vector>);
      lower(low, other);
      if (least_lane(low) >= bar) continue;
      for (std::size_t j = first; j < first + kTogether; ++j) {
        found[count] = {values[j], j};
        count += values[j] < bar ? 1 : 0;
      }
    }
    return count;
  }

  std::span<const double> costs_;
  const std::function<void()>& poll_;
  std::vector<List> lists_;
  std::unique_ptr<Cell[]> cells_;  // The lists, and then room for a whole row.
  std::vector<double> reduced_;
  std::uint64_t work_ = 0;
  std::uint64_t next_poll_ = kCellsBetweenPolls;
};

}  // namespace matchstream::dense
