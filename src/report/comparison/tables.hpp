// A comparison's tables for people, the same in the terminal, on the web page and in a paper.
#pragma once

#include <string>

#include "report/comparison/rows.hpp"
#include "report/figures.hpp"

namespace matchstream {

/// A line for each row.
Table matchings_table(const CompareResult& comparison);
Table estimates_table(const CompareResult& comparison);
/// A line for each series of seeds. Where all ran in the same orders, those stand side by side.
Table summary_table(const CompareResult& comparison);
/// Whether that says more than the other two.
bool has_several_seeds(const CompareResult& comparison);

/// The graph's file without its folder, unless another has that name too.
std::string short_name(const ComparedGraph& graph, const CompareResult& comparison);

}  // namespace matchstream
