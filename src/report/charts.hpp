// The charts of the HTML report.
#pragma once

#include <string>

#include "matchstream/results.hpp"

namespace matchstream {

/// A <figure> for each chart that the comparison has the data for.
std::string chart_figures(const CompareResult& comparison);

/// The best run for a goal, or null if none had that goal.
const MatchResult* best_matching(const CompareResult& comparison, bool weighted);

}  // namespace matchstream
