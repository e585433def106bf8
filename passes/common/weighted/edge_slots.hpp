// Each vertex's few best edges of a scan, and a few random ones. Ties go by lot. What it holds depends on no order of
// offers, threads or ranks.
//
// They lie in rows of one width. A vertex that needs more has several rows, and each of its edges competes in one.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "common/lots.hpp"
#include "core/random.hpp"
#include "schedule/metered_scanner.hpp"
#include "solve/weighted/adjacency.hpp"

namespace matchstream {

struct SlotShape {
  unsigned best = 0;
  unsigned random = 0;
  bool weights = false;  ///< Whether a slot holds its edge's weight, beside the rank.

  [[nodiscard]] unsigned width() const { return best + random; }
  [[nodiscard]] unsigned words() const { return width() * (weights ? 2 : 1); }
  [[nodiscard]] std::uint64_t bytes_per_row() const { return words() * sizeof(std::uint64_t); }
};

class EdgeSlots {
 public:
  struct Offer {
    Vertex to;
    Vertex neighbour;
    std::uint32_t rank;
  };
  struct [[gnu::packed, gnu::aligned(4)]] WeightedOffer {
    Vertex to;
    Vertex neighbour;
    std::uint32_t rank;
    double weight;
  };

  /// `first_rows` has where each vertex's rows start, and their end. If it is empty, each has one, as it must for an
  /// `Offer` without a weight.
  EdgeSlots(Account& memory, std::uint64_t vertices, SlotShape shape, std::uint64_t seed,
            Array<std::uint32_t> first_rows = {})
      : first_rows_(std::move(first_rows)),
        rows_(first_rows_.empty() ? vertices : first_rows_[vertices]),
        shape_(shape),
        seed_(seed),
        words_(memory, std::size_t{rows_} * shape.words()) {}

  [[nodiscard]] std::uint32_t rows() const { return rows_; }
  [[nodiscard]] const SlotShape& shape() const { return shape_; }

  /// One pass, in which `post(edges, mail)` makes offers.
  template <class Message, class Post>
  Task scan(MeteredScanner& scanner, Post post, bool& complete) {
    // Offers come to every vertex, so a batch is larger than usual: each row then gets several at a visit.
    Dealer<Message> dealer(scanner.memory(), scanner.shape(3 * words_.span().size_bytes()),
                           [this](std::span<const Message> offers) { take(offers); });
    Task pass = scanner.deal(dealer, post, complete, {.weights = true});
    co_await pass;
    merge(scanner.peers());
  }
  /// Which of the two depends on `SlotShape::weights`.
  void take(std::span<const Offer> offers);
  void take(std::span<const WeightedOffer> offers);

  /// What a slot holds; the best come first. The neighbour is kNoVertex if it is empty.
  struct Entry {
    Vertex neighbour;
    std::uint32_t rank;
  };
  [[nodiscard]] Entry entry(std::uint32_t r, unsigned slot) const {
    const bool random = slot >= shape_.best;
    const std::uint64_t key = std::rotl(row(r)[slot], random ? 32 : 0);
    return {lots(r, random).neighbour(static_cast<std::uint32_t>(key)), static_cast<std::uint32_t>(key >> 32)};
  }
  /// 0 for an empty row.
  [[nodiscard]] std::uint32_t best_rank(std::uint32_t r) const { return row(r)[0] >> 32; }
  /// Each edge once, if both its ends gave it the same rank.
  [[nodiscard]] WeightedEdgeList edges() const;
  [[nodiscard]] double weight(std::uint32_t r, unsigned slot) const {
    return std::bit_cast<double>(row(r)[shape_.width() + slot]);
  }

  /// A word for each slot, which is 0 if it is empty; then each one's weight, if it has that. After the scan the owner
  /// may put them to its own use.
  [[nodiscard]] std::uint64_t* row(std::uint32_t r) { return &words_[std::size_t{r} * shape_.words()]; }
  [[nodiscard]] const std::uint64_t* row(std::uint32_t r) const { return &words_[std::size_t{r} * shape_.words()]; }

 private:
  [[nodiscard]] Lots lots(std::uint32_t r, bool random) const {
    return {r, static_cast<std::uint32_t>(seed_ >> (random ? 32 : 0))};
  }
  [[nodiscard]] std::uint32_t row_for(Vertex v, Vertex neighbour) const {
    if (first_rows_.empty()) return v;
    const std::uint64_t draw = mix(seed_ ^ (std::uint64_t{v} << 32 | neighbour)) >> 32;
    return first_rows_[v] + static_cast<std::uint32_t>(draw * (first_rows_[v + 1] - first_rows_[v]) >> 32);
  }
  [[nodiscard]] bool holds(std::uint32_t r, Vertex neighbour, std::uint32_t rank, bool random) const;
  void insert(std::uint64_t* keys, unsigned count, std::uint64_t key, std::uint64_t weight) const;
  void merge(Peers& peers);

  Array<std::uint32_t> first_rows_;
  std::uint32_t rows_;
  SlotShape shape_;
  std::uint64_t seed_;
  Array<std::uint64_t> words_;
};

}  // namespace matchstream
