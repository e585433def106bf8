// The rows of a comparison that differ in their seed alone, summarised.
#pragma once

#include <cstddef>
#include <vector>

#include "report/comparison/rows.hpp"

namespace matchstream {

struct Spread {
  double mean = 0;
  double deviation = 0;  ///< Of a sample; 0 for one value.
  double least = 0;
  double most = 0;
};

struct Series {
  Row first;              ///< One with a result, if any has.
  std::size_t runs = 0;   ///< How many have.
  std::size_t holds = 0;  ///< How many intervals held the optimum.
  Spread value;
  Spread share;
  Spread passes;
  Spread bytes_per_vertex;
  Spread seconds;
};

std::vector<Series> series_of(const std::vector<Row>& rows);

}  // namespace matchstream
