#include "run/capacities_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "core/bit_set.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "run/side_table.hpp"
#include "stream/lone_vertices.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

constexpr std::string_view kLeastWords = "min minimum least";
constexpr std::string_view kMostWords = "max maximum most capacity";

bool is_side(std::string_view field) { return is_one_of(lowercase(field), "l left r right"); }

std::optional<std::size_t> column_named(const SampleRow& header, std::string_view words) {
  const auto found = std::ranges::find_if(
      header.fields, [&](const std::string& name) { return std::ranges::any_of(words_in_name(name), among(words)); });
  return found != header.fields.end() ? std::optional<std::size_t>(found - header.fields.begin()) : std::nullopt;
}

struct LoadColumns {
  std::uint64_t header_line = 0;
  std::size_t label = 0;
  std::optional<std::size_t> side;
  std::optional<Side> side_of_all;
  std::optional<std::size_t> least;
  std::optional<std::size_t> most;
};

/// A header has no number. The rows above it are titles, as are first rows of one field.
SampleRows find_body(const SideTable& table, const SampleRow*& header) {
  SampleRows rows = table.sample();
  bool follows_titles = true;
  for (const SampleRow& row : rows) {
    const bool has_label = std::ranges::any_of(row.fields, [&](const auto& field) { return table.is_label(field); });
    const bool has_number =
        std::ranges::any_of(row.fields, [](const auto& field) { return parse_number(field).has_value(); });
    const bool names_loads = column_named(row, kLeastWords) || column_named(row, kMostWords);
    if (has_label && has_number) break;
    if (row.fields.size() >= 2 && !has_number && (names_loads || (follows_titles && !has_label))) header = &row;
    follows_titles &= row.fields.size() == 1;
  }
  if (header != nullptr) return rows.subspan(header + 1 - rows.data());
  while (rows.size() > 1 && rows[0].fields.size() == 1 && rows.back().fields.size() > 1 &&
         !table.is_label(words_of(rows[0][0]).front()))
    rows = rows.subspan(1);
  return rows;
}

LoadColumns choose_columns(SideTable& table, bool bipartite) {
  const SampleRow* header = nullptr;
  const SampleRows body = find_body(table, header);
  if (body.empty())
    return {.header_line = header != nullptr ? header->line : 0,
            .side = bipartite ? std::optional(0) : std::nullopt,
            .most = 1};
  LoadColumns columns{.header_line = header != nullptr
                                         ? header->line
                                         : (body.data() == table.sample().data() ? 0 : body.data()[-1].line)};
  if (header != nullptr)
    std::tie(columns.least, columns.most) =
        std::pair(column_named(*header, kLeastWords), column_named(*header, kMostWords));
  std::vector<std::size_t> others;
  for (std::size_t i = 0; i < std::max<std::size_t>(header != nullptr ? header->fields.size() : usual_width(body), 2);
       ++i) {
    if (i != columns.least && i != columns.most) others.push_back(i);
  }
  const auto take = [&](auto place) {
    const std::size_t column = *place;
    others.erase(place);
    return column;
  };
  const std::size_t needed = columns.least || columns.most ? 1 : 2;
  if (others.size() < needed)
    table.lines.fail_at(columns.header_line, "the header names no column for the labels; add one");
  const auto sides =
      std::ranges::find_if(others, [&](std::size_t i) { return 2 * count_fields(body, i, is_side) >= body.size(); });
  if (bipartite && others.size() > needed && sides != others.end()) columns.side = take(sides);

  // Of the columns that can hold labels: one that is named as a side, else the first that has any.
  const auto last = others.end() - static_cast<std::ptrdiff_t>(needed - 1);
  auto labels = std::find_if(others.begin(), last,
                             [&](std::size_t i) { return header != nullptr && table.side_named((*header)[i]); });
  if (labels != last) columns.side_of_all = table.side_named((*header)[*labels]);
  if (labels == last)
    labels = std::find_if(others.begin(), last, [&](std::size_t i) {
      return count_fields(body, i, [&](auto field) { return table.is_label(field); }) != 0;
    });
  columns.label = take(labels != last ? labels : others.begin());
  if (needed == 1) return columns;

  const std::size_t fallback = others.back();
  std::erase_if(others, [&](std::size_t i) { return count_fields(body, i, parse_number) == 0; });
  if (others.size() > 1)
    table.lines.fail_at(body[0].line,
                        "several columns could hold the capacity; name it max in a header, and a minimum min");
  columns.most = others.empty() ? fallback : others[0];
  return columns;
}

class CapacitiesReader {
 public:
  CapacitiesReader(const StreamFile& stream, Account& memory, Capacities& capacities, LoneLoads& lone)
      : graph_(stream.info()), memory_(memory), capacities_(capacities), lone_(lone), listed_(memory, graph_.vertices) {
    std::size_t keys = 0;
    read_lone_vertices(stream, [&](std::uint64_t) { ++keys; });
    lone_keys_ = Array<std::uint64_t>(memory, std::exchange(keys, 0));
    lone_sides_ = read_lone_vertices(stream, [&](std::uint64_t key) { lone_keys_[keys++] = key; });
  }

  void read(SideTable& table) {
    const LoadColumns columns = choose_columns(table, graph_.bipartite);
    table.for_each_row(
        columns.header_line, columns.side ? "the side (L or R), a label and a capacity" : "a label and a capacity",
        [&](const Row& row) {
          const auto has = [&](std::optional<std::size_t> column) { return column && !row[*column].empty(); };
          const bool is_remark =
              row[0].starts_with('#') && !parse_number(row[columns.most.value_or(columns.least.value_or(0))]);
          if (!has(columns.label) || is_remark ||
              !(has(columns.least) || has(columns.most) || (columns.header_line != 0 && row.cells() > 1)))
            return false;
          read_row(table, columns, row);
          return true;
        });
    if (used_ != 0) return;
    if (unknown_ == 0) table.lines.fail_file("no row has a label and a capacity; add one, or leave out `capacities`");
    table.lines.fail_file(
        fmt::format("the graph has none of its vertices, such as {}; write labels as the graph does", first_unknown_));
  }

  void add_notes(std::vector<std::string>& notes) const {
    if (unknown_ == 0) return;
    notes.push_back(fmt::format("The capacities name {} that the graph has no edge for, such as {}.",
                                counted(unknown_, "vertex", "vertices"), first_unknown_));
  }

 private:
  [[nodiscard]] bool is_lone(std::string_view label, Side side) const {
    return lone_sides_[static_cast<unsigned>(side)].declares(label) ||
           std::ranges::binary_search(lone_keys_, lone_key(label, side));
  }

  [[nodiscard]] Side side_of(const SideTable& table, const LoadColumns& columns, const Row& row) const {
    if (!graph_.bipartite) return Side::left;
    if (columns.side && !is_side(row[*columns.side]))
      table.lines.fail(fmt::format("the side is L or R, not {}", quote(row[*columns.side])));
    if (columns.side) return lowercase(row[*columns.side])[0] == 'l' ? Side::left : Side::right;
    if (columns.side_of_all) return *columns.side_of_all;
    const auto is_on = [&](Side side) {
      return table.find(row[columns.label], side) || is_lone(row[columns.label], side);
    };
    if (is_on(Side::left) && is_on(Side::right)) {
      table.lines.fail(
          fmt::format("{} is on both sides; put L or R before each label, or name their column left or right",
                      quote(row[columns.label])));
    }
    return is_on(Side::right) ? Side::right : Side::left;
  }

  /// A capacity below the side's minimum lowers that, so that one of 0 leaves a vertex out.
  [[nodiscard]] Load load_in(const SideTable& table, const LoadColumns& columns, const Row& row, Side side) const {
    const auto number = [&](std::optional<std::size_t> column, std::uint32_t otherwise) {
      if (!column || row[*column].empty()) return otherwise;
      const double value = parse_number(row[*column]).value_or(-1);
      if (value >= 0 && value <= UINT32_MAX && value == std::floor(value)) return static_cast<std::uint32_t>(value);
      table.lines.fail(fmt::format("a {} is a whole number from 0 to {}, not {}",
                                   column == columns.most ? "capacity" : "minimum", UINT32_MAX, quote(row[*column])));
    };
    const Load usual = lone_.usual[static_cast<unsigned>(side)];
    const std::uint32_t most = number(columns.most, usual.most);
    const Load load{number(columns.least, std::min(usual.least, most)), most};
    if (load.least > load.most)
      table.lines.fail(fmt::format("the minimum {} is above the capacity {}; change one", load.least, load.most));
    if (load.least != 0 && !graph_.bipartite)
      table.lines.fail("a minimum needs a graph with two sides; read it with `bipartite=true`");
    return load;
  }

  void read_row(const SideTable& table, const LoadColumns& columns, const Row& row) {
    const std::string_view label = row[columns.label];
    const Side side = side_of(table, columns, row);
    const Load load = load_in(table, columns, row, side);
    std::optional<Load> earlier;
    if (const std::optional<Vertex> vertex = table.find(label, side)) {
      if (listed_[*vertex]) earlier = capacities_.load(*vertex);
      listed_.set(*vertex);
      capacities_.set(*vertex, load, memory_);
      ++used_;
    } else {
      earlier = take_edgeless(label, side, load, table.lines.line());
    }
    if (earlier.value_or(load) != load)
      table.lines.fail(fmt::format("an earlier line gives {} another capacity; keep one of them", quote(label)));
  }

  /// A label that the input never named adds no places to a perfect matching, but its minimum is missed all the same.
  std::optional<Load> take_edgeless(std::string_view label, Side side, Load load, std::uint64_t line) {
    constexpr std::size_t kEntriesPerCharge = 1024;
    constexpr std::size_t kBytesPerEntry = 64;
    const bool lone = is_lone(label, side);
    if (!lone && unknown_++ == 0) first_unknown_ = fmt::format("{} on line {}", quote(label), line);
    used_ += lone ? 1 : 0;
    if (!lone && load.least == 0) return std::nullopt;
    if (edgeless_.size() == kEntriesPerCharge * charges_.size())
      charges_.emplace_back(memory_, kEntriesPerCharge * kBytesPerEntry);
    const auto [entry, is_new] = edgeless_.emplace(lone_key(label, side), load);
    if (is_new) lone_.list(label, side, load, lone);
    return entry->second;
  }

  const GraphInfo& graph_;
  Account& memory_;
  Capacities& capacities_;
  LoneLoads& lone_;
  BitSet listed_;
  LoneSides lone_sides_;
  Array<std::uint64_t> lone_keys_;
  std::map<std::uint64_t, Load> edgeless_;
  std::vector<Charge> charges_;
  std::uint64_t used_ = 0;
  std::uint64_t unknown_ = 0;
  std::string first_unknown_;
};

}  // namespace

void read_capacities(const std::filesystem::path& path, const OpenedInput& opened, Workspace& workspace,
                     Capacities& capacities, LoneLoads& lone, std::vector<std::string>& notes) {
  const std::uint64_t vertices = opened.graph.info().vertices;
  workspace.require(vertices * 5 + 2 * SideTable::kReaderBytes, "reading " + path.string());
  CapacitiesReader reader(opened.graph.file(), workspace.memory(), capacities, lone);
  Charge kept_from_labels(workspace.memory(), std::min(vertices * sizeof(Load),
                                                       workspace.available() - std::min(workspace.available(),
                                                                                        2 * SideTable::kReaderBytes)) +
                                                  SideTable::kReaderBytes);
  LabelTable labels(opened.graph.file(), workspace, LabelTable::Use::finding);
  kept_from_labels = {};
  SideTable::open(path, opened, labels, workspace, [&](SideTable& table) { reader.read(table); });
  capacities.settle();
  reader.add_notes(notes);
}

}  // namespace matchstream
