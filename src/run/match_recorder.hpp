// One run of a matching algorithm: it collects what the algorithm reports, and completes the result.
#pragma once

#include <cstdint>
#include <optional>

#include "core/spool.hpp"
#include "core/weight_sum.hpp"
#include "run/checkpoint.hpp"
#include "run/plan.hpp"

namespace matchstream {

class MatchRecorder final : public MatchRun {
 public:
  struct Wants {
    bool pairs = false;
    bool certificate = false;
    bool prices = false;
  };

  MatchRecorder(const Plan& plan, Scheduler& scheduler, std::uint64_t memory_limit, Wants wants);

  /// Before the run: saves to the checkpoint from now on, and resumes from it if it exists. True if it did.
  bool use(Checkpoint checkpoint);
  /// Before the run: one pair of a checked matching to start from.
  void start_with(const WeightedEdge& pair) { initial_.add(pair); }
  Task execute();

  /// After the run.
  [[nodiscard]] const PairList& pairs() const { return pairs_; }
  [[nodiscard]] const Plan& plan() const { return plan_; }
  [[nodiscard]] const Solution& solution() const { return solution_; }
  void write_certificate(CertificateWriter& out) const;

  void for_each_initial_pair(const EdgeCallback& visit) override { initial_.for_each(visit); }
  void for_each_saved_edge(const EdgeCallback& visit) override { saved_.for_each(visit); }
  void checkpoint(const Checkpoint::ListEdges& list) override;
  [[nodiscard]] double trivial_bound() const override;
  void record(double value, double upper_bound) override;
  void emit(const WeightedEdge& pair) override;
  void emit_all(const PairList& pairs) override;
  void conclude(Solution solution) override;
  [[nodiscard]] bool wants_certificate() const override { return wants_.certificate; }

  /// Why the last checkpoint was not saved; empty if it was.
  [[nodiscard]] const std::string& checkpoint_error() const { return checkpoint_error_; }

 private:
  void count(const WeightedEdge& pair);
  void take_bound(Solution& solution);
  void take_goal_bounds(const Solution& solution);

  Plan plan_;
  Wants wants_;
  EdgeSpool initial_;
  EdgeSpool saved_;
  EdgeSpool emitted_;
  PairList pairs_ = emitted_.list();
  WeightSum weight_;
  std::optional<Checkpoint> checkpoint_;
  std::string checkpoint_error_;
  Solution solution_;
};

/// Sets the bound, and the ratio that follows from it.
void set_upper_bound(MatchResult& result, double upper_bound, bool optimal);

}  // namespace matchstream
