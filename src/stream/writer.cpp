#include "stream/writer.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <future>
#include <string>
#include <vector>

#include "core/background.hpp"
#include "core/wide_integer.hpp"
#include "matchstream/error.hpp"
#include "stream/codec.hpp"
#include "stream/container.hpp"
#include "stream/weight_summary.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kPageItems = 8192;

/// A block on its way out: filled by the caller, then encoded in the background.
struct Slot {
  explicit Slot(bool with_zstd) : encoder(with_zstd) {}

  std::vector<Vertex> u;
  std::vector<Vertex> v;
  std::vector<double> weight;
  std::vector<std::uint8_t> deleted;
  std::size_t count = 0;
  Encoder encoder;
  std::vector<std::byte> edge_segment;
  std::span<const std::byte> weight_segment;
  std::future<void> encoded;
  Background background;  // Last, so that its thread ends before the buffers go.

  void encode() {
    const auto edges =
        encoder.edges({u.data(), count}, {v.data(), count}, {deleted.data(), deleted.empty() ? 0 : count});
    edge_segment.assign(edges.begin(), edges.end());
    if (!weight.empty()) weight_segment = encoder.weights({weight.data(), count});
  }
};

}  // namespace

struct StreamWriter::State {
  State(const File& out, const StreamShape& given, Account& memory, bool in_background)
      : charge(memory, given.with_zstd ? kMemory : given.block_edges * kBytesPerBlockEdge),
        shape(given),
        threaded(in_background),
        container(out, memory),
        slots{Slot(given.with_zstd), Slot(given.with_zstd), Slot(given.with_zstd)},
        page_encoder(given.with_zstd) {}

  void write_out(Slot& slot) {
    if (!slot.encoded.valid()) return;
    slot.encoded.get();
    container.append(kEdgeBlock, slot.edge_segment, slot.count);
    if (shape.weighted) container.append(kWeightBlock, slot.weight_segment, slot.count);
  }

  void flush_labels() {
    if (!integers.empty()) container.append(kLabelPage, page_encoder.integer_labels(integers), integers.size());
    if (!lengths.empty()) container.append(kLabelPage, page_encoder.text_labels(lengths, text), lengths.size());
    integers.clear();
    lengths.clear();
    text.clear();
  }

  void flush_degrees() {
    if (!degrees.empty()) container.append(kDegreePage, page_encoder.degrees(degrees), degrees.size());
    degrees.clear();
  }

  void flush_lone_words() {
    if (!lone_words.empty()) container.append(kLonePage, page_encoder.integer_labels(lone_words), lone_words.size());
    lone_words.clear();
  }

  void store(std::int64_t label) {
    integers.push_back(label);
    if (integers.size() == kPageItems) flush_labels();
  }

  /// Labels that count up by one need no pages, so they are held back as a run until one breaks it.
  void store_run() {
    for (std::uint64_t i = 0; i < run_length; ++i) store(run_start + static_cast<std::int64_t>(i));
    run_length = 0;
  }

  Charge charge;
  StreamShape shape;
  bool threaded;
  ContainerWriter container;
  std::array<Slot, 3> slots;
  std::size_t filling = 0;
  std::uint64_t records = 0;
  std::uint64_t deletions = 0;
  WeightSummary weights;
  bool knows_merging = false;
  std::optional<Repeats> merged_by;

  Encoder page_encoder;
  std::uint64_t labels = 0;
  std::int64_t run_start = 0;
  std::uint64_t run_length = 0;
  std::vector<std::int64_t> integers;
  std::vector<std::uint32_t> lengths;
  std::string text;
  std::vector<std::uint32_t> degrees;
  std::vector<std::int64_t> lone_words;
};

StreamWriter::StreamWriter(const File& out, const StreamShape& shape, Account& memory, bool threaded)
    : state_(std::make_unique<State>(out, shape, memory, threaded)), block_edges_(shape.block_edges) {
  if (!out.is_regular()) throw UsageError(out.name() + " is not a regular file, which a stream needs; name one");
  flush_block();
}

StreamWriter::~StreamWriter() = default;

void StreamWriter::flush_block() {
  State& state = *state_;
  if (held_ != 0) {
    Slot& full = state.slots[state.filling];
    full.count = std::exchange(held_, 0);
    state.records += full.count;
    if (weight_ != nullptr) state.weights.add({weight_, full.count});
    for (std::size_t i = 0; deleted_ != nullptr && i < full.count; ++i) {
      state.deletions += deleted_[i];
      // A deletion repeats its edge's weight, so it takes back its own count and the insertion's.
      if (deleted_[i] != 0 && weight_ != nullptr && weight_[i] <= 0) state.weights.nonpositive -= 2;
    }
    const auto encode = [&full] { full.encode(); };
    const bool worth_a_thread = state.threaded && full.count == kBlockEdges;
    full.encoded = worth_a_thread ? full.background.submit(encode) : std::async(std::launch::deferred, encode);
  }
  state.filling = (state.filling + 1) % state.slots.size();
  Slot& next = state.slots[state.filling];
  state.write_out(next);
  next.u.resize(block_edges_);
  next.v.resize(block_edges_);
  next.weight.resize(state.shape.weighted ? block_edges_ : 0);
  next.deleted.resize(state.shape.updates ? block_edges_ : 0);
  u_ = next.u.data();
  v_ = next.v.data();
  weight_ = state.shape.weighted ? next.weight.data() : nullptr;
  deleted_ = state.shape.updates ? next.deleted.data() : nullptr;
}

void StreamWriter::add(std::span<const Edge> edges, std::span<const double> weights) {
  for (std::size_t done = 0; done < edges.size();) {
    const auto part = edges.subspan(done, std::min<std::size_t>(edges.size() - done, block_edges_ - held_));
    std::ranges::transform(part, u_ + held_, &Edge::u);
    std::ranges::transform(part, v_ + held_, &Edge::v);
    if (weight_ != nullptr) std::copy_n(&weights[done], part.size(), weight_ + held_);
    if (deleted_ != nullptr) std::fill_n(deleted_ + held_, part.size(), 0);
    done += part.size();
    held_ += part.size();
    if (held_ == block_edges_) flush_block();
  }
}

void StreamWriter::add_label(std::int64_t label) {
  State& state = *state_;
  if (state.shape.text_labels) return add_label(std::to_string(label));
  if (state.labels == 0) state.run_start = label;
  const bool continues =
      state.run_length == state.labels && Int128{label} - state.run_start == static_cast<Int128>(state.run_length);
  ++state.labels;
  if (continues) {
    ++state.run_length;
  } else {
    state.store_run();
    state.store(label);
  }
}

void StreamWriter::add_label(std::string_view label) {
  State& state = *state_;
  if (!state.shape.text_labels || label.size() > kMaxLabelBytes) throw Error("a stream was given an unfit label");
  if (state.lengths.size() == kPageItems || state.text.size() + label.size() > kTextPageBytes) state.flush_labels();
  state.lengths.push_back(label.size());
  state.text += label;
  ++state.labels;
}

void StreamWriter::add_degree(std::uint32_t degree) {
  state_->degrees.push_back(degree);
  if (state_->degrees.size() == kPageItems) state_->flush_degrees();
}

void StreamWriter::add_lone_word(std::uint64_t word) {
  state_->lone_words.push_back(static_cast<std::int64_t>(word));
  if (state_->lone_words.size() == kPageItems) state_->flush_lone_words();
}

void StreamWriter::record_merging(std::optional<Repeats> rule) {
  state_->knows_merging = true;
  state_->merged_by = rule;
}

GraphInfo StreamWriter::finish(std::uint64_t vertices, std::optional<std::uint64_t> left_vertices) {
  State& state = *state_;
  if (vertices > kMaxVertices) throw InputError(fmt::format("a graph may have at most {} vertices", kMaxVertices));
  if (state.labels != 0 && state.labels != vertices) throw Error("a stream was given the wrong number of labels");
  flush_block();
  for (std::size_t i = 1; i < state.slots.size(); ++i) {
    state.write_out(state.slots[(state.filling + i) % state.slots.size()]);
  }
  state.flush_labels();
  state.flush_degrees();
  state.flush_lone_words();

  const StreamShape& shape = state.shape;
  StreamHeader header{.order = static_cast<std::uint32_t>(shape.order),
                      .block_edges = block_edges_,
                      .vertices = vertices,
                      .left_vertices = left_vertices.value_or(0),
                      .edges = state.records - 2 * state.deletions,
                      .records = state.records,
                      .nonpositive_edges = state.weights.nonpositive,
                      .max_weight = shape.weighted ? state.weights.heaviest : 1,
                      .first_label = state.run_length != 0 ? state.run_start : 0};
  if (left_vertices) header.flags |= StreamHeader::kBipartite;
  if (shape.weighted) header.flags |= StreamHeader::kWeighted;
  if (shape.updates) header.flags |= StreamHeader::kUpdates;
  if (state.weights.integers) header.flags |= StreamHeader::kIntegerWeights;
  if (shape.text_labels && state.labels != 0) header.flags |= StreamHeader::kTextLabels;
  if (state.knows_merging) header.set_merged_by(state.merged_by);
  const std::uint64_t file_bytes = state.container.finish(header);
  return describe(header, file_bytes);
}

}  // namespace matchstream
