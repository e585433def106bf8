#include "stream/labels.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <vector>

#include "core/checksum.hpp"
#include "core/text.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {
namespace {

/// Zeroed bytes: in memory if half of what is available holds them, else in a scratch file.
class Store {
 public:
  Store() = default;
  Store(Workspace& workspace, std::uint64_t bytes) {
    if (bytes <= workspace.memory().available() / 2) {
      memory_ = Array<std::byte>(workspace.memory(), bytes);
    } else {
      file_ = File::scratch(workspace.tmp_dir());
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

 private:
  Array<std::byte> memory_;
  File file_;
};

template <class Visit>
void for_each_integer_page(const StreamFile& stream, Visit visit) {
  SegmentReader reader(stream);
  const auto labels = std::make_unique_for_overwrite<std::int64_t[]>(kBlockEdges);
  for (std::size_t page = 0; page < stream.header().label_pages; ++page) {
    visit(std::span<const std::int64_t>(labels.get(), reader.integer_labels(page, labels.get())));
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

struct LabelTable::State {
  const StreamFile* stream;
  Workspace* workspace;
  Store words;  // Integer labels; for text, where each label starts, and where the last ends.
  Store text;
  Store slots;  // A hash table of vertex + 1 over the text labels, built when first needed.
  std::uint64_t slot_count = 0;

  [[nodiscard]] std::int64_t integer(Vertex vertex) const {
    return stream->header().label_pages == 0 ? stream->header().first_label + vertex : words.item<std::int64_t>(vertex);
  }

  [[nodiscard]] std::uint64_t home(std::string_view label) const {
    return checksum(std::as_bytes(std::span(label))) & (slot_count - 1);
  }

  void load_integers() {
    words = Store(*workspace, stream->info().vertices * 8);
    std::uint64_t offset = 0;
    for_each_integer_page(*stream, [&](auto labels) {
      words.write(offset, std::as_bytes(labels));
      offset += labels.size_bytes();
    });
  }

  void load_text() {
    words = Store(*workspace, (stream->info().vertices + 1) * 8);
    std::uint64_t offset = 8;
    std::uint64_t end = 0;
    std::vector<std::uint64_t> ends;
    for_each_text_page(*stream, [&](auto lengths, std::string_view /*page*/) {
      ends.clear();
      for (const std::uint32_t length : lengths) ends.push_back(end += length);
      words.write(offset, std::as_bytes(std::span(ends)));
      offset += ends.size() * 8;
    });
    text = Store(*workspace, end);
    offset = 0;
    for_each_text_page(*stream, [&](auto /*lengths*/, std::string_view page) {
      text.write(offset, std::as_bytes(std::span(page)));
      offset += page.size();
    });
  }

  void index_text() {
    slot_count = std::bit_ceil(stream->info().vertices * 3 / 2 + 1);
    slots = Store(*workspace, slot_count * sizeof(Vertex));
    for_each_label(*stream, [&](Vertex vertex, std::string_view label) {
      std::uint64_t slot = home(label);
      while (slots.item<Vertex>(slot) != 0) slot = (slot + 1) & (slot_count - 1);
      slots.write(slot * sizeof(Vertex), bytes_of(Vertex{vertex + 1}));
    });
  }
};

LabelTable::LabelTable(const StreamFile& stream, Workspace& workspace)
    : state_(new State{.stream = &stream, .workspace = &workspace}) {
  if (stream.info().text_labels) {
    state_->load_text();
  } else if (stream.header().label_pages != 0) {
    state_->load_integers();
  }
}

LabelTable::~LabelTable() = default;

std::string LabelTable::label(Vertex vertex) const {
  if (!state_->stream->info().text_labels) return std::to_string(state_->integer(vertex));
  std::array<std::uint64_t, 2> range{};
  state_->words.read(std::uint64_t{vertex} * 8, writable_bytes_of(range));
  std::string text(range[1] - range[0], '\0');
  state_->text.read(range[0], std::as_writable_bytes(std::span(text)));
  return text;
}

std::optional<Vertex> LabelTable::find(std::string_view label, Side side) {
  State& state = *state_;
  const GraphInfo& graph = state.stream->info();
  std::uint64_t first = graph.bipartite && side == Side::right ? graph.left_vertices : 0;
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
  for (std::uint64_t last = end; first < last;) {
    const std::uint64_t middle = first + (last - first) / 2;
    if (state.integer(middle) < *wanted) {
      first = middle + 1;
    } else {
      last = middle;
    }
  }
  if (first == end || state.integer(first) != *wanted) return std::nullopt;
  return first;
}

}  // namespace matchstream
