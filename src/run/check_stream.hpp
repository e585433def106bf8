// `info --check`: reads every byte of a stream.
#pragma once

#include "core/workspace.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

/// Throws InputError, naming the first damage that it meets.
void check_stream(const StreamFile& stream, Workspace& workspace);

}  // namespace matchstream
