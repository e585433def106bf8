// A lone vertex is one that the input declares or names, but gives no edge: an empty row, or the end of a loop or of a
// dropped zero. It has no id, since no algorithm needs it, but it keeps a matching from being perfect.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <string_view>

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "stream/labels.hpp"

namespace matchstream {

/// The first words of a stream's lone pages, once for each side. The sorted keys of the other lone vertices follow.
struct LoneSide {
  [[nodiscard]] bool declares(std::int64_t label) const {
    return label >= first && static_cast<std::uint64_t>(label - first) < declared;
  }
  [[nodiscard]] bool declares(std::string_view label) const { return declares(canonical_integer(label).value_or(-1)); }

  std::int64_t first = 0;      ///< The labels from this on
  std::uint64_t declared = 0;  ///< are declared, so many of them.
  std::uint64_t lone = 0;      ///< Of those and of the keys.
};
using LoneSides = std::array<LoneSide, 2>;

/// 63 bits, of which the lowest is the side.
inline std::uint64_t lone_key(std::string_view label, Side side) {
  return checksum(std::as_bytes(std::span(label))) >> 2 << 1 | static_cast<unsigned>(side);
}

/// Returns the sides, and shows the keys.
LoneSides read_lone_vertices(const StreamFile& stream, const std::function<void(std::uint64_t)>& visit);

}  // namespace matchstream
