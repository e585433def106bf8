#include <cstring>

#include "stream/unpack.hpp"

namespace matchstream {
namespace portable {
namespace {

void values(PackedColumn column, std::size_t groups, std::uint32_t* out) {
  for (std::size_t group = 0; group < groups; ++group) {
    const unsigned width = column.widths[group];
    const std::uint64_t mask = (std::uint64_t{1} << width) - 1;
    for (unsigned lane = 0; lane < kGroup; ++lane) {
      std::uint64_t window = 0;
      std::memcpy(&window, column.bits + lane * width / 8, sizeof window);
      *out++ = (window >> (lane * width % 8)) & mask;
    }
    column.bits += width;
  }
}

void loose_edges(PackedColumn us, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v) {
  values(us, groups, u);
  values(gaps, groups, v);
  for (std::size_t i = 0; i < groups * kGroup; ++i) v[i] += u[i] + 1;
}

void sorted_edges(PackedColumn steps, PackedColumn gaps, std::size_t groups, Vertex* u, Vertex* v) {
  values(steps, groups, u);
  values(gaps, groups, v);
  Vertex row = 0;
  Vertex column = 0;
  for (std::size_t i = 0; i < groups * kGroup; ++i) {
    row += u[i];
    column = (u[i] == 0 ? column : row) + 1 + v[i];
    u[i] = row;
    v[i] = column;
  }
}

bool in_range(const Vertex* u, const Vertex* v, std::size_t count, Vertex vertices) {
  unsigned wrong = 0;
  for (std::size_t i = 0; i < count; ++i) wrong |= unsigned{u[i] >= v[i]} | unsigned{v[i] >= vertices};
  return wrong == 0;
}

}  // namespace
}  // namespace portable

const Unpacker& portable_unpacker() {
  static constexpr Unpacker kUnpacker{portable::values, portable::loose_edges, portable::sorted_edges,
                                      portable::in_range};
  return kUnpacker;
}

}  // namespace matchstream
