// Writes a dual as the certificate that docs/weighted.md specifies.
#pragma once

#include "run.hpp"
#include "solve/weighted/dual.hpp"
#include "solve/weighted/units.hpp"

namespace matchstream {

Certificate dual_certificate(Dual dual, WeightScale scale);

}  // namespace matchstream
