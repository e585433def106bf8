#include "run/compare/turns.hpp"

#include <deque>
#include <vector>

#include "run/estimate_recorder.hpp"
#include "run/match_recorder.hpp"
#include "schedule/stream_source.hpp"

namespace matchstream {
namespace {

/// A trial as it runs.
class Runner {
 public:
  /// Throws what would refuse the trial alone.
  Runner(Trial& given, const StreamFile& stream, Scheduler& scheduler)
      : trial(&given), alone_({.memory = given.budget, .threads = 1}) {
    const std::uint64_t buffers = StreamSource::memory_for(stream, alone_);
    const Plan& plan = given.plan;
    plan.require_feasible(stream.info(), alone_, buffers);
    const std::uint64_t account = alone_.available() - buffers;
    least_memory = std::min(plan.least_memory(stream.info()), account);
    if (plan.algorithm->goal == Goal::estimate) {
      scanner_ = &estimator_.emplace(plan, scheduler, account);
    } else {
      scanner_ = &matcher_.emplace(plan, scheduler, account, MatchRecorder::Wants());
    }
    scanner_->stand_for(alone_);
  }

  Task execute() { return estimator_ ? estimator_->execute() : matcher_->execute(); }
  [[nodiscard]] bool was_crowded_out() const { return scanner_->memory().was_crowded_out(); }

  void hand_in(Scheduler::OwnTime time) {
    RunResult& result = estimator_ ? static_cast<RunResult&>(estimator_->result) : matcher_->result;
    result.scan_seconds = time.in_scans;
    result.seconds = time.in_scans + time.between_scans;
    trial->outcome = estimator_ ? Outcome(std::move(estimator_->result)) : Outcome(std::move(matcher_->result));
  }

  Trial* trial;
  std::uint64_t least_memory = 0;

 private:
  Workspace alone_;
  std::optional<MatchRecorder> matcher_;
  std::optional<EstimateRecorder> estimator_;
  MeteredScanner* scanner_ = nullptr;
};

/// Returns what `step` threw, if that concerns one trial and not the graph or the whole call.
template <class Step>
std::exception_ptr refusal_of(const Step& step) {
  try {
    step();
    return nullptr;
  } catch (const UsageError&) {
    return std::current_exception();
  } catch (const ResourceError&) {
    return std::current_exception();
  }
}

/// Up to `most` open trials, as far as their least needs fit. A time limit is for a trial's own work, so it runs alone.
std::deque<Runner> choose_runners(std::span<Trial* const> trials, std::size_t most, const StreamFile& stream,
                                  Scheduler& scheduler) {
  std::deque<Runner> runners;
  std::uint64_t room = scheduler.workspace().available();
  for (Trial* trial : trials) {
    if (!trial->is_open()) continue;
    trial->refusal = refusal_of([&] { runners.emplace_back(*trial, stream, scheduler); });
    if (trial->refusal) continue;
    if (runners.back().least_memory > room) {
      runners.pop_back();
      continue;
    }
    room -= runners.back().least_memory;
    if (runners.size() == most || trial->plan.parameters.time_limit) break;
  }
  return runners;
}

}  // namespace

std::size_t run_in_turns(std::span<Trial* const> trials, const StreamFile& stream, Workspace& workspace, Costs& costs,
                         const std::function<void(const Trial&)>& on_outcome) {
  std::optional<StreamSource> source;
  if (const std::exception_ptr refusal = refusal_of([&] { source.emplace(stream, workspace); })) {
    for (Trial* trial : trials) trial->refusal = refusal;
    return 0;
  }
  Scheduler scheduler(*source, workspace);
  std::size_t turns = 0;
  for (std::size_t most = trials.size();; ++turns) {
    std::deque<Runner> runners = choose_runners(trials, most, stream, scheduler);
    if (runners.empty()) break;
    std::vector<Task> tasks;
    tasks.reserve(runners.size());
    for (Runner& runner : runners) tasks.push_back(runner.execute());
    std::size_t ended = 0;
    const auto on_end = [&](std::size_t i) {
      workspace.throw_if_cancelled();
      const std::exception_ptr refusal = refusal_of([&] { tasks[i].await_resume(); });
      if (runners.size() > 1 && runners[i].was_crowded_out()) return;
      ++ended;
      runners[i].trial->refusal = refusal;
      if (refusal) return;
      runners[i].hand_in(scheduler.time_of(i));
      on_outcome(*runners[i].trial);
    };
    // An error within a scan ends the turn, and does not tell whose it is.
    const std::exception_ptr failure = refusal_of([&] { scheduler.run(tasks, on_end); });
    if (failure && runners.size() == 1) runners.front().trial->refusal = failure;
    if (failure || ended == 0) most = (runners.size() + 1) / 2;
  }
  const Costs spent = scheduler.costs();
  costs.scans += spent.scans;
  costs.file_reads += spent.file_reads;
  costs.bytes_read += spent.bytes_read;
  costs.scan_seconds += spent.scan_seconds;
  return turns;
}

}  // namespace matchstream
