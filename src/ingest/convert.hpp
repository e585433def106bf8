// From any input to a stream file.
#pragma once

#include "core/file.hpp"
#include "core/workspace.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/results.hpp"

namespace matchstream {

/// Writes `input` to the empty, seekable file `out`. The input may itself be a stream, to change its order.
/// Updates are kept only in `Order::input`. Everything charged is released, and returned to the system, at the end.
ConvertResult convert_to(const Input& input, const File& out, Order order, Workspace& workspace);

}  // namespace matchstream
