// Searches a random layered graph for disjoint paths. That graph is implicit: an edge of the stream belongs to it if
// the labels of its two ends say so. Line numbers are those of the paper's Figure 1.
#include "cardinality/layered/layer_search.hpp"

#include <cstring>
#include <mutex>

#include "core/random.hpp"
#include "schedule/sieve.hpp"

namespace matchstream::layered {

LayerSearch::LayerSearch(MeteredScanner& scanner, SolveContext& context)
    : scanner_(&scanner),
      context_(&context),
      label_(scanner.memory(), scanner.graph().vertices),
      next_(scanner.memory(), scanner.graph().vertices),
      seeking_(scanner.memory(), scanner.graph().vertices),
      open_(scanner.memory(), scanner.graph().vertices) {}

template <class Visit>
void LayerSearch::for_each_tagged(unsigned layer, Tag tag, Visit visit) const {
  const std::uint8_t* const first = label_.begin();
  for (std::size_t v = 0; v < label_.size(); ++v) {
    const void* const found = std::memchr(first + v, label(layer, tag), label_.size() - v);
    if (found == nullptr) return;
    v = static_cast<const std::uint8_t*>(found) - first;
    context_->poll(8);
    visit(static_cast<Vertex>(v));
  }
}

Task LayerSearch::find_aug_paths(std::span<const Vertex> mate, unsigned length, Delta delta, std::uint64_t seed) {
  mate_ = mate;
  length_ = length;
  context_->touch(next_);
  create_layer_graph(seed);
  co_await find_layer_paths(length + 1, delta);
  paths_ = std::ranges::count(label_, label(length + 1, kOnPath));
}

void LayerSearch::create_layer_graph(std::uint64_t seed) {
  layer_sizes_.assign(length_ + 2, 0);
  std::mutex mutex;
  context_->for_ranges(mate_.size(), [&](Vertex first, Vertex last) {
    std::array<std::uint32_t, kMaxLength + 2> sizes{};
    for (Vertex v = first; v < last; ++v) {
      const unsigned free = mate_[v] == kNoVertex;
      const std::uint64_t bits = hash(seed, std::min(v, mate_[v]));  // Both ends of a matched edge draw the same.
      const unsigned entrance = ((bits & 1) != 0) == (v < mate_[v]);
      const unsigned layer =
          free * !entrance * (length_ + 1) + !free * (1 + static_cast<unsigned>(scale(bits, length_)));
      label_[v] = label(layer, static_cast<Tag>(entrance * kOpen + !entrance * free * kSeeking));
      sizes[layer] += entrance;
    }
    const std::scoped_lock lock(mutex);
    for (unsigned layer = 0; layer < layer_sizes_.size(); ++layer) layer_sizes_[layer] += sizes[layer];
  });
}

/// S is the set of vertices that are seeking in this layer. Each ends on a path, or dead.
Task LayerSearch::find_layer_paths(unsigned layer, Delta delta) {
  std::uint64_t reached = 0;  // |S'|
  co_await match_to_next_layer(layer, reached);
  if (layer == 1) {  // Lines 3 to 6.
    retag(layer, kWaiting, kOnPath);
    co_return;
  }
  const double few = delta.value * static_cast<double>(layer_sizes_[layer - 1]);
  while (reached > 0) {  // Lines 7 to 13.
    co_await find_layer_paths(layer - 1, delta.squared());
    const std::uint64_t untagged = learn_fates(layer);
    if (static_cast<double>(untagged) <= few) break;  // Line 11 could not reach more, so its scan is spared.
    co_await match_to_next_layer(layer, reached);
    if (static_cast<double>(reached) <= few) break;
  }
  withdraw_matching(layer);
  retag(layer, kSeeking, kOut);  // Lines 14 and 15.
}

/// Lines 1, 2, 11 and 12: a maximal matching M' between S and the untagged nodes of the next layer, in one scan.
Task LayerSearch::match_to_next_layer(unsigned layer, std::uint64_t& reached) {
  reached = 0;
  const std::uint8_t seeking = label(layer, kSeeking);
  const std::uint8_t open = label(layer - 1, kOpen);
  context_->for_ranges(label_.size(), [&](Vertex first, Vertex last) {
    seeking_.assign_each(first, last, [&](Vertex v) { return label_[v] == seeking; });
    open_.assign_each(first, last, [&](Vertex v) { return label_[v] == open; });
  });
  const auto take = [&](Vertex from, Vertex to) {
    next_[from] = to;
    next_[to] = mate_[to];
    label_[from] = label(layer, kWaiting);
    label_[to] = label(layer - 1, kOut);
    if (layer > 1) label_[mate_[to]] = label(layer - 1, kSeeking);
    seeking_.reset(from);
    open_.reset(to);
    ++reached;
  };
  const auto match_row = [&](Vertex u, std::span<const Vertex> neighbours) {
    const bool seeks = seeking_[u];
    const BitSet& partners = seeks ? open_ : seeking_;
    const auto found = std::ranges::find_if(neighbours, [&](Vertex v) { return partners[v]; });
    if (found != neighbours.end() && (seeks || open_[u])) seeks ? take(u, *found) : take(*found, u);
  };
  const auto visit = [&](const EdgeBlock& block) {
    Sieve sieve;
    for (std::size_t first = 0; first < block.size(); first += kSliceEdges) {
      const EdgeBlock edges = slice(block, first, std::min(kSliceEdges, block.size() - first));
      const std::span starts = sieve.rows(edges);
      std::array<std::uint16_t, kSliceEdges> hopeful;
      std::size_t count = 0;
      for (std::size_t row = 0; row + 1 < starts.size(); ++row) {
        hopeful[count] = row;
        count += seeking_[edges.u[starts[row]]] | static_cast<int>(open_[edges.u[starts[row]]]);
      }
      for (const std::size_t row : std::span(hopeful.data(), count)) {
        match_row(edges.u[starts[row]], edges.v.subspan(starts[row], starts[row + 1] - starts[row]));
      }
    }
  };
  // If the scan is cut short, M' is smaller, and the paths found are paths all the same.
  [[maybe_unused]] const bool complete = co_await scanner_->scan(visit);
  // M' is maximal and the untagged nodes only get fewer, so no later M' would match those that this one missed.
  retag(layer, kSeeking, kOut);
}

/// Lines 9 and 10. Returns how many met a dead end, and seek again.
std::uint64_t LayerSearch::learn_fates(unsigned layer) {
  for_each_tagged(layer, kWaiting, [&](Vertex v) {
    if (label_[next_[next_[v]]] == label(layer - 1, kOnPath)) label_[v] = label(layer, kOnPath);
  });
  return retag(layer, kWaiting, kSeeking);
}

/// The last M' is too small to follow, so the nodes that it reached stay untagged.
void LayerSearch::withdraw_matching(unsigned layer) {
  for_each_tagged(layer, kWaiting, [&](Vertex v) {
    label_[v] = label(layer, kSeeking);
    label_[next_[v]] = label(layer - 1, kOpen);
    label_[next_[next_[v]]] = label(layer - 1, kOut);
  });
}

std::uint64_t LayerSearch::retag(unsigned layer, Tag from, Tag to) {
  const std::uint8_t before = label(layer, from);
  const std::uint8_t after = label(layer, to);
  return context_->sum(label_.size(), [labels = label_.data(), before, after](std::size_t v) {
    const bool changes = labels[v] == before;
    labels[v] = changes ? after : labels[v];
    return changes;
  });
}

void LayerSearch::augment(std::span<Vertex> mate, std::uint64_t& size) const {
  const auto augments = [&](Vertex v) {
    if (mate[v] != kNoVertex) return false;
    for (unsigned step = 0; step <= length_; ++step, v = next_[next_[v]]) {
      if (mate[next_[v]] != next_[next_[v]]) return false;
    }
    return true;
  };
  for_each_tagged(length_ + 1, kOnPath, [&](Vertex start) {
    if (!augments(start)) return;
    for (Vertex v = start; v != kNoVertex; v = next_[next_[v]]) {
      mate[v] = next_[v];
      mate[next_[v]] = v;
    }
    ++size;
  });
}

}  // namespace matchstream::layered
