// Cost scaling for a square matrix: auctions with an increment that shrinks. They only bring the prices near to
// optimal ones, and so may leave rows out and end at any time.
#pragma once

#include <deque>

#include "solve/dense/market.hpp"

namespace matchstream::dense {

template <class Vector>
class Scaling {
 public:
  explicit Scaling(Market<Vector>& market) : market_(market) {}

  /// Afterwards a row has a column only if no other is cheaper by more than a rounding error.
  void run() {
    if (typical_price() == 0) return;
    double increment = tuning::kFirstDenseIncrement * typical_price();
    reopen(increment);
    for (unsigned raises = tuning::kDenseRaises; !settle(increment, tuning::kFirstBidsPerRow) && raises != 0; --raises)
      increment *= tuning::kFlowScaling;
    for (std::size_t open = SIZE_MAX; open > market_.rows / tuning::kOpenRowsOneIn && increment > rounding_error();) {
      increment = std::max(increment / tuning::kFlowScaling, rounding_error());
      open = reopen(increment);
      settle(increment, tuning::kBidsPerRow);
    }
    // Among whole numbers, a worse assignment is worse by 1 at least.
    reopen(std::min(2 * rounding_error(), 0.5 / static_cast<double>(market_.rows)));
  }

 private:
  struct Choice {
    std::int64_t column = kFree;
    double best = HUGE_VAL;
    double second = HUGE_VAL;  // Or less.
  };

  /// About the median of those that have moved, which a few huge costs do not sway. It is a power of 2, and so are the
  /// increments: then whole costs give exact sums.
  [[nodiscard]] double typical_price() const {
    std::vector<double> moved;
    std::ranges::copy_if(market_.price, std::back_inserter(moved), [](double price) { return price < 0; });
    if (moved.empty()) return 0;
    std::ranges::nth_element(moved, moved.begin() + moved.size() / 2);
    return std::ldexp(1.0, std::ilogb(moved[moved.size() / 2]));
  }
  [[nodiscard]] double rounding_error() const { return typical_price() * 0x1p-49; }

  bool settle(double increment, std::size_t bids_per_row) {
    const std::size_t stragglers = market_.rows / tuning::kDenseStragglersOneIn;
    for (std::size_t bids = market_.rows * bids_per_row; bidders_.size() > stragglers && bids != 0; --bids)
      bid(increment);
    return bidders_.size() <= stragglers;
  }

  Choice choose(std::size_t row) {
    for (bool renewed = false;; renewed = true) {
      Choice choice;
      market_.count_look();
      for (const auto [cost, column] : market_.shortlist(row)) {
        const double reduced = cost - market_.price[column];
        choice.second = std::min(choice.second, std::max(choice.best, reduced));
        choice.column = reduced < choice.best ? static_cast<std::int64_t>(column) : choice.column;
        choice.best = std::min(choice.best, reduced);
      }
      choice.second = std::min(choice.second, market_.bar(row));
      if (choice.best <= market_.bar(row) || renewed) return choice;
      market_.renew_shortlist(row);
    }
  }

  /// Frees the rows that could do better by more than the increment. Returns how many could at all.
  std::size_t reopen(double increment) {
    std::size_t open = 0;
    bidders_.clear();
    for (std::size_t row = 0; row < market_.rows; ++row) {
      std::int64_t& column = market_.column_of[row];
      const double regret = column == kFree ? HUGE_VAL : market_.reduced(row, column) - choose(row).best;
      open += regret > 0 ? 1 : 0;
      if (regret <= increment) continue;
      if (column != kFree) market_.owner[std::exchange(column, kFree)] = kFree;
      bidders_.push_back(row);
    }
    return open;
  }

  /// Half of the margin leaves the row content, so that a finer increment frees fewer.
  void bid(double increment) {
    const std::size_t row = bidders_.front();
    bidders_.pop_front();
    const auto [column, best, second] = choose(row);
    if (column == kFree) return;
    market_.price[column] -=
        increment * std::clamp(std::floor((second - best) / 2 / increment), 1.0, tuning::kMostIncrementsPerBid);
    market_.column_of[row] = column;
    const std::int64_t loser = std::exchange(market_.owner[column], static_cast<std::int64_t>(row));
    if (loser == kFree) return;
    market_.column_of[loser] = kFree;
    bidders_.push_back(loser);
  }

  Market<Vector>& market_;
  std::deque<std::size_t> bidders_;
};

}  // namespace matchstream::dense
