// What separates a table's fields.
#pragma once

#include <string>
#include <string_view>

#include "ingest/formats/table/sample.hpp"

namespace matchstream {

/// The first lines of one kind, split by the delimiter that suits them best.
TableSample split_by_evidence(const Sample& sample, LineKind wanted);

/// From the value of --delimiter; 0 if that is empty. Throws UsageError.
char delimiter_named(std::string_view name);
/// As it would be typed after --delimiter.
std::string name_of_delimiter(char delimiter);

}  // namespace matchstream
