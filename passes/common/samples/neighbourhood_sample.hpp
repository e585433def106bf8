// Cormode et al.'s Algorithm 1: sampled vertices, their edges, and a counter for each of their neighbours.
#pragma once

#include <array>
#include <cstdint>

#include "common/estimators/setup.hpp"
#include "common/samples/key_table.hpp"
#include "common/samples/vertex_coins.hpp"

namespace matchstream {

class NeighbourhoodSample {
 public:
  /// The degree above which a vertex is high: the paper's μ, as low as it allows.
  static double degree_limit(const EstimateRun& run) { return 2 * static_cast<double>(run.result.arboricity) + 1; }
  /// The paper's approximation factor β, which that μ makes (2c + 1)(2c + 2).
  static double factor(const EstimateRun& run) { return degree_limit(run) * (degree_limit(run) + 1); }
  /// The t that balances O(t) words for small matchings against a sample that is precise for all larger ones.
  static double balance_point(const EstimateRun& run, const PlannedSize& size);
  /// The rate that is precise for matchings from `t` edges on.
  static double rate_for(const EstimateRun& run, double t);

  /// Takes what the account has left, if need be, and halves the rate whenever that is not enough.
  NeighbourhoodSample(EstimateRun& run, const PlannedSize& size, double rate);

  void insert(Key u, Key v);
  void erase(Key u, Key v);

  /// The statistic s = (|S1| + |S2|) / p and what follows from it. Call it once, after the pass.
  Finding finish();

 private:
  struct Counter {
    std::int64_t degree;  // d(v) for a sampled vertex; for a neighbour l(v), which starts at its first stored edge.
    std::uint32_t stored_edges;
    bool has_low_neighbour;
    bool matched;
  };
  using Ends = std::array<Key, 2>;
  struct Capacity {
    std::uint64_t vertices;
    std::uint64_t edges;
    bool capped;
  };

  static Capacity plan(EstimateRun& run, const PlannedSize& size, double rate);
  [[nodiscard]] bool keeps_edges(Key vertex);
  [[nodiscard]] bool is_needless(Key vertex, const Counter& counter) const;
  void halve();

  EstimateRun* run_;
  double planned_rate_;
  std::int64_t degree_limit_;
  bool deletions_;
  VertexCoins coins_;
  Capacity capacity_;
  KeyTable<Counter> counters_;
  KeyTable<Ends> edges_;
  std::uint64_t peak_items_ = 0;
};

}  // namespace matchstream
