// A run's dual in the units of the weights, with the bonus taken out.
#pragma once

#include "run/match_recorder.hpp"
#include "stream/label_batches.hpp"

namespace matchstream {

Prices collect_prices(MatchRecorder& recorder, const LabelSupply& labels);
/// A line for each vertex. Odd sets have no place there, so a note says if there are any.
void write_prices(MatchRecorder& recorder, const LabelSupply& labels, const File& file);

}  // namespace matchstream
