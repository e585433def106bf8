#include "stream/labels.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "core/checksum.hpp"
#include "core/ranked_bits.hpp"
#include "core/text.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

/// Zeroed bytes: in memory if half of what is available holds them, else in a scratch file.
class Store {
 public:
  Store() = default;
  Store(Account& memory, const std::filesystem::path& tmp_dir, std::uint64_t bytes) {
    if (bytes <= memory.available() / 2) {
      memory_ = Array<std::byte>(memory, bytes);
    } else {
      file_ = File::scratch(tmp_dir);
      file_.write_at(bytes, bytes_of('\0'));
    }
  }

  void read(std::uint64_t offset, std::span<std::byte> into) const {
    if (file_.is_open()) return file_.read_at(offset, into);
    std::copy_n(memory_.data() + offset, into.size(), into.data());
  }

  void write(std::uint64_t offset, std::span<const std::byte> bytes) {
    if (file_.is_open()) return file_.write_at(offset, bytes);
    std::ranges::copy(bytes, memory_.data() + offset);
  }

  template <class T>
  [[nodiscard]] T item(std::uint64_t number) const {
    T value{};
    read(number * sizeof value, writable_bytes_of(value));
    return value;
  }

  [[nodiscard]] bool is_on_scratch() const { return file_.is_open(); }
  [[nodiscard]] const void* address(std::uint64_t offset) const { return memory_.empty() ? nullptr : &memory_[offset]; }

 private:
  Array<std::byte> memory_;
  File file_;
};

template <class Visit>
void for_each_integer_page(const StreamFile& stream, Visit visit) {
  SegmentReader reader(stream);
  const auto labels = std::make_unique_for_overwrite<std::int64_t[]>(kBlockEdges);
  for (std::size_t page = 0; page < stream.header().label_pages; ++page) {
    visit(std::span(labels.get(), reader.integer_labels(page, labels.get())));
  }
}

template <class Visit>
void for_each_text_page(const StreamFile& stream, Visit visit) {
  SegmentReader reader(stream);
  const auto lengths = std::make_unique_for_overwrite<std::uint32_t[]>(kBlockEdges);
  for (std::size_t page = 0; page < stream.header().label_pages; ++page) {
    std::string_view text;
    const std::size_t count = reader.text_labels(page, lengths.get(), text);
    visit(std::span<const std::uint32_t>(lengths.get(), count), text);
  }
}

/// Reads the page that holds it.
std::int64_t read_integer_label(const StreamFile& stream, std::uint64_t vertex) {
  std::size_t page = 0;
  for (; vertex >= stream.segments(kLabelPage)[page].items; ++page) vertex -= stream.segments(kLabelPage)[page].items;
  const auto labels = std::make_unique_for_overwrite<std::int64_t[]>(kBlockEdges);
  SegmentReader(stream).integer_labels(page, labels.get());
  return labels[vertex];
}

/// Integer labels that fill much of their range, as a bit for each number in it. A label's rank is its vertex, which
/// takes no search and little cache.
class DenseLabels {
 public:
  /// Nothing if they are too sparse, or the bits do not fit.
  static std::optional<DenseLabels> of(const StreamFile& stream, Account& memory) {
    constexpr std::uint64_t kMostBitsPerVertex = 16;
    const GraphInfo& graph = stream.info();
    const std::array<std::uint64_t, 3> ends{0, graph.bipartite ? graph.left_vertices : graph.vertices, graph.vertices};
    std::array<Range, 2> sides;
    std::uint64_t bits = 0;
    for (const std::size_t side : {0, 1}) {
      if (ends[side] == ends[side + 1]) continue;
      const std::uint64_t lowest = read_integer_label(stream, ends[side]);
      const std::uint64_t spread = read_integer_label(stream, ends[side + 1] - 1) - lowest;
      if (spread > kMostBitsPerVertex * graph.vertices) return std::nullopt;
      sides[side] = {lowest, spread + 1, bits};
      bits += spread + 1;
    }
    if (RankedBits::bytes_for(bits) > memory.available() / 2) return std::nullopt;

    BitSet used(memory, bits);
    std::uint64_t vertex = 0;
    std::uint64_t next_bit = 0;
    for_each_integer_page(stream, [&](auto labels) {
      for (const std::int64_t label : labels) {
        const std::optional<std::uint64_t> bit = sides[vertex++ >= ends[1]].bit_of(label);
        if (!bit || *bit < next_bit) stream.throw_damaged("its labels do not ascend");
        used.set(*bit);
        next_bit = *bit + 1;
      }
    });
    return DenseLabels(sides, RankedBits(std::move(used), memory));
  }

  [[nodiscard]] std::optional<Vertex> find(std::int64_t label, bool on_second_side) const {
    const std::optional<std::uint64_t> bit = sides_[on_second_side].bit_of(label);
    return bit && used_.members()[*bit] ? std::optional(used_.rank(*bit)) : std::nullopt;
  }

 private:
  struct Range {
    std::uint64_t lowest = 0;
    std::uint64_t size = 0;
    std::uint64_t first_bit = 0;

    [[nodiscard]] std::optional<std::uint64_t> bit_of(std::int64_t label) const {
      const std::uint64_t offset = static_cast<std::uint64_t>(label) - lowest;
      return offset < size ? std::optional(first_bit + offset) : std::nullopt;
    }
  };

  DenseLabels(const std::array<Range, 2>& sides, RankedBits used) : sides_(sides), used_(std::move(used)) {}

  std::array<Range, 2> sides_;
  RankedBits used_;
};

}  // namespace

void for_each_label(const StreamFile& stream, const std::function<void(Vertex, std::string_view)>& visit) {
  Vertex vertex = 0;
  if (stream.info().text_labels) {
    for_each_text_page(stream, [&](auto lengths, std::string_view text) {
      for (const std::uint32_t length : lengths) {
        visit(vertex++, text.substr(0, length));
        text.remove_prefix(length);
      }
    });
    return;
  }
  for_each_integer_page(stream, [&](auto labels) {
    for (const std::int64_t label : labels) visit(vertex++, std::to_string(label));
  });
  for (; vertex < stream.info().vertices; ++vertex) visit(vertex, std::to_string(stream.header().first_label + vertex));
}

std::uint64_t bytes_per_label(const StreamFile& stream) {
  const std::uint64_t pages = stream.header().label_pages;
  if (pages == 0) return 0;
  if (!stream.info().text_labels) return sizeof(std::int64_t);
  constexpr std::uint64_t kSampledPages = 8;
  SegmentReader reader(stream);
  const auto lengths = std::make_unique_for_overwrite<std::uint32_t[]>(kBlockEdges);
  std::uint64_t labels = 1;
  std::uint64_t bytes = 0;
  for (std::uint64_t page = 0; page < pages; page += pages / kSampledPages + 1) {
    std::string_view text;
    labels += reader.text_labels(page, lengths.get(), text);
    bytes += text.size();
  }
  return sizeof(std::uint64_t) + bytes / labels + 1;
}

struct LabelTable::State {
  /// Of integer labels on scratch, one in so many is in memory too, so that a search needs one read.
  static constexpr std::uint64_t kLabelsPerFence = 128;

  const StreamFile* stream;
  Account* memory;
  const std::filesystem::path* tmp_dir;
  std::optional<RankedBits> only;
  Store words;  // Integer labels; for text, where each label starts, and where the last ends.
  Store text;
  Store slots;  // A hash table of vertex + 1 over the text labels, built when first needed.
  std::uint64_t slot_count = 0;
  std::optional<DenseLabels> dense;  // In the place of `words`.
  Array<std::int64_t> fences;

  [[nodiscard]] std::uint64_t size() const { return only ? only->count() : stream->info().vertices; }
  [[nodiscard]] bool holds(Vertex vertex) const { return !only || only->members()[vertex]; }
  [[nodiscard]] std::uint64_t word_of(Vertex vertex) const { return only ? only->rank(vertex) : vertex; }

  [[nodiscard]] std::int64_t integer(Vertex vertex) const {
    if (dense) return read_integer_label(*stream, vertex);
    if (stream->header().label_pages == 0) return stream->header().first_label + vertex;
    return words.item<std::int64_t>(word_of(vertex));
  }

  [[nodiscard]] std::uint64_t home(std::string_view label) const {
    return checksum(std::as_bytes(std::span(label))) & (slot_count - 1);
  }

  void load_integers() {
    words = Store(*memory, *tmp_dir, size() * 8);
    std::uint64_t offset = 0;
    Vertex vertex = 0;
    for_each_integer_page(*stream, [&](std::span<std::int64_t> labels) {
      std::size_t held = 0;
      for (const std::int64_t label : labels) {
        labels[held] = label;
        held += holds(vertex++);
      }
      words.write(offset, std::as_bytes(labels.first(held)));
      offset += held * 8;
    });
  }

  void load_text() {
    words = Store(*memory, *tmp_dir, (size() + 1) * 8);
    std::uint64_t offset = 8;
    std::uint64_t end = 0;
    Vertex vertex = 0;
    std::vector<std::uint64_t> ends;
    for_each_text_page(*stream, [&](auto lengths, std::string_view /*page*/) {
      ends.clear();
      for (const std::uint32_t length : lengths) {
        if (holds(vertex++)) ends.push_back(end += length);
      }
      words.write(offset, std::as_bytes(std::span(ends)));
      offset += ends.size() * 8;
    });
    text = Store(*memory, *tmp_dir, end);
    offset = vertex = 0;
    std::string held;
    for_each_text_page(*stream, [&](auto lengths, std::string_view page) {
      if (only) {
        held.clear();
        for (const std::uint32_t length : lengths) {
          if (holds(vertex++)) held += page.substr(0, length);
          page.remove_prefix(length);
        }
        page = held;
      }
      text.write(offset, std::as_bytes(std::span(page)));
      offset += page.size();
    });
  }

  void put_up_fences() {
    const std::uint64_t count = (size() + kLabelsPerFence - 1) / kLabelsPerFence;
    if (!words.is_on_scratch() || count * sizeof(std::int64_t) > memory->available() / 2) return;
    fences = Array<std::int64_t>(*memory, count);
    for (std::uint64_t i = 0; i < count; ++i) fences[i] = integer(i * kLabelsPerFence);
  }

  /// Among the vertices from `first` to before `end`, whose labels ascend.
  [[nodiscard]] std::optional<Vertex> find_integer(std::int64_t wanted, std::uint64_t first, std::uint64_t end) const {
    while (end - first > (words.is_on_scratch() ? kLabelsPerFence : 1)) {
      const std::uint64_t middle = first + (end - first) / 2;
      const std::uint64_t fence = (middle + kLabelsPerFence / 2 - 1) / kLabelsPerFence;
      const std::uint64_t probe =
          fences.empty() ? middle : std::max(fence, first / kLabelsPerFence + 1) * kLabelsPerFence;
      ((fences.empty() ? integer(probe) : fences[probe / kLabelsPerFence]) <= wanted ? first : end) = probe;
    }
    std::array<std::int64_t, kLabelsPerFence> buffer;
    const std::span near = std::span(buffer).first(end - first);
    words.read(first * 8, std::as_writable_bytes(near));
    const auto found = std::ranges::find(near, wanted);
    return found != near.end() ? std::optional<Vertex>(first + (found - near.begin())) : std::nullopt;
  }

  void index_text() {
    slot_count = std::bit_ceil(stream->info().vertices * 3 / 2 + 1);
    slots = Store(*memory, *tmp_dir, slot_count * sizeof(Vertex));
    for_each_label(*stream, [&](Vertex vertex, std::string_view label) {
      std::uint64_t slot = home(label);
      while (slots.item<Vertex>(slot) != 0) slot = (slot + 1) & (slot_count - 1);
      slots.write(slot * sizeof(Vertex), bytes_of(Vertex{vertex + 1}));
    });
  }
};

LabelTable::LabelTable(const StreamFile& stream, Workspace& workspace, Use use)
    : state_(new State{.stream = &stream, .memory = &workspace.memory(), .tmp_dir = &workspace.tmp_dir()}) {
  if (stream.info().text_labels) {
    state_->load_text();
    if (use == Use::finding) state_->index_text();
  } else if (stream.header().label_pages != 0) {
    if (use == Use::finding) state_->dense = DenseLabels::of(stream, workspace.memory());
    if (!state_->dense) state_->load_integers();
    if (use == Use::finding) state_->put_up_fences();
  }
}

LabelTable::LabelTable(const StreamFile& stream, const Workspace& workspace, Account& memory, BitSet only)
    : state_(new State{&stream, &memory, &workspace.tmp_dir(), RankedBits(std::move(only), memory)}) {
  stream.info().text_labels ? state_->load_text() : state_->load_integers();
}

LabelTable::~LabelTable() = default;

std::string LabelTable::label(Vertex vertex) const {
  if (!state_->stream->info().text_labels) return std::to_string(state_->integer(vertex));
  std::array<std::uint64_t, 2> range{};
  state_->words.read(state_->word_of(vertex) * 8, writable_bytes_of(range));
  std::string text(range[1] - range[0], '\0');
  state_->text.read(range[0], std::as_writable_bytes(std::span(text)));
  return text;
}

void LabelTable::append_label(std::string& out, Vertex vertex) const {
  if (state_->stream->info().text_labels) return append_escaped(out, label(vertex));
  const fmt::format_int digits(state_->integer(vertex));
  out.append(digits.data(), digits.size());
}

const void* LabelTable::address(Vertex vertex) const { return state_->words.address(state_->word_of(vertex) * 8); }

std::optional<Vertex> LabelTable::find(std::string_view label, Side side) {
  State& state = *state_;
  const GraphInfo& graph = state.stream->info();
  const std::uint64_t first = graph.bipartite && side == Side::right ? graph.left_vertices : 0;
  const std::uint64_t end = graph.bipartite && side == Side::left ? graph.left_vertices : graph.vertices;

  if (graph.text_labels) {
    if (state.slot_count == 0) state.index_text();
    for (std::uint64_t slot = state.home(label);; slot = (slot + 1) & (state.slot_count - 1)) {
      const Vertex vertex = state.slots.item<Vertex>(slot) - 1;
      if (vertex == kNoVertex) return std::nullopt;
      if (vertex >= first && vertex < end && this->label(vertex) == label) return vertex;
    }
  }
  const std::optional<std::int64_t> wanted = canonical_integer(label);
  if (!wanted) return std::nullopt;
  if (state.dense) return state.dense->find(*wanted, graph.bipartite && side == Side::right);
  if (state.stream->header().label_pages == 0) {
    const std::uint64_t vertex = static_cast<std::uint64_t>(*wanted) - state.stream->header().first_label;
    return vertex >= first && vertex < end ? std::optional<Vertex>(vertex) : std::nullopt;
  }
  return state.find_integer(*wanted, first, end);
}

}  // namespace matchstream
