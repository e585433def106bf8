// What the name of a column says about it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace matchstream {

enum class ColumnRole : std::uint8_t {
  unknown,
  source,
  target,
  vertex,  ///< Either end.
  weight,
  time,
  index,     ///< It numbers the rows.
  property,  ///< Of an edge or of an end, such as a type or a latitude.
};

struct ColumnName {
  explicit ColumnName(std::string_view name);

  [[nodiscard]] bool names_end() const {
    return role == ColumnRole::source || role == ColumnRole::target || role == ColumnRole::vertex;
  }
  [[nodiscard]] bool rules_out_end() const { return role != ColumnRole::unknown && !names_end(); }

  ColumnRole role = ColumnRole::unknown;
  /// Its words, without a mark and without those that only say "vertex" or "id": "gene" for "Gene_ID_2".
  std::vector<std::string> stem;
  /// What tells it from its twin: "1" or "2", "l" or "r", "from" or "to".
  std::string mark;
  std::string_view kind;   ///< What it names, such as "person"; empty if unknown.
  std::string id_space;    ///< "Movie" in Neo4j's ":END_ID(Movie)".
  bool has_id = false;     ///< It says "id", "node" or "vertex".
  bool is_usual = false;   ///< No label is likely to read so: all its words are known, or the last is "id".
  bool is_weight = false;  ///< It says nothing but "weight".
};

/// Whether two names differ in their marks alone, as `node1` and `node2` do, or belong together as `u` and `v` do.
bool are_twins(const ColumnName& first, const ColumnName& second);

enum class Populations : std::uint8_t { one, perhaps_two, two };
Populations populations_of(const ColumnName& u, const ColumnName& v);

}  // namespace matchstream
