// Writes a dual as the certificate that docs/weighted.md specifies.
#pragma once

#include <memory>

#include "run.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

/// The prices count units of 2^`unit`.
template <class Units>
Certificate dual_certificate(BasicDual<Units> dual, int unit);
/// Vertex prices alone, in steps of two units, which their maker may go on reading.
using SharedPrices = std::shared_ptr<const Array<std::int32_t>>;
Certificate dual_certificate(SharedPrices prices, WeightScale scale);

}  // namespace matchstream
