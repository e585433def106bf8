// Each vertex's few best edges of a scan, and a few random ones. Ties go by lot. What it holds depends on no order of
// offers, threads or ranks.
#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "common/lots.hpp"
#include "schedule/metered_scanner.hpp"

namespace matchstream {

struct SlotShape {
  unsigned best = 0;
  unsigned random = 0;
  bool weights = false;  ///< Whether a slot holds its edge's weight, beside the rank.

  [[nodiscard]] unsigned width() const { return best + random; }
  [[nodiscard]] unsigned words() const { return width() * (weights ? 2 : 1); }
  [[nodiscard]] std::uint64_t bytes_per_vertex() const { return words() * sizeof(std::uint64_t); }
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

  EdgeSlots(Account& memory, std::uint64_t vertices, SlotShape shape, std::uint64_t seed)
      : vertices_(vertices), shape_(shape), seed_(seed), words_(memory, vertices * shape.words()) {}

  [[nodiscard]] Vertex vertices() const { return vertices_; }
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
  [[nodiscard]] Entry entry(Vertex v, unsigned slot) const {
    const bool random = slot >= shape_.best;
    const std::uint64_t key = std::rotl(row(v)[slot], random ? 32 : 0);
    return {lots(v, random).neighbour(static_cast<std::uint32_t>(key)), static_cast<std::uint32_t>(key >> 32)};
  }
  [[nodiscard]] double weight(Vertex v, unsigned slot) const {
    return std::bit_cast<double>(row(v)[shape_.width() + slot]);
  }

  /// A word for each slot, which is 0 if it is empty; then each one's weight, if it has that. After the scan the owner
  /// may put them to its own use.
  [[nodiscard]] std::uint64_t* row(Vertex v) { return &words_[std::size_t{v} * shape_.words()]; }
  [[nodiscard]] const std::uint64_t* row(Vertex v) const { return &words_[std::size_t{v} * shape_.words()]; }

 private:
  [[nodiscard]] Lots lots(Vertex v, bool random) const {
    return {v, static_cast<std::uint32_t>(seed_ >> (random ? 32 : 0))};
  }
  void insert(std::uint64_t* keys, unsigned count, std::uint64_t key, std::uint64_t weight) const;
  void merge(Peers& peers);

  Vertex vertices_;
  SlotShape shape_;
  std::uint64_t seed_;
  Array<std::uint64_t> words_;
};

}  // namespace matchstream
