// The decoder's inner loops: from bit-packed columns to vertex ids. A portable version, and a vector one.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "matchstream/graph.hpp"

namespace matchstream {

/// Values are packed in groups of eight, so that a group of width w is exactly w bytes.
inline constexpr std::size_t kGroup = 8;
/// The kernels read up to this far past the end of a column's bits.
inline constexpr std::size_t kReadSlack = 32;

/// At these widths every value lies within four bytes, which is what a vector lane holds.
constexpr bool is_valid_width(unsigned width) { return width <= 26 || width == 28 || width == 32; }

/// A column whose widths are valid and add up to the length of its bits.
struct PackedColumn {
  const std::uint8_t* widths = nullptr;
  const std::uint8_t* bits = nullptr;
};

/// Each kernel fills whole groups, so outputs need room for the next multiple of eight.
struct Unpacker {
  void (*values)(PackedColumn column, std::size_t groups, std::uint32_t* out);
  /// u[i] is given; v[i] = u[i] + 1 + gap.
  void (*loose_edges)(PackedColumn us, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v);
  /// u[i] = u[i-1] + step; v[i] = 1 + gap + (v[i-1] if the step is 0, else u[i]).
  void (*sorted_edges)(PackedColumn steps, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v);
  /// Whether u[i] < v[i] < vertices throughout.
  bool (*in_range)(const Vertex* u, const Vertex* v, std::size_t count, Vertex vertices);
};

const Unpacker& portable_unpacker();
/// Null if this processor has none.
const Unpacker* vector_unpacker();

inline const Unpacker& fastest_unpacker() {
  const Unpacker* vector = vector_unpacker();
  return vector != nullptr ? *vector : portable_unpacker();
}

}  // namespace matchstream
