// From a comparison's options to its trials on one graph.
#pragma once

#include <span>
#include <vector>

#include "run/compare/trial.hpp"

namespace matchstream {

/// Throws UsageError for what would be wrong on any graph.
void check_options(const CompareOptions& options);

/// One for each choice that can make a difference, the seeds innermost. `is_stream` says that the input has an order of
/// its own, and `budgets` are not empty.
std::vector<Trial> list_trials(const CompareOptions& options, std::span<const std::uint64_t> budgets,
                               const GraphInfo& graph, bool is_stream);

}  // namespace matchstream
