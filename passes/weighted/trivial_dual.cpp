#include "matchstream/error.hpp"
#include "trivial_bounds.hpp"

namespace matchstream {

Certificate trivial_dual(const GraphInfo& /*graph*/) { throw UsageError("dual certificates are not available yet"); }

}  // namespace matchstream
