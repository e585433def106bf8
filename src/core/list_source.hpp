// Adjacency lists that are not simply in memory. They serve one thread.
#pragma once

#include <cstdint>
#include <span>

#include "matchstream/graph.hpp"

namespace matchstream {

template <class Entry>
class ListSource {
 public:
  [[nodiscard]] virtual Vertex vertices() const = 0;
  [[nodiscard]] virtual std::uint64_t edges() const = 0;
  /// Valid until another list is asked for.
  virtual std::span<const Entry> list(Vertex v) = 0;
  /// Before a whole frontier's lists are read: a disk serves them faster together.
  virtual void request(std::span<const Vertex> coming) = 0;

 protected:
  ~ListSource() = default;
};

}  // namespace matchstream
