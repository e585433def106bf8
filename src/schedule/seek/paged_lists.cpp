// A list is its header, and its entries. The header has a byte with the lengths of the size, of the lowest neighbour
// and of an entry's neighbour; then the first two of those; then the same for weights. A page that has no room for
// the next header or entry ends early.
#include "schedule/seek/paged_lists.hpp"

#include <algorithm>
#include <bit>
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

/// What the neighbours of a list, and its weights' codes, lie between.
struct Range {
  Vertex lowest = 0;
  Vertex highest = 0;
  std::uint64_t lightest = 0;
  std::uint64_t heaviest = 0;

  [[nodiscard]] Packing ends() const { return word_packing(highest - lowest); }
  [[nodiscard]] Packing weights() const { return Packing::up_to(heaviest - lightest); }
};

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
  void open_group(std::uint64_t group, std::uint64_t arcs) {
    const std::uint64_t most_bytes = arcs * sizeof(Entry) + 2 * kGroup * kMostHeaderBytes;
    lists_->groups_[group] = {at_, static_cast<std::uint64_t>(std::bit_width(most_bytes >> 15))};
  }

  void append(Vertex v, std::span<const Entry> entries) {
    Range range{.lowest = v, .highest = v};
    if (!entries.empty()) range = {.lowest = kNoVertex, .lightest = kHasWeight<Entry> ? UINT64_MAX : 0};
    for (const Entry& entry : entries) {
      range.lowest = std::min(range.lowest, neighbour_of(entry));
      range.highest = std::max(range.highest, neighbour_of(entry));
      range.lightest = std::min(range.lightest, code_of(entry));
      range.heaviest = std::max(range.heaviest, code_of(entry));
    }
    begin(v, entries.size(), range);
    extend(entries);
  }

  /// The same in parts, for a list that memory does not hold.
  void begin(Vertex v, std::uint32_t entries, const Range& range) {
    const Group group = lists_->groups_[v / kGroup];
    lists_->offsets_->edit(v) = (at_ - group.start + (std::uint64_t{1} << group.shift) - 1) >> group.shift;
    at_ = where_it_fits(lists_->start_of(v), kMostHeaderBytes);
    range_ = range;

    const Packing size = word_packing(entries);
    const Packing base = word_packing(folded(range.lowest - v));
    std::uint8_t* const header = here();
    *header = (size.bytes() - 1) | (base.bytes() - 1) << 2 | (range.ends().bytes() - 1) << 4;
    std::uint8_t* out = base.store(size.store(header + 1, entries), folded(range.lowest - v));
    if constexpr (kHasWeight<Entry>) {
      *out = range.weights().bytes() | Packing::up_to(range.lightest).bytes() << 4;
      out = Packing::up_to(range.lightest).store(out + 1, range.lightest);
    }
    at_ += out - header;
  }

  void extend(std::span<const Entry> entries) {
    const Range range = range_;
    const Packing ends = range.ends();
    const Packing weights = range.weights();
    const std::size_t entry_bytes = ends.bytes() + weights.bytes();
    for (std::size_t count = 0; !entries.empty(); entries = entries.subspan(count), at_ += count * entry_bytes) {
      at_ = where_it_fits(at_, entry_bytes);
      count = std::min(entries.size(), (Page::kBytes - at_ % Page::kBytes) / entry_bytes);
      std::uint8_t* out = here();
      for (const Entry& entry : entries.first(count)) {
        out = ends.store(out, neighbour_of(entry) - range.lowest);
        if constexpr (kHasWeight<Entry>) out = weights.store(out, code_of(entry) - range.lightest);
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
  Range range_;  // Of the open list.
};

template <class Entry>
Task PagedLists<Entry>::write(const Subgraph& part, std::uint64_t edges, Array<Vertex> places, bool& complete) {
  Charge kept_for_index(scanner_->memory(), bytes_for(part.vertices));
  Task pass = gather(part, edges, places.span(), complete);
  co_await pass;
  places = {};
  kept_for_index = {};
  complete = complete && sort(UINT64_MAX);
  if (complete) decoded_ = Array<Entry>(scanner_->memory(), longest_);
}

template <class Entry>
Task PagedLists<Entry>::gather(const Subgraph& part, std::uint64_t edges, std::span<const Vertex> places,
                               bool& complete) {
  vertices_ = part.vertices;
  edges_ = edges;
  const std::uint64_t half = scanner_->memory().available() / 2;
  const std::uint64_t wanted = std::min(4 * edges * sizeof(Entry) / std::min(half, kSortedBytes) + 1, kMostBuckets);
  code_.integers = scanner_->graph().integer_weights && !part.any_sign;
  if (part.weighted) heaviest_ = part.any_sign ? UINT64_MAX : code_.of(scanner_->graph().max_weight);
  ArcBuckets& buckets = buckets_.emplace(*scanner_, vertices_, heaviest_, wanted, half);
  file_.require_room(3 * edges * buckets.arc_bytes());

  const auto add_slice = [&](const EdgeBlock& some) {
    std::array<Vertex, kSliceEdges> u;
    std::array<Vertex, kSliceEdges> v;
    for (std::size_t i = 0; i < some.size(); ++i) {
      u[i] = places.empty() ? some.u[i] : places[some.u[i]];
      v[i] = places.empty() ? some.v[i] : places[some.v[i]];
    }
    for (std::size_t i = 0; i < some.size(); ++i) {
      if (kHasWeight<Entry> && !part.any_sign && some.weight[i] <= 0) continue;
      const std::uint64_t weight = kHasWeight<Entry> ? code_.of(some.weight[i]) : 0;
      buckets.add(u[i], v[i], weight);
      buckets.add(v[i], u[i], weight);
    }
  };
  const auto visit = [&](const EdgeBlock& block) {
    Sieve sieve;
    for_each_slice(block, [&](const EdgeBlock& some) { add_slice(part.edges_of(some, sieve)); });
  };
  Task pass = scanner_->scan_to_scratch(visit, {.weights = part.weighted}, complete);
  co_await pass;
}

template <class Entry>
bool PagedLists<Entry>::sort(std::uint64_t index_bytes) {
  Account& memory = scanner_->memory();
  groups_ = Array<Group>(memory, vertices_ / kGroup + 1);
  offsets_.emplace(*scanner_, vertices_, index_bytes);
  Array<std::uint32_t> degrees(memory, std::min<std::uint64_t>(buckets_->vertices_per_bucket(), vertices_));
  Array<Page> buffer(memory,
                     std::clamp<std::uint64_t>(memory.available() / 8 / sizeof(Page), 1, PageFile::kPagesPerStripe));
  Array<Entry> lists(memory, std::min<std::uint64_t>({2 * edges_, memory.available() / sizeof(Entry), UINT32_MAX}));
  Writer writer(*this, buffer.span());
  for (std::uint64_t first = 0; first < vertices_; first += degrees.size()) {
    const std::span some = degrees.span().first(std::min(degrees.size(), vertices_ - first));
    if (!sort_bucket(first, some, lists.span(), writer)) return false;
  }
  writer.finish();
  buckets_.reset();
  return true;
}

/// The bucket is read once for the degrees, and once for each run of lists that fits in memory.
template <class Entry>
bool PagedLists<Entry>::sort_bucket(std::uint64_t first, std::span<std::uint32_t> degrees, std::span<Entry> lists,
                                    Writer& writer) {
  const auto keep_going = [&] { return !scanner_->stopping(); };
  const auto read_bucket = [&](const auto& visit) {
    buckets_->read_bucket(first, visit, keep_going);
    return keep_going();
  };
  const auto entry_of = [&](Vertex to, [[maybe_unused]] std::uint64_t weight) {
    if constexpr (kHasWeight<Entry>) {
      return Entry{to, code_.weight(weight)};
    } else {
      return to;
    }
  };
  std::uint32_t* const counts = degrees.data();
  std::ranges::fill(degrees, 0);
  if (!read_bucket([=](std::uint64_t from, Vertex, std::uint64_t) { ++counts[from - first]; })) return false;
  longest_ = std::max<std::uint64_t>(longest_, std::ranges::max(degrees));
  if (longest_ > vertices_) throw InputError("the stream lists an edge twice; convert the source again");

  for (std::size_t low = 0, high = 0; low < degrees.size(); low = high) {
    std::uint64_t arcs = 0;
    for (; high < degrees.size() && arcs + degrees[high] <= lists.size(); ++high)
      arcs += std::exchange(degrees[high], arcs);
    // Once the run's arcs are placed, each of its counts tells where its list ends.
    const auto degree = [&, end = high](std::size_t i) {
      return degrees[i] - (i > low && i < end ? degrees[i - 1] : 0);
    };
    const auto open_group_at = [&](std::size_t i) {
      if (i % kGroup != 0) return;
      std::uint64_t group_arcs = 0;
      for (std::size_t j = i; j < std::min(i + kGroup, degrees.size()); ++j) group_arcs += degree(j);
      writer.open_group((first + i) / kGroup, group_arcs);
    };
    if (high == low) {
      open_group_at(low);
      writer.begin(first + low, degrees[high++], {.highest = vertices_ - 1, .heaviest = heaviest_});
      const auto extend = [&](std::uint64_t from, Vertex to, std::uint64_t weight) {
        if (from == first + low) writer.extend(std::array{entry_of(to, weight)});
      };
      if (!read_bucket(extend)) return false;
      continue;
    }
    const auto place = [=, entries = lists.data()](std::uint64_t from, Vertex to, std::uint64_t weight) {
      if (from - first - low < high - low) entries[counts[from - first]++] = entry_of(to, weight);
    };
    if (!read_bucket(place)) return false;
    for (std::size_t i = low; i < high; ++i) {
      open_group_at(i);
      writer.append(first + i, lists.subspan(degrees[i] - degree(i), degree(i)));
    }
  }
  return true;
}

template <class Entry>
auto PagedLists<Entry>::open(Vertex v) -> Cursor {
  const std::uint64_t start = where_it_fits(start_of(v), kMostHeaderBytes);
  const std::uint8_t* const page = (*cache_)[start / Page::kBytes].bytes.data();
  const std::uint8_t* at = page + start % Page::kBytes;
  const auto take = [&](Packing packing) { return packing.load(std::exchange(at, at + packing.bytes())); };
  const unsigned lengths = *at++;
  const std::size_t size = take(word_packing(lengths, 0));
  const Vertex lowest = v + unfolded(take(word_packing(lengths, 1)));
  const unsigned weight_lengths = kHasWeight<Entry> ? *at++ : 0;
  const std::uint64_t lightest = take(Packing(weight_lengths >> 4));
  return {.page = start / Page::kBytes,
          .at = at,
          .page_end = page + Page::kBytes,
          .left = size,
          .lowest = lowest,
          .end_bytes = word_packing(lengths, 2).bytes(),
          .lightest = lightest,
          .weight_bytes = weight_lengths & 15};
}

template <class Entry>
Entry* PagedLists<Entry>::decode_page(Cursor& cursor, Entry* out) {
  const std::uint8_t* at = std::exchange(cursor.at, nullptr);
  if (at == nullptr) {
    at = (*cache_)[++cursor.page].bytes.data();
    cursor.page_end = at + Page::kBytes;
  }
  const Vertex lowest = cursor.lowest;
  const Packing ends(cursor.end_bytes);
  const std::size_t entry_bytes = cursor.end_bytes + cursor.weight_bytes;
  const std::size_t room = cursor.page_end - at;
  const std::size_t count = cursor.left * entry_bytes <= room ? cursor.left : room / entry_bytes;
  cursor.left -= count;
  if constexpr (kHasWeight<Entry>) {
    const WeightCode code = code_;
    const Packing weights(cursor.weight_bytes);
    for (std::size_t i = 0; i < count; ++i, at += entry_bytes) {
      out[i] = {static_cast<Vertex>(lowest + ends.load(at)),
                code.weight(cursor.lightest + weights.load(at + ends.bytes()))};
    }
  } else if (entry_bytes <= 2) {  // The usual lengths, in loops that vectorise.
    entry_bytes == 1 ? fill(out, count, at, lowest, std::uint8_t{}) : fill(out, count, at, lowest, std::uint16_t{});
  } else {
    for (std::size_t i = 0; i < count; ++i, at += entry_bytes) out[i] = lowest + ends.load(at);
  }
  return out + count;
}

template <class Entry>
std::span<const Entry> PagedLists<Entry>::list(Vertex v) {
  if (v != decoded_for_) {
    decoded_for_ = kNoVertex;
    Entry* end = decoded_.data();
    for (Cursor cursor = open(v); cursor.left != 0;) end = decode_page(cursor, end);
    decoded_size_ = end - decoded_.data();
    decoded_for_ = v;
  }
  return {decoded_.data(), decoded_size_};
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
