// The cheapest assignment of every row of a matrix in memory to a column of its own, in floating point.
//
//     minimise  Σ c(i, j) x(i, j)   with x ≥ 0,  Σ x = 1 in each row,  Σ x ≤ 1 in each column
//     maximise  Σ u(i) + Σ p(j)   with u(i) + p(j) ≤ c(i, j),  and p ≤ 0 unless the matrix is square
//
// The reduced cost of a cell is c(i, j) - p(j), and u(i) is the least in its row. Invariant: prices only fall, and a
// row that the path search has assigned has a column of least reduced cost.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>

namespace matchstream::dense {

enum class Outcome : std::uint8_t { solved, infeasible, invalid_entry };

/// `costs` lie row by row, and there are no more rows than columns. Infinity forbids a pair; NaN and minus infinity are
/// invalid. With `maximize`, every entry counts as its negative. It sets each row's column in `assigned`.
/// `poll` is called every few milliseconds, and may throw.
Outcome assign_rows(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned,
                    const std::function<void()>& poll = {});

}  // namespace matchstream::dense
