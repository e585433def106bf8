// Shortest augmenting paths, after Jonker and Volgenant. Nearly all the time goes into one sweep over a row, so that
// has no branch and stores no path: the few steps that are needed are worked out afterwards.
#include "solve/dense_assignment.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <utility>
#include <vector>

namespace matchstream {
namespace {

constexpr std::size_t kBlockColumns = 128;
constexpr std::int64_t kFree = -1;

using TwoDoubles [[gnu::vector_size(16)]] = double;
using FourDoubles [[gnu::vector_size(32)]] = double;

/// Lowers the distances by way of one row, and notes the least of each block.
struct RowSweep {
  const double* costs;
  const double* prices;
  double* distances;
  double* least;
  std::size_t columns;
  double sign;
  double offset;

  /// Returns whether a cost is invalid, if asked to `Check`.
  template <class Vector, bool Check>
  [[nodiscard, gnu::always_inline]] bool run() const {
    constexpr std::size_t kLanes = sizeof(Vector) / sizeof(double);
    const auto [cost, price, distance, lows, count, factor, shift] = *this;
    decltype(Vector{} < Vector{}) invalid{};
    bool invalid_tail = false;
    for (std::size_t first = 0; first < count; first += kBlockColumns) {
      const std::size_t last = std::min(count, first + kBlockColumns);
      Vector low[2] = {Vector{} + HUGE_VAL, Vector{} + HUGE_VAL};
      std::size_t j = first;
      while (j + 2 * kLanes <= last) {
        __builtin_prefetch(cost + j + 2 * kBlockColumns);
#pragma GCC unroll 2
        for (Vector& own_low : low) {
          Vector own;
          Vector paid;
          Vector known;
          std::memcpy(&own, cost + j, sizeof own);
          std::memcpy(&paid, price + j, sizeof paid);
          std::memcpy(&known, distance + j, sizeof known);
          own *= factor;
          if constexpr (Check) invalid |= !(own > -HUGE_VAL);
          own = own - paid + shift;
          known = own < known ? own : known;
          own_low = known < own_low ? known : own_low;
          std::memcpy(distance + j, &known, sizeof known);
          j += kLanes;
        }
      }
      double lowest = HUGE_VAL;
      for (std::size_t lane = 0; lane < kLanes; ++lane) lowest = std::min({lowest, low[0][lane], low[1][lane]});
      for (; j < last; ++j) {
        invalid_tail |= !(factor * cost[j] > -HUGE_VAL);
        distance[j] = std::min(distance[j], factor * cost[j] - price[j] + shift);
        lowest = std::min(lowest, distance[j]);
      }
      lows[first / kBlockColumns] = lowest;
    }
    for (std::size_t lane = 0; lane < kLanes; ++lane) invalid_tail |= invalid[lane] != 0;
    return invalid_tail;
  }
};

#if defined(__x86_64__)
[[gnu::target("avx2")]] bool sweep_avx2(const RowSweep& sweep, bool check) {
  return check ? sweep.run<FourDoubles, true>() : sweep.run<FourDoubles, false>();
}
#endif

bool sweep_row(const RowSweep& sweep, bool check) {
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return sweep_avx2(sweep, check);
#endif
  return check ? sweep.run<TwoDoubles, true>() : sweep.run<TwoDoubles, false>();
}

class DenseAssignment {
 public:
  DenseAssignment(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned)
      : costs_(costs),
        sign_(maximize ? -1 : 1),
        assigned_(assigned),
        columns_(costs.size() / assigned.size()),
        owner_(columns_, kFree),
        prices_(columns_),
        distances_(columns_, HUGE_VAL),
        least_((columns_ + kBlockColumns - 1) / kBlockColumns) {}

  DenseOutcome solve() {
    // Where every column will be used, each may start at its lowest cost.
    if (columns_ == assigned_.size()) {
      for (std::size_t row = 0; row < columns_; ++row) {
        if (sweep(row, 0, true)) return DenseOutcome::invalid_entry;
      }
      if (std::ranges::count(distances_, HUGE_VAL) != 0) return DenseOutcome::infeasible;
      prices_ = distances_;
    }
    bool feasible = true;
    for (std::size_t row = 0; row < assigned_.size(); ++row) {
      std::ranges::fill(distances_, HUGE_VAL);
      if (sweep(row, 0, true)) return DenseOutcome::invalid_entry;
      feasible = feasible && augment(row);
    }
    return feasible ? DenseOutcome::solved : DenseOutcome::infeasible;
  }

 private:
  /// A row of the search tree, and the column that it has, unless it is the root.
  struct Step {
    std::size_t row;
    std::size_t column;
    double distance;
    double price;
    double offset;
  };

  [[nodiscard]] double cost(std::size_t row, std::size_t column) const {
    return sign_ * costs_[row * columns_ + column];
  }

  bool sweep(std::size_t row, double offset, bool check) {
    return sweep_row(
        {&costs_[row * columns_], prices_.data(), distances_.data(), least_.data(), columns_, sign_, offset}, check);
  }

  /// A free one, if there is a choice.
  [[nodiscard]] std::size_t column_at(double distance) const {
    std::size_t found = columns_;
    for (std::size_t block = 0; block < least_.size(); ++block) {
      if (least_[block] != distance) continue;
      for (std::size_t j = block * kBlockColumns; j < std::min(columns_, (block + 1) * kBlockColumns); ++j) {
        if (distances_[j] != distance) continue;
        if (owner_[j] == kFree) return j;
        found = std::min(found, j);
      }
    }
    return found;
  }

  /// After the root's sweep. A column that was reached has a price of minus infinity meanwhile, and so drops out.
  bool augment(std::size_t root) {
    tree_.assign(1, {.row = root});
    while (true) {
      const double distance = *std::ranges::min_element(least_);
      if (!std::isfinite(distance)) return false;
      const std::size_t column = column_at(distance);
      if (owner_[column] == kFree) {
        flip_path(column);
        for (const Step& step : std::span(tree_).subspan(1))
          prices_[step.column] = step.price + (step.distance - distance);
        return true;
      }
      const auto row = static_cast<std::size_t>(owner_[column]);
      tree_.push_back({row, column, distance, prices_[column], distance - (cost(row, column) - prices_[column])});
      prices_[column] = -HUGE_VAL;
      distances_[column] = HUGE_VAL;
      sweep(row, tree_.back().offset, false);
    }
  }

  /// Each column of the path came from the best of the rows that were swept before it was reached.
  void flip_path(std::size_t column) {
    double price = prices_[column];
    for (auto end = tree_.end(); end != tree_.begin();) {
      end = std::ranges::min_element(tree_.begin(), end, {},
                                     [&](const Step& step) { return cost(step.row, column) - price + step.offset; });
      owner_[column] = static_cast<std::int64_t>(end->row);
      assigned_[end->row] = static_cast<std::int64_t>(std::exchange(column, end->column));
      price = end->price;
    }
  }

  std::span<const double> costs_;
  double sign_;
  std::span<std::int64_t> assigned_;
  std::size_t columns_;
  std::vector<std::int64_t> owner_;
  std::vector<double> prices_;
  std::vector<double> distances_;
  std::vector<double> least_;
  std::vector<Step> tree_;
};

}  // namespace

DenseOutcome assign_rows(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned) {
  return assigned.empty() ? DenseOutcome::solved : DenseAssignment(costs, maximize, assigned).solve();
}

}  // namespace matchstream
