// What the header says about a stream's weights.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

namespace matchstream {

struct WeightSummary {
  double heaviest = 0;
  std::uint64_t nonpositive = 0;
  bool integers = true;

  void add(std::span<const double> weights) {
    WeightSummary sum = *this;  // A local copy stays in registers.
    for (const double weight : weights) {
      sum.heaviest = std::max(sum.heaviest, weight);
      sum.nonpositive += weight <= 0 ? 1 : 0;
      sum.integers = sum.integers && std::abs(weight) <= 0x1p53 &&
                     weight == static_cast<double>(static_cast<std::int64_t>(weight));
    }
    *this = sum;
  }
};

}  // namespace matchstream
