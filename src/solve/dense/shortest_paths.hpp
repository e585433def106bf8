// Shortest augmenting paths, after Jonker and Volgenant. A row of the tree first offers only its shortlist. The rest
// of it is read if the search gets as far as the list's bar.
#pragma once

#include <queue>
#include <utility>

#include "solve/dense/market.hpp"

namespace matchstream::dense {

template <class Vector>
class ShortestPaths {
 public:
  explicit ShortestPaths(Market<Vector>& market)
      : market_(market),
        least_((market.columns + kBlock - 1) / kBlock),
        distance_(least_.size() * kBlock),
        from_(market.columns),
        toll_(market.columns),
        plain_reads_(market.has_shortlists() ? market.rows : 0) {
    for (std::size_t j = 0; j < market.columns; ++j) toll_[j] = market.owner[j] == kFree ? 0 : HUGE_VAL;
    tree_.reserve(market.rows);
  }

  /// Returns false if no path leads to a free column.
  bool assign(std::size_t root) {
    std::ranges::fill(distance_, HUGE_VAL);
    std::ranges::fill(least_, HUGE_VAL);
    length_ = HUGE_VAL;
    tree_.clear();
    unread_.clear();
    for (enter(root, 0);;) {
      const auto block = static_cast<std::size_t>(std::ranges::min_element(least_) - least_.begin());
      const double nearest = least_[block];
      const double next_read = unread_.empty() ? HUGE_VAL : unread_.front().distance;
      if (length_ <= std::min(nearest, next_read)) break;
      next_read <= nearest ? read_next() : settle(block);
    }
    if (length_ == HUGE_VAL) return false;
    std::size_t end = 0;
    while (distance_[end] + toll_[end] != length_) ++end;
    toll_[end] = HUGE_VAL;
    for (auto column = static_cast<std::int64_t>(end); column != kFree;) {
      market_.owner[column] = from_[column];
      column = std::exchange(market_.column_of[from_[column]], column);
    }
    for (const auto [distance, column] : tree_) market_.price[column] -= std::max(length_ - distance, 0.0);
    return true;
  }

 private:
  static constexpr std::size_t kBlock = 64;
  using Mask = decltype(Vector{} < Vector{});

  struct Settled {
    double distance;
    std::size_t column;
  };
  /// A row whose columns off the list may be as near as `distance`.
  struct Unread {
    double distance;
    double offset;
    std::uint32_t row;
    bool is_renewed;  // In this search.

    bool operator<(const Unread& other) const { return distance > other.distance; }
  };

  /// A column is as far by way of this row as its reduced cost plus `offset`.
  void enter(std::size_t row, double offset, bool is_renewed = false) {
    if (!market_.has_shortlists()) return read(row, offset);
    market_.count_look();
    for (const auto [cost, column] : market_.shortlist(row)) relax(row, column, cost - market_.price[column] + offset);
    if (market_.bar(row) + offset >= length_) return;
    unread_.push_back({market_.bar(row) + offset, offset, static_cast<std::uint32_t>(row), is_renewed});
    std::push_heap(unread_.begin(), unread_.end());
  }

  void relax(std::size_t row, std::size_t column, double distance) {
    if (!(distance < std::min(distance_[column], length_))) return;
    distance_[column] = distance;
    from_[column] = static_cast<std::int64_t>(row);
    lower(least_[column / kBlock], distance);
    lower(length_, distance + toll_[column]);
  }

  void read_next() {
    std::pop_heap(unread_.begin(), unread_.end());
    const Unread next = unread_.back();
    unread_.pop_back();
    std::uint8_t& plain_reads = plain_reads_[next.row];
    if (next.is_renewed) plain_reads = tuning::kPlainReads;
    if (plain_reads != 0) {
      --plain_reads;
      return read(next.row, next.offset);
    }
    market_.renew_shortlist(next.row);
    enter(next.row, next.offset, true);
  }

  /// Its distance becomes NaN, which is neither lowered nor ever the least.
  void settle(std::size_t block) {
    const double nearest = least_[block];
    double* const distance = &distance_[block * kBlock];
    std::size_t place = 0;
    while (distance[place] != nearest) ++place;
    distance[place] = NAN;
    std::array<Vector, 2> lows{Vector{} + HUGE_VAL, Vector{} + HUGE_VAL};
    for (std::size_t i = 0; i < kBlock / kLanes<Vector>; ++i) {
      Vector known;
      load(known, distance + i * kLanes<Vector>);
      lower(lows[i % 2], known);
    }
    lower(lows[0], lows[1]);
    least_[block] = least_lane(lows[0]);

    const std::size_t column = block * kBlock + place;
    const auto row = static_cast<std::size_t>(market_.owner[column]);
    tree_.push_back({nearest, column});
    enter(row, nearest - market_.reduced(row, column));
  }

  void read(std::size_t row, double offset) {
    const double* const cost = market_.raw_row(row);
    const double* const price = market_.price.data();
    const double* const toll = toll_.data();
    double* const distance = distance_.data();
    std::int64_t* const from = from_.data();
    const double sign = market_.sign;
    const std::size_t whole = market_.columns - market_.columns % kLanes<Vector>;
    const Mask own_row = Mask{} + static_cast<std::int64_t>(row);
    Vector shortest = Vector{} + length_;
    for (std::size_t first = 0; first < whole; first += kBlock) {
      Vector low = Vector{} + HUGE_VAL;
      for (std::size_t j = first; j < std::min(whole, first + kBlock); j += kLanes<Vector>) {
        Vector own;
        Vector other;
        Mask rows;
        __builtin_prefetch(cost + j + 4 * kBlock);
        load(own, cost + j);
        load(other, price + j);
        own = own * sign - other + offset;
        load(other, distance + j);
        load(rows, from + j);
        rows = own < other ? own_row : rows;
        lower(other, own);
        std::memcpy(distance + j, &other, sizeof other);
        std::memcpy(from + j, &rows, sizeof rows);
        lower(low, other);
        load(own, toll + j);
        own += other;
        lower(shortest, own);
      }
      lower(least_[first / kBlock], least_lane(low));
    }
    length_ = least_lane(shortest);
    for (std::size_t j = whole; j < market_.columns; ++j) relax(row, j, market_.reduced(row, j) + offset);
    market_.count_read();
  }

  Market<Vector>& market_;
  std::vector<double> least_;  // Of each block's distances.
  std::vector<double> distance_;
  std::vector<std::int64_t> from_;
  std::vector<double> toll_;               // For ending a path: 0 at a free column, and else infinite.
  std::vector<std::uint8_t> plain_reads_;  // Before a row's list is worth renewing again.
  std::vector<Settled> tree_;
  std::vector<Unread> unread_;  // A heap.
  double length_ = 0;           // Of the shortest path so far.
};

}  // namespace matchstream::dense
