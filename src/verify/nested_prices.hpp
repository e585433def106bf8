// The prices of a certificate: one per vertex, and one per set of a nested family.
#pragma once

#include <algorithm>
#include <cstdint>

#include "core/bit_set.hpp"
#include "core/capacities.hpp"
#include "core/text.hpp"
#include "core/wide_integer.hpp"
#include "verify/certificate_reader.hpp"
#include "verify/vertex_records.hpp"

namespace matchstream {

/// A `Price` has 64 bits in a certificate of version 1, and 128 and a sign in later ones.
template <class Price>
class NestedPrices {
 public:
  struct [[gnu::packed, gnu::aligned(4)]] Member {
    Price price;
    std::uint32_t set;  // The innermost; 0 for none.
  };

  NestedPrices(const Capacities& capacities, std::uint64_t vertices, const RecordRoom& room)
      : members(vertices, room),
        capacities_(capacities),
        vertices_(vertices),
        memory_(room.memory),
        sets_(memory_, 1),
        listed_(memory_, vertices) {}

  /// Reads the rest of a line, if it is a `vertex` or a `set`.
  bool read(std::string_view kind, CertificateReader& reader) {
    if (kind == "vertex") read_vertex(reader);
    if (kind == "set") read_set(reader);
    return kind == "vertex" || kind == "set";
  }

  /// After the last line.
  void add_up(const CertificateReader& reader) {
    listed_ = {};
    for (std::uint32_t id = last_set_; id > 0; --id) {
      const Set& set = sets_[id];
      sets_[set.parent].size += set.size;
      add_to_total(set.price_with_ancestors - sets_[set.parent].price_with_ancestors, set.size / 2, reader);
    }
    for (std::uint64_t id = 1; id <= last_set_; ++id) {
      Set& set = sets_[id];
      const Set& parent = sets_[set.parent];
      set.outermost_similar = set.size > parent.size / 2 ? parent.outermost_similar : static_cast<std::uint32_t>(id);
    }
  }

  [[nodiscard]] bool has_sets() const { return last_set_ != 0; }
  /// Each vertex's price for each of its places, or if it is negative, for its minimum; and each set's for half its
  /// vertices, rounded down.
  [[nodiscard]] Int128 total() const { return total_; }

  /// What the prices of an edge's ends, and of the sets that hold both, lack of `needed`.
  [[nodiscard]] Price lack(Vertex first, Vertex second, Price needed) const {
    const Member& u = members[first];
    const Member& v = members[second];
    if (u.price + v.price >= needed) return 0;
    return needed - std::min<Price>(needed, u.price + v.price + price_around(u.set, v.set));
  }

  VertexRecords<Member> members;
  Int128 lowest_price = 0;  ///< Of a vertex.

 private:
  static constexpr int kPriceBits = sizeof(Price) == 8 ? 62 : 96;  // So three prices add up without overflow.

  struct [[gnu::packed, gnu::aligned(4)]] Set {
    Price price_with_ancestors;
    std::uint32_t parent;
    std::uint32_t size;
    std::uint32_t outermost_similar;  // Reached through parents that are less than twice the size of their child.
  };

  static Price read_price(CertificateReader& reader, Price on_top_of, Int128 lowest = 0) {
    const auto price = static_cast<Price>(sizeof(Price) == 8 ? reader.whole_number() : reader.wide_number(lowest));
    if (price + on_top_of >= Price{1} << kPriceBits) {
      reader.reject("a price, with those of the sets around it, must be below 2^" + std::to_string(kPriceBits));
    }
    return price;
  }

  void add_to_total(Int128 price, std::uint32_t times, const CertificateReader& reader) {
    constexpr Int128 kLimit = Int128{1} << 126;
    const bool fits = times <= 1 || (price < 0 ? -price : price) < kLimit / times;
    if (fits) total_ += price * times;
    if (!fits || total_ >= kLimit || total_ <= -kLimit) reader.reject("the prices must add up to less than 2^126");
  }

  std::uint32_t read_known_set(CertificateReader& reader) const {
    const std::uint64_t set = reader.whole_number();
    if (set > last_set_) reader.reject("it names a set that no earlier line declares");
    return static_cast<std::uint32_t>(set);
  }

  void read_set(CertificateReader& reader) {
    if (reader.whole_number() != std::uint64_t{last_set_} + 1) reader.reject("sets must be numbered 1, 2, 3 and so on");
    if (last_set_ == vertices_) reader.reject("there are more sets than vertices");
    const std::uint32_t parent = read_known_set(reader);
    const Price inherited = sets_[parent].price_with_ancestors;
    const Price price = read_price(reader, inherited);
    reader.expect_end_of_line();
    if (++last_set_ == sets_.size()) {
      // Distinct odd sets number at most half the vertices. Long steps towards that keep the old array small.
      std::uint64_t room = last_set_ <= vertices_ / 2 ? vertices_ / 2 : vertices_;
      while (room / 8 >= last_set_) room /= 8;
      Array<Set> larger(memory_, 1 + room);
      std::ranges::copy(sets_, larger.begin());
      sets_ = std::move(larger);
    }
    sets_[last_set_] = {.price_with_ancestors = inherited + price, .parent = parent};
  }

  void read_vertex(CertificateReader& reader) {
    const std::uint32_t set = read_known_set(reader);
    const Price price = read_price(reader, 0, lowest_price);
    const Vertex vertex = reader.vertex();
    if (listed_[vertex]) reader.reject("this vertex is listed twice");
    listed_.set(vertex);
    members.set(vertex, {price, set});
    ++sets_[set].size;
    add_to_total(price, Int128{price} < 0 ? capacities_.load(vertex).least : capacities_[vertex], reader);
  }

  /// Of the sets around both. Each step at least doubles the size of one, however deep the nesting.
  [[nodiscard]] Price price_around(std::uint32_t a, std::uint32_t b) const {
    while (sets_[a].outermost_similar != sets_[b].outermost_similar) {
      if (sets_[a].outermost_similar < sets_[b].outermost_similar) std::swap(a, b);
      a = sets_[sets_[a].outermost_similar].parent;
    }
    return sets_[std::min(a, b)].price_with_ancestors;
  }

  const Capacities& capacities_;
  std::uint64_t vertices_;
  Account& memory_;
  Array<Set> sets_;  // Set 0 holds every vertex, at no price.
  BitSet listed_;
  std::uint32_t last_set_ = 0;
  Int128 total_ = 0;
};

}  // namespace matchstream
