// A table as the source of a document.
#pragma once

#include <string>

#include "report/figures.hpp"

namespace matchstream {

/// As GitHub and Pandoc read it.
std::string to_markdown(const Table& table);
/// A tabular that needs no package.
std::string to_latex(const Table& table);

}  // namespace matchstream
