// A charged hash table of fixed capacity, so that a sample's size is known before the pass. Linear probing.
#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "common/samples/keyed_edges.hpp"
#include "core/random.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

template <class Value>
class KeyTable {
  struct Slot {
    Key inverted_key;  // Zeroed memory thus reads as kNoKey.
    Value value;
  };

 public:
  static constexpr std::uint64_t bytes_for(std::uint64_t capacity) { return (2 * capacity + 1) * sizeof(Slot); }

  KeyTable(Account& account, std::size_t capacity) : slots_(account, 2 * capacity + 1) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t room() const { return slots_.size() / 2 - size_; }

  /// Null if absent. Erasing any key moves other values.
  Value* find(Key key) {
    Slot& slot = slots_[place_of(key)];
    return slot.inverted_key == 0 ? nullptr : &slot.value;
  }

  /// The first place that `find` tries, and whether the key is there: a look without a branch.
  std::pair<Value&, bool> peek(Key key) {
    Slot& slot = slots_[home_of(key)];
    return {slot.value, slot.inverted_key == ~key};
  }

  /// Adds a zeroed value if the key is absent, for which there must be room.
  Value& operator[](Key key) {
    Slot& slot = slots_[place_of(key)];
    size_ += slot.inverted_key == 0 ? 1 : 0;
    slot.inverted_key = ~key;
    return slot.value;
  }

  /// The key must be present.
  void erase(Key key) { vacate(place_of(key)); }

  /// Calls `visit(key, value)` for every entry.
  template <class Visit>
  void for_each(Visit visit) {
    for (Slot& slot : slots_) {
      if (slot.inverted_key != 0) visit(~slot.inverted_key, slot.value);
    }
  }

  /// `doomed(key, value)` may be asked again about an entry that it spared.
  template <class Doomed>
  void erase_if(Doomed doomed) {
    for (std::size_t i = 0; i < slots_.size(); ++i) {
      while (slots_[i].inverted_key != 0 && doomed(~slots_[i].inverted_key, slots_[i].value)) vacate(i);
    }
  }

 private:
  [[nodiscard]] std::size_t home_of(Key key) const { return scale(key * kGoldenRatio, slots_.size()); }
  [[nodiscard]] std::size_t after(std::size_t i) const { return i + 1 == slots_.size() ? 0 : i + 1; }

  [[nodiscard]] std::size_t place_of(Key key) const {
    std::size_t i = home_of(key);
    while (slots_[i].inverted_key != ~key && slots_[i].inverted_key != 0) i = after(i);
    return i;
  }

  // Closes the hole with later entries of its run, so that no tombstones pile up.
  void vacate(std::size_t hole) {
    for (std::size_t i = after(hole); slots_[i].inverted_key != 0; i = after(i)) {
      const std::size_t home = home_of(~slots_[i].inverted_key);
      if (i - home >= i - hole) {  // Unsigned differences keep the cyclic order.
        slots_[hole] = slots_[i];
        hole = i;
      }
    }
    slots_[hole] = {};
    --size_;
  }

  Array<Slot> slots_;
  std::size_t size_ = 0;
};

}  // namespace matchstream
