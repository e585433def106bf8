// A list is its header, and its entries. The header has a byte with the lengths of the size, of the lowest neighbour
// and of an entry's neighbour; then the first two of those; then the same for weights. A page that has no room for
// the next header or entry ends early.
#include "schedule/seek/paged_lists.hpp"

#include <algorithm>
#include <bit>
#include <exception>
#include <numeric>
#include <type_traits>

#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// A bucket of about this size is sorted inside the processor's cache.
constexpr std::uint64_t kSortedBytes = std::uint64_t{1} << 20;
constexpr std::uint64_t kMostBuckets = 1 << 12;
constexpr std::size_t kMostHeaderBytes = 2 + 4 + 4 + 8;
constexpr std::size_t kFewestRequested = 4;
constexpr std::size_t kMostRequested = 512;

template <class Entry>
constexpr bool kHasWeight = std::is_same_v<Entry, WeightedArc>;

Vertex neighbour_of(Vertex entry) { return entry; }
Vertex neighbour_of(const WeightedArc& entry) { return entry.to; }

/// Small distances of either sign become small numbers.
std::uint32_t folded(std::uint32_t distance) { return distance << 1 ^ -(distance >> 31); }
std::uint32_t unfolded(std::uint32_t code) { return code >> 1 ^ -(code & 1); }

/// From one to four bytes, whose count takes two bits.
Packing word_packing(std::uint32_t largest) { return Packing::up_to(largest | 1); }
Packing word_packing(unsigned lengths, unsigned field) { return Packing((lengths >> 2 * field & 3) + 1); }

std::uint64_t where_it_fits(std::uint64_t at, std::size_t bytes) {
  const std::size_t room = Page::kBytes - at % Page::kBytes;
  return room < bytes ? at + room : at;
}

template <class Entry, class Ends>
void fill(Entry* out, std::size_t count, const std::uint8_t* at, Vertex lowest, Ends ends) {
  for (std::size_t i = 0; i < count; ++i) {
    Ends distance = ends;
    std::memcpy(&distance, at + i * sizeof distance, sizeof distance);
    out[i] = lowest + distance;
  }
}

}  // namespace

template <class Entry>
class PagedLists<Entry>::Writer {
 public:
  Writer(PagedLists& lists, std::span<Page> buffer) : lists_(&lists), buffer_(buffer) {}

  /// Before the first list of a group.
  void open_group(std::uint64_t group, std::span<const std::uint32_t> degrees) {
    const std::uint64_t arcs = std::accumulate(degrees.begin(), degrees.end(), std::uint64_t{0});
    const std::uint64_t most_bytes = arcs * sizeof(Entry) + 2 * kGroup * kMostHeaderBytes;
    lists_->groups_[group] = {at_, static_cast<std::uint64_t>(std::bit_width(most_bytes >> 15))};
  }

  void append(Vertex v, std::span<const Entry> entries) {
    const Group group = lists_->groups_[v / kGroup];
    lists_->offsets_[v] = (at_ - group.start + (std::uint64_t{1} << group.shift) - 1) >> group.shift;
    at_ = where_it_fits(lists_->start_of(v), kMostHeaderBytes);

    Vertex lowest = entries.empty() ? v : kNoVertex;
    Vertex highest = entries.empty() ? v : 0;
    std::uint64_t lightest = entries.empty() || !kHasWeight<Entry> ? 0 : UINT64_MAX;
    std::uint64_t heaviest = 0;
    for (const Entry& entry : entries) {
      lowest = std::min(lowest, neighbour_of(entry));
      highest = std::max(highest, neighbour_of(entry));
      lightest = std::min(lightest, code_of(entry));
      heaviest = std::max(heaviest, code_of(entry));
    }
    const Packing size = word_packing(entries.size());
    const Packing base = word_packing(folded(lowest - v));
    const Packing ends = word_packing(highest - lowest);
    const Packing weights = Packing::up_to(heaviest - lightest);
    std::uint8_t* const header = here();
    *header = (size.bytes() - 1) | (base.bytes() - 1) << 2 | (ends.bytes() - 1) << 4;
    std::uint8_t* out = base.store(size.store(header + 1, entries.size()), folded(lowest - v));
    if constexpr (kHasWeight<Entry>) {
      *out = weights.bytes() | Packing::up_to(lightest).bytes() << 4;
      out = Packing::up_to(lightest).store(out + 1, lightest);
    }
    at_ += out - header;

    const std::size_t entry_bytes = ends.bytes() + weights.bytes();
    for (std::size_t count = 0; !entries.empty(); entries = entries.subspan(count), at_ += count * entry_bytes) {
      at_ = where_it_fits(at_, entry_bytes);
      count = std::min(entries.size(), (Page::kBytes - at_ % Page::kBytes) / entry_bytes);
      out = here();
      for (const Entry& entry : entries.first(count)) {
        out = ends.store(out, neighbour_of(entry) - lowest);
        if constexpr (kHasWeight<Entry>) out = weights.store(out, code_of(entry) - lightest);
      }
    }
  }

  void finish() {
    here();
    lists_->file_.append(buffer_.first(at_ / Page::kBytes - lists_->file_.size() + 1));
  }

 private:
  [[nodiscard]] std::uint64_t code_of(const Entry& entry) const {
    if constexpr (kHasWeight<Entry>) return lists_->code_.of(entry.weight);
    return 0;
  }

  std::uint8_t* here() {
    while (at_ / Page::kBytes >= lists_->file_.size() + buffer_.size()) lists_->file_.append(buffer_);
    return &buffer_[at_ / Page::kBytes - lists_->file_.size()].bytes[at_ % Page::kBytes];
  }

  PagedLists* lists_;
  std::span<Page> buffer_;
  std::uint64_t at_ = 0;
};

template <class Entry>
Task PagedLists<Entry>::write(const Subgraph& part, std::uint64_t edges, Array<Vertex> places, bool& complete) {
  Account& memory = scanner_->memory();
  vertices_ = part.vertices;
  edges_ = edges;
  groups_ = Array<Group>(memory, vertices_ / kGroup + 1);
  offsets_ = Array<std::uint16_t>(memory, vertices_);
  Array<std::uint32_t> degrees(memory, vertices_);
  const std::uint64_t half = (memory.available() - vertices_ * sizeof(Entry)) / 2;
  const std::uint64_t wanted = std::min(4 * edges * sizeof(Entry) / std::min(half, kSortedBytes) + 1, kMostBuckets);
  code_.integers = scanner_->graph().integer_weights && !part.any_sign;
  const std::uint64_t heaviest = part.any_sign ? UINT64_MAX : code_.of(scanner_->graph().max_weight);
  ArcBuckets buckets(*scanner_, vertices_, part.weighted ? heaviest : 0, wanted, half);
  file_.require_room(3 * edges * buckets.arc_bytes());

  const auto add_slice = [&](const EdgeBlock& some) {
    std::array<Vertex, kSliceEdges> u;
    std::array<Vertex, kSliceEdges> v;
    for (std::size_t i = 0; i < some.size(); ++i) {
      u[i] = places[some.u[i]];
      v[i] = places[some.v[i]];
      __builtin_prefetch(&degrees[v[i]]);
    }
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (kHasWeight<Entry> && !part.any_sign && some.weight[i] <= 0) continue;
      const std::uint64_t weight = kHasWeight<Entry> ? code_.of(some.weight[i]) : 0;
      buckets.add(u[i], v[i], weight);
      buckets.add(v[i], u[i], weight);
      ++degrees[u[i]];
      ++degrees[v[i]];
    }
  };
  std::exception_ptr failure;  // It must not end the scan, which other algorithms may share.
  const auto visit = [&](const EdgeBlock& block) {
    Sieve sieve;
    try {
      for (std::size_t first = 0; first < block.size() && !failure; first += kSliceEdges) {
        add_slice(part.edges_of(slice(block, first, std::min(kSliceEdges, block.size() - first)), sieve));
      }
    } catch (const ResourceError&) {
      failure = std::current_exception();
    }
  };
  const bool whole_pass = co_await scanner_->scan(visit, {.weights = part.weighted});
  if (failure) std::rethrow_exception(failure);
  places = {};
  complete = whole_pass && sort_into_lists(buckets, degrees.span());
}

/// A bucket whose lists do not fit in memory is read once for each run of them that does.
template <class Entry>
bool PagedLists<Entry>::sort_into_lists(ArcBuckets& buckets, std::span<std::uint32_t> degrees) {
  Account& memory = scanner_->memory();
  const std::uint64_t longest = std::ranges::max(degrees);
  if (longest > vertices_) throw InputError("the stream lists an edge twice; convert the source again");
  const std::uint64_t spare = memory.available() - longest * sizeof(Entry);
  Array<Page> buffer(memory, std::clamp<std::uint64_t>(spare / 8 / sizeof(Page), 1, PageFile::kPagesPerStripe));
  const std::uint64_t fitting = std::min<std::uint64_t>(memory.available() / sizeof(Entry), UINT32_MAX);
  Array<Entry> lists(memory, std::max(longest, std::min(2 * edges_, fitting)));
  Writer writer(*this, buffer.span());
  std::array<std::uint32_t, kGroup> group{};
  const auto keep_going = [&] { return !scanner_->stopping(); };

  for (std::uint64_t first = 0, last = 0; first < vertices_; first = last) {
    const std::uint64_t end = std::min<std::uint64_t>(vertices_, buckets.end_of_bucket(first));
    std::uint64_t arcs = 0;
    for (; last < end && arcs + degrees[last] <= lists.size(); ++last) arcs += std::exchange(degrees[last], arcs);
    [[maybe_unused]] const WeightCode code = code_;
    const auto place = [=, next = degrees.data(), entries = lists.data()](std::uint64_t from, Vertex to,
                                                                          [[maybe_unused]] std::uint64_t weight) {
      if (from - first >= last - first) return;
      if constexpr (kHasWeight<Entry>) {
        entries[next[from]++] = {to, code.weight(weight)};
      } else {
        entries[next[from]++] = to;
      }
    };
    buckets.read_bucket(first, place, keep_going);
    if (!keep_going()) return false;
    // Each of this run now tells where its list ends.
    const auto degree = [&](std::uint64_t v) { return degrees[v] - (v > first && v < last ? degrees[v - 1] : 0); };
    for (std::uint64_t v = first; v < last; ++v) {
      if (v % kGroup == 0) {
        for (std::size_t i = 0; i < kGroup; ++i) group[i] = v + i < vertices_ ? degree(v + i) : 0;
        writer.open_group(v / kGroup, group);
      }
      writer.append(v, lists.span().subspan(degrees[v] - degree(v), degree(v)));
    }
  }
  writer.finish();
  lists = {};
  decoded_ = Array<Entry>(memory, longest);
  return true;
}

template <class Entry>
void PagedLists<Entry>::decode(Vertex v) {
  decoded_for_ = kNoVertex;
  std::uint64_t start = where_it_fits(start_of(v), kMostHeaderBytes);
  std::uint64_t number = start / Page::kBytes;
  const Page* page = &(*cache_)[number];
  const std::uint8_t* at = &page->bytes[start % Page::kBytes];
  const auto take = [&](Packing packing) { return packing.load(std::exchange(at, at + packing.bytes())); };
  const unsigned lengths = *at++;
  decoded_size_ = take(word_packing(lengths, 0));
  const Vertex lowest = v + unfolded(take(word_packing(lengths, 1)));
  const Packing ends = word_packing(lengths, 2);
  const unsigned weight_lengths = kHasWeight<Entry> ? *at++ : 0;
  const Packing weights(weight_lengths & 15);
  [[maybe_unused]] const std::uint64_t lightest = take(Packing(weight_lengths >> 4));

  const std::size_t entry_bytes = ends.bytes() + weights.bytes();
  Entry* out = decoded_.data();
  for (std::size_t left = decoded_size_;; page = &(*cache_)[++number], at = page->bytes.data()) {
    const std::size_t room = page->bytes.data() + Page::kBytes - at;
    const std::size_t count = left * entry_bytes <= room ? left : room / entry_bytes;
    if constexpr (kHasWeight<Entry>) {
      const WeightCode code = code_;
      for (std::size_t i = 0; i < count; ++i, at += entry_bytes) {
        out[i] = {static_cast<Vertex>(lowest + ends.load(at)), code.weight(lightest + weights.load(at + ends.bytes()))};
      }
    } else if (entry_bytes <= 2) {  // The usual lengths, in loops that vectorise.
      entry_bytes == 1 ? fill(out, count, at, lowest, std::uint8_t{}) : fill(out, count, at, lowest, std::uint16_t{});
    } else {
      for (std::size_t i = 0; i < count; ++i, at += entry_bytes) out[i] = lowest + ends.load(at);
    }
    out += count;
    left -= count;
    if (left == 0) break;
  }
  decoded_for_ = v;
}

template <class Entry>
void PagedLists<Entry>::request(std::span<const Vertex> coming) {
  if (coming.size() < kFewestRequested) return;
  const std::size_t most = std::min(kMostRequested, cache_->slots() / 4);
  missing_.clear();
  for (const Vertex v : coming) {
    const std::uint64_t first = start_of(v) / Page::kBytes;
    const std::uint64_t last = v + 1 < vertices_ ? std::min(start_of(v + 1) / Page::kBytes, file_.size() - 1) : first;
    for (std::uint64_t page = first; page <= last && missing_.size() < most; ++page) {
      if (!cache_->holds(page) && (missing_.empty() || missing_.back() != page)) missing_.push_back(page);
    }
    if (missing_.size() == most) break;
  }
  if (missing_.size() >= kFewestRequested) cache_->request(missing_);
}

template class PagedLists<Vertex>;
template class PagedLists<WeightedArc>;

}  // namespace matchstream
