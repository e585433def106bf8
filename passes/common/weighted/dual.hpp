// A solution of the dual program: a price per vertex, and per set of a nested family. No matching gains more than its
// total. src/solve/weighted/solver.hpp and src/solve/flow/solver.hpp state the programs.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>

#include "certificate.hpp"
#include "core/problem.hpp"
#include "solve/gains.hpp"

namespace matchstream {

struct Dual {
  /// Sets are numbered from 1, and are listed before what is within them. Set 0 is the whole graph.
  struct Entry {
    Int128 price;
    std::uint32_t id;
    std::uint32_t within = 0;
    bool is_set = false;
  };
  using Visit = std::function<void(const Entry&)>;

  /// The most profit, in steps, that it allows a matching with so many pairs and filled places.
  [[nodiscard]] Int128 steps_allowed(std::uint64_t size = 0, std::uint64_t filled = 0) const;
  /// The same in the units of the weights, rounded up.
  [[nodiscard]] double bound(std::uint64_t size = 0, std::uint64_t filled = 0) const {
    return scaled_upwards(steps_allowed(size, filled), gains.step());
  }
  /// The lines of a certificate, whose prices count steps of the gains, or else of the weights' own unit.
  void write(CertificateWriter& out, bool in_steps) const;

  Gains gains;
  int unit = 0;  ///< Prices and these two sums count 2^unit steps.
  Int128 total = 0;
  Int128 surplus = 0;
  /// It owns what it reads. A vertex that it leaves out has no price, and is in no set.
  std::function<void(const Visit&)> for_each = [](const Visit&) {};
};

/// For one partner each. `price(v)` owns what it reads.
template <class PriceOf>
Dual vertex_dual(const Gains& gains, int unit, Vertex vertices, const PriceOf& price) {
  Dual dual{gains, unit};
  for (Vertex v = 0; v < vertices; ++v) dual.total += price(v);
  dual.for_each = [=](const Dual::Visit& visit) {
    for (Vertex v = 0; v < vertices; ++v) {
      if (price(v) != 0) visit({price(v), v});
    }
  };
  return dual;
}

template <class Price>
Dual vertex_dual(const Gains& gains, int unit, const std::shared_ptr<Array<Price>>& prices) {
  return vertex_dual(gains, unit, prices->size(), [prices](Vertex v) { return (*prices)[v]; });
}

/// The dual that needs no pass: every place pays for the best edge.
Dual trivial_dual(const GraphInfo& graph, const Capacities& capacities, const Gains& gains);

}  // namespace matchstream
