// The path search decides every pair, so the result is as exact as that search's arithmetic. Where it crawls, cost
// scaling first brings the prices near.
#include "solve/dense/assignment.hpp"

#include <optional>

#include "solve/dense/scaling.hpp"
#include "solve/dense/shortest_paths.hpp"

namespace matchstream::dense {
namespace {

using TwoDoubles [[gnu::vector_size(16)]] = double;
using FourDoubles [[gnu::vector_size(32)]] = double;

struct Request {
  std::span<const double> costs;
  bool maximize;
  std::span<std::int64_t> assigned;
  const std::function<void()>& poll;
};

/// Nothing, if it takes more than `most_work`. A row is checked just before its first use, which brings it into cache.
template <class Vector>
std::optional<Outcome> search(Market<Vector>& market, std::size_t& checked, std::uint64_t most_work = UINT64_MAX) {
  ShortestPaths<Vector> paths(market);
  for (std::size_t row = 0; row < market.rows; ++row) {
    if (market.work() > most_work) return std::nullopt;
    if (row == checked) market.check(checked++);
    if (market.column_of[row] == kFree && !paths.assign(row)) return Outcome::infeasible;
  }
  return Outcome::solved;
}

template <class Vector>
Outcome solve(const Request& request) try {
  Market<Vector> market(request.costs, request.maximize, request.assigned, request.poll);
  const bool may_scale = market.rows == market.columns && market.has_shortlists();
  std::size_t checked = 0;
  std::optional<Outcome> outcome =
      search(market, checked, may_scale ? tuning::kReadsBeforeScaling * request.costs.size() : UINT64_MAX);
  while (checked < market.rows) market.check(checked++);
  if (!outcome) {
    Scaling<Vector>(market).run();
    outcome = search(market, checked);
  }
  return *outcome;
} catch (const InvalidEntry&) {
  return Outcome::invalid_entry;
}

#if defined(__x86_64__)
[[gnu::target("avx2"), gnu::flatten]] Outcome solve_with_avx2(const Request& request) {
  return solve<FourDoubles>(request);
}
#endif

}  // namespace

Outcome assign_rows(std::span<const double> costs, bool maximize, std::span<std::int64_t> assigned,
                    const std::function<void()>& poll) {
  if (assigned.empty()) return Outcome::solved;
#if defined(__x86_64__)
  if (__builtin_cpu_supports("avx2")) return solve_with_avx2({costs, maximize, assigned, poll});
#endif
  return solve<TwoDoubles>({costs, maximize, assigned, poll});
}

}  // namespace matchstream::dense
