// The charts of the HTML report. Each function gives a <figure> for each chart that it has the data for.
#pragma once

#include <string>

#include "matchstream/results.hpp"

namespace matchstream {

/// Of the single runs on one graph.
std::string run_charts(const CompareResult& comparison);
/// Of the means over the seeds, across the graphs and the budgets.
std::string study_charts(const CompareResult& comparison);

}  // namespace matchstream
