// The lines of a text, each as long as memory allows.
#pragma once

#include <algorithm>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

#include "ingest/formats/line_reader.hpp"

namespace matchstream {

class LongLines {
 public:
  LongLines(LineReader& lines, ReadContext& context) : lines_(lines), context_(context) {}

  /// Valid until the next call.
  std::optional<std::string_view> next() {
    const std::optional<std::string_view> first = lines_.next_piece();
    if (!lines_.inside_line()) return first;
    joined_.clear();
    for (auto piece = first; piece; piece = lines_.inside_line() ? lines_.next_piece() : std::nullopt) {
      joined_ += *piece;
      if (joined_.size() <= charged_for_) continue;
      charge_ = {};
      charged_for_ = joined_.size();
      context_.require(kBytesPerLetter * charged_for_, "reading a line of " + lines_.name());
      charge_ = Charge(context_.memory, kBytesPerLetter * charged_for_);
    }
    return joined_;
  }

 private:
  /// The line itself, and what its reader makes of it.
  static constexpr std::uint64_t kBytesPerLetter = 8;

  LineReader& lines_;
  ReadContext& context_;
  std::string joined_;
  std::size_t charged_for_ = 0;
  Charge charge_;
};

}  // namespace matchstream
