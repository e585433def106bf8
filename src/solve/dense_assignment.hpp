// The cheapest assignment of every row of a matrix in memory to a column of its own, in floating point.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

namespace matchstream {

enum class DenseOutcome : std::uint8_t { solved, infeasible, invalid_entry };

/// `costs` lie row by row, and there are no more rows than columns. Infinity forbids a pair; NaN and minus infinity are
/// invalid. With `maximize`, every entry counts as its negative. It sets each row's column in `assigned`.
DenseOutcome assign_rows(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned);

}  // namespace matchstream
