// Batches edges, applies the options that all formats share, and checks that several files fit together.
#include "ingest/formats/edge_sink.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kBatchEdges = 4096;
constexpr std::size_t kWorthABatch = 512;
constexpr std::size_t kBatchLetters = 128 * kKiB;

}  // namespace

EdgeSink::EdgeSink(const ReadOptions& options, ReadContext& context, const ConsumeEdges& consume,
                   const LookUpLabels& look_up, Mentions* mentions)
    : options_(options),
      context_(context),
      consume_(consume),
      look_up_(look_up),
      mentions_(mentions),
      u_(context.memory, kBatchEdges),
      v_(context.memory, kBatchEdges),
      u_text_(context.memory, kBatchEdges),
      v_text_(context.memory, kBatchEdges),
      weight_(context.memory, kBatchEdges),
      deleted_(context.memory, kBatchEdges),
      letters_(context.memory, kBatchLetters) {}

void EdgeSink::open(Reading reading) { reading_ = std::move(reading); }

void EdgeSink::begin(EdgeKind kind) {
  flush();
  kind_ = kind;
  inherits_sides_ |= reading_.sides_from_header;
  kind_.bipartite = (kind.bipartite || options_.bipartite || inherits_sides_) && !options_.no_bipartite;
  kind_.weighted = kind.weighted || options_.repeats == Repeats::sum;  // Then an edge weighs its count.
  counts_edges_ = !kind.weighted;
  drops_zeros_ = kind.weighted && options_.drop_zeros;
  lacks_weights_ = !kind_.weighted && options_.columns.empty();
}

Reading EdgeSink::close() {
  flush();
  if (std::exchange(lacks_weights_, false) && needs_weights()) {
    note("No weights were found, so every edge weighs 1." + weight_advice_);
  }
  if (zeros_ != 0)
    note(fmt::format("Zeros read as edges: {}. `drop_zeros=true` leaves them out.", format_count(zeros_)));
  if (forbidden_ != 0) note(fmt::format("Pairs forbidden by an infinite weight: {}.", format_count(forbidden_)));
  zeros_ = forbidden_ = 0;
  weight_advice_.clear();
  return std::move(reading_);
}

void EdgeSink::declare(std::uint64_t rows, std::uint64_t columns) {
  reading_.declared_vertices = kind_.bipartite ? rows : std::max(rows, columns);
  reading_.declared_right_vertices = kind_.bipartite ? columns : 0;
  if (mentions_ == nullptr) return;
  mentions_->declare(Side::left, 1, reading_.declared_vertices);
  mentions_->declare(Side::right, 1, reading_.declared_right_vertices);
}

bool EdgeSink::forbids(double weight) const {
  const bool costs = options_.weight_use == WeightUse::costs ||
                     (options_.weight_use != WeightUse::gains && options_.repeats == Repeats::min);
  if (options_.absolute) weight = std::abs(weight);
  return std::isinf(weight) && (weight > 0) == costs;
}

void EdgeSink::note(std::string text) {
  auto& notes = reading_.notes;
  if (std::find(notes.begin(), notes.end(), text) == notes.end()) notes.push_back(std::move(text));
}

std::string_view EdgeSink::stored(std::string_view label) {
  char* const place = letters_.data() + letters_used_;
  letters_used_ += label.copy(place, label.size());
  return {place, label.size()};
}

void EdgeSink::add(std::string_view u, std::string_view v, double weight, bool deleted) {
  if (std::isinf(weight)) {
    ++forbidden_;
    if (!kind_.updates && (u != v || kind_.bipartite))
      return deliver({.u_text = {&u, 1}, .v_text = {&v, 1}, .forbidden = true}, {&weight, 1});
    add_alone(u, false);
    return add_alone(v, true);
  }
  if (drops(weight)) return mention(u, false), mention(v, true);
  if (!holds_text_ || letters_used_ + 2 * kMaxLabelBytes > letters_.size()) flush();
  holds_text_ = true;
  u_text_[size_] = stored(u);
  v_text_[size_] = stored(v);
  finish_edge(weight, deleted);
}

void EdgeSink::add_as_text(std::int64_t u, std::int64_t v, double weight, bool deleted) {
  add(fmt::format_int(u).c_str(), fmt::format_int(v).c_str(), weight, deleted);
}

void EdgeSink::add(NumericRows& rows) {
  if (rows.size < kWorthABatch || drops_zeros_) {
    for (std::size_t i = 0; i < rows.size; ++i) add(rows.u[i], rows.v[i], rows.weight[i]);
    return;
  }
  flush();
  deliver(rows.labels(), rows.weight.span());
}

void EdgeSink::add(TextRows& rows) {
  if (rows.size < kWorthABatch || drops_zeros_) {
    for (std::size_t i = 0; i < rows.size; ++i) add(rows.u[i], rows.v[i], rows.weight[i]);
    return;
  }
  flush();
  deliver(rows.labels(), rows.weight.span());
}

void EdgeSink::flush() {
  if (size_ == 0) return;
  RawEdges edges;
  if (holds_text_) {
    edges.u_text = u_text_.span().first(size_);
    edges.v_text = v_text_.span().first(size_);
  } else {
    edges.u = u_.span().first(size_);
    edges.v = v_.span().first(size_);
  }
  if (kind_.updates) edges.deleted = deleted_.span().first(size_);
  size_ = letters_used_ = 0;
  holds_text_ = false;
  deliver(edges, weight_.span());
}

void EdgeSink::deliver(RawEdges edges, std::span<double> weights) {
  context_.workspace.throw_if_cancelled();
  if (!first_kind_) {
    first_kind_ = kind_;
    first_file_ = reading_.file;
  }
  if (kind_.bipartite != first_kind_->bipartite) {
    throw InputError(fmt::format("only one of {} and {} is bipartite; give `bipartite=true` if both are", first_file_,
                                 reading_.file));
  }
  if (kind_.weighted != first_kind_->weighted) note("Only some of the input has weights; the other edges weigh 1.");
  if (kind_.weighted) {
    weights = weights.first(edges.size());
    if (counts_edges_) std::ranges::fill(weights, 1.0);
    if (options_.absolute) {
      for (double& weight : weights) weight = std::abs(weight);
    }
    if (kind_.matrix && options_.weight_use != WeightUse::costs) zeros_ += std::ranges::count(weights, 0.0);
    edges.weight = weights;
  }
  edges.bipartite = kind_.bipartite;
  edges.directed = kind_.directed && !kind_.bipartite;
  edges.file = reading_.file;
  consume_(edges);
}

}  // namespace matchstream
