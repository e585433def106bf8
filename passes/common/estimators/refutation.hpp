// Looks in a sample for proof that the arboricity which the user gave is too low.
#pragma once

#include <functional>

#include "common/samples/keyed_edges.hpp"
#include "run.hpp"

namespace matchstream {

using VisitKeys = std::function<void(Key u, Key v)>;

/// Throws UsageError if some of the listed edges, which may repeat, are too dense for the given arboricity.
/// It looks at as many as the account has room for.
void test_arboricity(EstimateRun& run, const std::function<void(const VisitKeys&)>& list);

[[noreturn]] void refuse_arboricity(std::uint64_t given, std::string_view evidence);

}  // namespace matchstream
