// A comparison as one web page.
#pragma once

#include <string>
#include <string_view>

#include "matchstream/results.hpp"

namespace matchstream {

/// The page has no script and loads nothing. `command` is shown as the way to reproduce it.
std::string to_html(const CompareResult& comparison, std::string_view command);

}  // namespace matchstream
