// The formats that can be read, by the names that `--format` takes.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace matchstream {

enum class Format : std::uint8_t {
  edgelist,
  konect,
  mtx,
  metis,
  dimacs,
  pace,
  updates,
  matrix,
  sif,
  lgl,
  adjlist,
  bv,
  bin32,
  bin64,
  bin32w,
  bin64w
};

struct FormatName {
  std::string_view name;
  Format format;
};

/// A format's own name comes before its aliases.
inline constexpr auto kFormatNames = std::to_array<FormatName>({
    {"edgelist", Format::edgelist}, {"csv", Format::edgelist},    {"tsv", Format::edgelist},
    {"snap", Format::edgelist},     {"konect", Format::konect},   {"mtx", Format::mtx},
    {"metis", Format::metis},       {"dimacs", Format::dimacs},   {"pace", Format::pace},
    {"updates", Format::updates},   {"matrix", Format::matrix},   {"sif", Format::sif},
    {"lgl", Format::lgl},           {"adjlist", Format::adjlist}, {"bv", Format::bv},
    {"bin32", Format::bin32},       {"bin64", Format::bin64},     {"bin32w", Format::bin32w},
    {"bin64w", Format::bin64w},
});

}  // namespace matchstream
