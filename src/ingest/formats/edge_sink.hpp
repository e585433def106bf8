// Where every parser puts its edges, and its remarks on the file. It gathers the edges into batches.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "ingest/bytes/byte_stream.hpp"
#include "ingest/formats/numeric_rows.hpp"
#include "ingest/formats/text_rows.hpp"
#include "ingest/mentions.hpp"
#include "ingest/read_edges.hpp"

namespace matchstream {

struct EdgeKind {
  bool weighted = false;
  bool updates = false;
  bool bipartite = false;  ///< The file itself says so.
  bool directed = false;   ///< An update is about one direction.
  bool matrix = false;     ///< Its zeros may be no edges.
};

class EdgeSink {
 public:
  EdgeSink(const ReadOptions& options, ReadContext& context, const ConsumeEdges& consume, const LookUpLabels& look_up,
           Mentions* mentions);

  void open(Reading reading);
  /// Call before a file's first edge.
  void begin(EdgeKind kind);
  Reading close();

  [[nodiscard]] const ReadOptions& options() const { return options_; }
  [[nodiscard]] Reading& reading() { return reading_; }
  [[nodiscard]] const LookUpLabels& look_up() const { return look_up_; }
  void note(std::string text);
  /// Whether the run is known to depend on the weights.
  [[nodiscard]] bool needs_weights() const {
    return options_.weight_use.value_or(WeightUse::none) != WeightUse::none || options_.drop_zeros;
  }
  /// Before `begin`: whether a header that names two kinds of thing can give the graph two sides.
  [[nodiscard]] bool may_infer_sides() const {
    return !options_.bipartite && !options_.no_bipartite && (!first_kind_ || first_kind_->bipartite);
  }
  /// For the note that the file has no weights: a sentence on where they may be.
  void suggest_weights(std::string advice) { weight_advice_ = std::move(advice); }
  /// The file has no weight after all, though `begin` was told so.
  void found_no_weights() { lacks_weights_ = true; }
  /// Whether this weight forbids the pair.
  [[nodiscard]] bool forbids(double weight) const;
  /// After `begin`: the size that the file's header gives. A graph is a square matrix.
  void declare(std::uint64_t rows, std::uint64_t columns);
  /// Whether an entry of this weight is left out. Then its ends must be mentioned, as `add` does.
  [[nodiscard]] bool drops(double weight) const { return weight == 0 && drops_zeros_; }
  template <class Label>
  void mention(Label label, bool on_right) {
    if (mentions_ != nullptr) mentions_->add(label, static_cast<Side>(on_right && kind_.bipartite));
  }

  /// An infinite weight is one that `forbids` the pair: its ends are kept, and the edge is not.
  void add(std::int64_t u, std::int64_t v, double weight = 1, bool deleted = false) {
    if (holds_text_ || std::isinf(weight)) return add_as_text(u, v, weight, deleted);
    if (drops(weight)) return mention(u, false), mention(v, true);
    u_[size_] = u;
    v_[size_] = v;
    finish_edge(weight, deleted);
  }
  /// Labels of at most `kMaxLabelBytes` each.
  void add(std::string_view u, std::string_view v, double weight = 1, bool deleted = false);
  void add(NumericRows& rows);
  void add(TextRows& rows);
  /// A vertex that may have no edge.
  void add_alone(std::string_view label, bool on_right) {
    deliver({.alone = label, .alone_on_right = on_right && kind_.bipartite}, {});
  }

 private:
  void finish_edge(double weight, bool deleted) {
    weight_[size_] = weight;
    deleted_[size_] = deleted ? 1 : 0;
    if (++size_ == u_.size()) flush();
  }
  void add_as_text(std::int64_t u, std::int64_t v, double weight, bool deleted);
  std::string_view stored(std::string_view label);
  void flush();
  void deliver(RawEdges edges, std::span<double> weights);

  const ReadOptions& options_;
  ReadContext& context_;
  const ConsumeEdges& consume_;
  const LookUpLabels& look_up_;
  Mentions* mentions_;
  Reading reading_;
  EdgeKind kind_;
  bool counts_edges_ = false;
  bool drops_zeros_ = false;
  bool lacks_weights_ = false;
  bool inherits_sides_ = false;
  std::uint64_t zeros_ = 0;
  std::uint64_t forbidden_ = 0;
  std::string weight_advice_;
  std::optional<EdgeKind> first_kind_;  // Of the first file that had edges.
  std::string first_file_;

  Array<std::int64_t> u_;
  Array<std::int64_t> v_;
  Array<std::string_view> u_text_;
  Array<std::string_view> v_text_;
  Array<double> weight_;
  Array<std::uint8_t> deleted_;
  Array<char> letters_;
  std::size_t letters_used_ = 0;
  std::size_t size_ = 0;
  bool holds_text_ = false;
};

}  // namespace matchstream
