#include "ingest/mentions.hpp"

#include <fmt/format.h>

#include <bit>
#include <optional>

#include "core/bit_set.hpp"
#include "ingest/sort/sorter.hpp"

namespace matchstream {

void Mentions::declare(Side side, std::int64_t first, std::uint64_t count) {
  LoneSide& known = sides_[static_cast<unsigned>(side)];
  if (count > known.declared) known = {first, count};
}

void Mentions::add(std::string_view label, Side side) {
  if (!sides_[static_cast<unsigned>(side)].declares(label)) keys_.add(lone_key(label, side));
}

void Mentions::add(std::int64_t label, Side side) {
  if (!sides_[static_cast<unsigned>(side)].declares(label)) keys_.add(lone_key(fmt::format_int(label).c_str(), side));
}

void Mentions::add_loops(const RawEdges& edges) {
  const auto add_equal = [&](auto u, auto v) {
    for (std::size_t i = 0; i < u.size(); ++i) {
      if (u[i] == v[i]) add(u[i], Side::left);
    }
  };
  add_equal(edges.u, edges.v);
  add_equal(edges.u_text, edges.v_text);
}

void Mentions::add(const StreamFile& stream) {
  const LoneSides theirs = read_lone_vertices(stream, [&](std::uint64_t key) { keys_.add(key); });
  for (const Side side : {Side::left, Side::right})
    declare(side, theirs[static_cast<unsigned>(side)].first, theirs[static_cast<unsigned>(side)].declared);
}

// A vertex's key is sorted just before its mentions. A filter spares the sort most vertices that have none.
void Mentions::keep_lone(const Numbering& numbering, bool bipartite) {
  if (keys_.size() == 0 && sides_[0].declared + sides_[1].declared == 0) return;
  const std::uint64_t memory = workspace_->available();
  BitSet mentioned(workspace_->memory(), std::min(64 * keys_.size() + 1, memory));
  const std::uint64_t bits = std::min(64 * keys_.size() + 1, memory);
  std::optional<Sorter<1>> sorter;
  if (keys_.size() != 0) sorter.emplace(*workspace_, memory / 3, 2 * keys_.size(), UINT64_MAX);
  keys_.for_each([&](std::uint64_t key) {
    mentioned.set(key % bits);
    sorter->push({key << 1 | 1});
  });
  keys_.clear();

  for (LoneSide& side : sides_) side.lone = side.declared;
  std::uint64_t vertex = 0;
  numbering.visit_labels([&](const Label& label) {
    const bool right = bipartite && vertex++ >= numbering.left_vertices;
    sides_[right].lone -= std::visit([&](auto value) { return sides_[right].declares(value); }, label);
    if (!sorter) return;
    const auto* const number = std::get_if<std::int64_t>(&label);
    const std::uint64_t key =
        lone_key(number != nullptr ? fmt::format_int(*number).c_str() : std::get<std::string_view>(label),
                 static_cast<Side>(right));
    if (mentioned[key % bits]) sorter->push({key << 1});
  });
  if (!sorter) return;
  std::uint64_t last = UINT64_MAX;
  sorter->seal();
  sorter->drain(memory / 3, [&](std::span<const Record<1>> records) {
    for (const auto [word] : records) {
      if (std::exchange(last, word >> 1) == word >> 1 || word % 2 == 0) continue;
      keys_.add(last);
      ++sides_[last % 2].lone;
    }
  });
}

void Mentions::write(StreamWriter& writer) const {
  if (sides_[0].lone + sides_[1].lone == 0) return;
  for (const std::uint64_t word : std::bit_cast<std::array<std::uint64_t, 6>>(sides_)) writer.add_lone_word(word);
  keys_.for_each([&](std::uint64_t key) { writer.add_lone_word(key); });
}

}  // namespace matchstream
