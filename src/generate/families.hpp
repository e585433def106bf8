// The graph families. Each draws edges into a sink, with no memory per vertex or edge.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "core/edge.hpp"

namespace matchstream::families {

/// Hands the edges on in batches.
class Sink {
 public:
  using Consume = std::function<void(std::span<const Edge>)>;

  explicit Sink(Consume consume) : consume_(std::move(consume)), batch_(kBatch) {}
  void add(std::uint64_t u, std::uint64_t v) {
    batch_[held_] = {static_cast<Vertex>(u), static_cast<Vertex>(v)};
    if (++held_ == kBatch) flush();
  }
  void flush() { consume_({batch_.data(), std::exchange(held_, 0)}); }

 private:
  static constexpr std::size_t kBatch = 4096;
  Consume consume_;
  std::vector<Edge> batch_;
  std::size_t held_ = 0;
};

struct Request {
  std::uint64_t vertices;  // At least 2.
  std::uint64_t edges;     // At least 1.
  std::uint64_t seed;
};

/// The size of a maximum matching, if it is known.
using Optimum = std::optional<std::uint64_t>;

Optimum rmat(const Request& request, Sink& sink);
Optimum uniform(const Request& request, Sink& sink);
Optimum geometric(const Request& request, Sink& sink);
Optimum grid(const Request& request, Sink& sink);
Optimum dense_core(const Request& request, Sink& sink);
/// Bipartite: u is a row, v a column.
Optimum triangular(const Request& request, Sink& sink);
Optimum chain(const Request& request, Sink& sink);
Optimum forest(const Request& request, Sink& sink);
Optimum star_forest(const Request& request, Sink& sink);
/// Its edges come sorted and distinct, with u < v, and touch every vertex but an odd last one.
Optimum planted(const Request& request, Sink& sink);

}  // namespace matchstream::families
