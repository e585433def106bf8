// What a built-in algorithm is given, and where it leaves its answer.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string_view>

#include "core/aim.hpp"
#include "core/capacities.hpp"
#include "core/edge.hpp"
#include "matchstream/results.hpp"
#include "schedule/metered_scanner.hpp"

namespace matchstream {

/// Takes a certificate line by line, and adds the labels.
class CertificateWriter {
 public:
  /// `fields` are tab-separated.
  virtual void line(std::string_view fields) = 0;
  /// The fields, then the vertex: its side ("L" or "R") if the graph is bipartite, then its label.
  virtual void line(std::string_view fields, Vertex vertex) = 0;

 protected:
  ~CertificateWriter() = default;
};

/// Passes on the lines of a proof that has vertex numbers of its own.
template <class Rename>
class RenamingWriter final : public CertificateWriter {
 public:
  RenamingWriter(CertificateWriter& out, Rename rename) : out_(&out), rename_(std::move(rename)) {}
  void line(std::string_view fields) override { out_->line(fields); }
  void line(std::string_view fields, Vertex vertex) override { out_->line(fields, rename_(vertex)); }

 private:
  CertificateWriter* out_;
  Rename rename_;
};

/// Writes the proof of a bound. It is called after the algorithm has ended, so it must own what it reads.
using Certificate = std::function<void(CertificateWriter&)>;

/// A matching algorithm ends by emitting its pairs and calling `conclude`, also when a scan was cut short.
class MatchRun : public MeteredScanner {
 public:
  using MeteredScanner::MeteredScanner;

  /// Sets `details` and `notes` here. The rest is filled in for the algorithm.
  MatchResult result;
  /// Only passes/goals/ gets an aim beyond the algorithm's own, or a capacity other than 1.
  Aim aim = Aim::size;
  Capacities capacities{graph()};
  /// A hint that the weights are such that the heaviest matching will be a largest one, with so many pairs.
  std::optional<std::uint64_t> largest_size;

  /// The matching to start from, out of `--initial` or a checkpoint: valid, and empty by default.
  virtual void for_each_initial_pair(const EdgeCallback& visit) = 0;
  /// Other edges of the graph that a checkpoint held.
  virtual void for_each_saved_edge(const EdgeCallback& visit) = 0;
  /// Call between passes. If checkpoints are on, `list` is asked for the matching, and for edges worth keeping.
  virtual void checkpoint(const std::function<void(const EdgeCallback& pair, const EdgeCallback& kept)>& list) = 0;

  /// The bound that the header alone proves, from the vertex count and the heaviest weight.
  [[nodiscard]] virtual double trivial_bound() const = 0;
  /// Call after each pass, with the best value so far and a proven bound.
  virtual void record(double value, double upper_bound) = 0;

  /// One pair of the final matching. May be called from an in-order visit.
  virtual void emit(const WeightedEdge& pair) = 0;
  /// In place of that, the whole of a matching that is on scratch already, with u < v. `pairs` owns what it reads.
  virtual void emit_all(const PairList& pairs) {
    pairs([this](const WeightedEdge& pair) { emit(pair); });
  }

  struct Conclusion {
    StopReason stop_reason = StopReason::finished;  ///< Replaced if a limit cut the run short, or if it is optimal.
    bool guarantee_holds = false;
    std::optional<double> upper_bound;        ///< Rounded up. The trivial bound is used if it is lower.
    Certificate certificate;                  ///< Proves `upper_bound`; empty if a theorem does.
    bool optimal = false;                     ///< For weights, where the doubles cannot tell. For size it is derived.
    std::optional<std::uint64_t> size_bound;  ///< If the size comes first. For a cost, the other bound is a lower one.
  };
  virtual void conclude(Conclusion conclusion) = 0;
  [[nodiscard]] virtual bool wants_certificate() const = 0;
};

class EstimateRun : public MeteredScanner {
 public:
  using MeteredScanner::MeteredScanner;

  /// Everything but the names, counts and costs is the estimator's to fill in.
  EstimateResult result;
  /// The edges come straight from a pipe, as `PipedBlock`s, and the graph's counts are unknown before the pass.
  bool piped = false;
};

}  // namespace matchstream
