// The sample behind the three good-edge estimators: Cormode et al.'s Algorithm 3, run for many edges at once.
//
// An edge is good while neither of its ends has seen more than `slack` later edges. The papers give each sampled
// edge two counters. Here each end vertex has one clock, and a queue of its sampled edges with their arrival times,
// so an arriving edge costs constant time however many sampled edges it touches.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "common/estimators/interval.hpp"
#include "common/estimators/refutation.hpp"
#include "common/samples/key_table.hpp"
#include "core/bit_set.hpp"
#include "core/random.hpp"

namespace matchstream {

/// Tosses a coin for each edge of a stream, in time proportional to the heads.
class CoinTosses {
 public:
  CoinTosses(double rate, Random& random) : rate_(rate), tails_ahead_(draw_tails(random)) {}

  /// Calls `heads(i)` for those of the next `count` edges that come up heads.
  template <class Heads>
  void toss(std::uint32_t count, Random& random, Heads heads) {
    for (; tails_ahead_ < count; tails_ahead_ += 1 + draw_tails(random)) {
      heads(static_cast<std::uint32_t>(tails_ahead_));
    }
    tails_ahead_ -= count;
  }

  [[nodiscard]] double rate() const { return rate_; }

 private:
  std::uint64_t draw_tails(Random& random) const;

  double rate_;
  std::uint64_t tails_ahead_;
};

class GoodEdgeSample {
 public:
  /// An edge of a chunk that a coin chose, for the sub-sample with this number.
  struct Pick {
    std::uint32_t index;
    std::uint32_t level;
    friend auto operator<=>(const Pick&, const Pick&) = default;
  };
  /// Lists the picks among the next `count` edges, by ascending index.
  using Choose = std::function<void(std::uint32_t count, std::vector<Pick>& picks)>;
  /// Told of a pick once its edge has counted against the earlier ones. It may `keep` the edge and `drop` levels.
  using Offer = std::function<void(std::uint32_t level)>;

  static std::uint64_t capacity_within(std::uint64_t bytes);

  GoodEdgeSample(Account& account, std::uint64_t capacity, std::uint64_t slack, std::size_t levels);

  void feed(const KeyedEdges& edges, const Choose& choose, const Offer& offer);
  /// Starts to test the edge on offer. The sample must not be full.
  void keep(std::uint32_t level);
  void drop(std::uint32_t level);

  /// Of every level.
  void for_each_edge(const VisitKeys& visit) const {
    for (const auto& test : tests_.span().first(used_)) {
      if (test[0].level != kNone) visit(test[0].vertex, test[1].vertex);
    }
  }

  [[nodiscard]] bool full() const { return size_ == tests_.size(); }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  [[nodiscard]] std::uint64_t size(std::uint32_t level) const { return level_sizes_[level]; }
  [[nodiscard]] std::uint64_t peak_size() const { return used_; }

 private:
  using EndId = std::uint32_t;  // Twice the number of the test, plus the side.
  static constexpr std::uint32_t kNone = UINT32_MAX;
  static constexpr std::uint32_t kChunk = 1024;

  struct End {
    Key vertex;
    std::uint32_t expiry;  // The reading of the vertex's clock at which the edge stops being good.
    EndId older;           // A vertex's ends form a ring.
    EndId newer;
    std::uint32_t level;  // kNone while the test is unused.
  };
  struct Watch {
    std::int32_t ticks_left;  // Until the oldest end expires. That implies the clock, and keeps the table small.
    EndId oldest;
  };

  End& end(EndId id) { return tests_[id / 2][id % 2]; }
  void count_ends(const KeyedEdges& edges, unsigned side, std::size_t first, std::size_t last);
  void tick(Key vertex, std::int32_t edges);
  void expire(Key vertex);
  void mark(const std::array<End, 2>& test);
  void refresh_filter();
  void remove(std::uint32_t test);

  std::uint32_t slack_;
  Array<std::array<End, 2>> tests_;
  KeyTable<Watch> watches_;
  std::vector<std::uint64_t> level_sizes_;
  std::uint64_t size_ = 0;
  std::uint32_t used_ = 0;          // Tests from here on have never been used.
  std::uint32_t recycled_ = kNone;  // The first of a list, linked through `older`.

  // Most edges touch no watched vertex, which a filter that fits the cache shows without a look at the table.
  Vertex filter_mask_;
  BitSet filter_;
  std::uint64_t marked_ = 0;

  std::vector<Pick> picks_;
  std::array<Key, 2> on_offer_{};
};

/// The maximum matching size, given a total of good edges and a `slack` of at least the arboricity.
Interval matching_from_good_edges(const EstimateRun& run, Interval good_edges, std::uint64_t slack);

}  // namespace matchstream
