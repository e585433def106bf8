// Picks the ends and the weight among a table's columns, by their names.
#pragma once

#include <cstddef>
#include <utility>
#include <vector>

#include "ingest/formats/table/column_names.hpp"
#include "ingest/formats/table/sample.hpp"

namespace matchstream {

using Header = std::vector<ColumnName>;
using ColumnPair = std::pair<std::size_t, std::size_t>;

struct ColumnChoice {
  std::size_t u = 0;
  std::size_t v = 1;
  bool by_name = false;           ///< And not for their place alone.
  std::vector<ColumnPair> doubt;  ///< If the names leave several readings, all of them.
};

/// `places` are the columns that may be ends, of which the first two are if the names say nothing.
ColumnChoice choose_ends(const Header& names, SampleRows rows, const std::vector<std::size_t>& places);
/// Among all columns.
ColumnChoice choose_ends(const Header& names, SampleRows rows);

/// Whether some two of the names are those of an edge's ends; if `surely`, also unlike any label.
bool names_two_ends(const Header& names, bool surely = false);

}  // namespace matchstream
