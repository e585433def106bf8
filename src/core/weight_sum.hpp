// The total weight of a matching.
#pragma once

#include <fmt/format.h>

#include <string>

#include "core/wide_integer.hpp"

namespace matchstream {

/// Real weights are rounded, so a matching of them is optimal if it is within this share of its bound.
inline constexpr long double kRoundingTolerance = 1e-9L;

/// Exact for integer weights. Real ones are summed with at least 11 bits to spare.
class WeightSum {
 public:
  explicit WeightSum(bool integers) : integers_(integers) {}

  void add(double weight) {
    if (integers_) {
      whole_ += static_cast<long long>(weight);
    } else {
      real_ += weight;
    }
  }

  [[nodiscard]] Int128 whole() const { return whole_; }
  [[nodiscard]] long double precise() const { return integers_ ? static_cast<long double>(whole_) : real_; }
  [[nodiscard]] double value() const { return integers_ ? static_cast<double>(whole_) : static_cast<double>(real_); }
  /// Empty for real weights.
  [[nodiscard]] std::string exact_text() const { return integers_ ? fmt::format("{}", whole_) : std::string(); }

 private:
  bool integers_;
  Int128 whole_ = 0;
  long double real_ = 0;
};

}  // namespace matchstream
