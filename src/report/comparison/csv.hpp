// A comparison as CSV.
#pragma once

#include <string>

#include "matchstream/results.hpp"

namespace matchstream {

/// A header, then one row per run. No cell can act as a formula in a spreadsheet.
std::string to_csv(const CompareResult& comparison);

}  // namespace matchstream
