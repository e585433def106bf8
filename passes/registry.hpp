// The algorithms by name. Help, `compare` and the common tests all read this list.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

#include "run.hpp"

namespace matchstream {

enum class Goal : std::uint8_t { size, weight, estimate };

struct Algorithm {
  std::string_view name;
  std::string_view summary;  ///< One line, for the help.
  Goal goal = Goal::size;
  Order order = Order::sorted;    ///< What other inputs are converted to.
  std::optional<double> epsilon;  ///< Its default; unset if it reads none.
  bool randomised = false;
  bool deletions = false;    ///< Reads insert/delete streams.
  bool resumable = false;    ///< Starts from initial pairs, and saves checkpoints.
  bool distributed = false;  ///< Merges what it saw with its peers after each scan.
  std::string_view tuning;   ///< The one that it reads, if any, of: beta, gamma, copies, edges_per_vertex.
  bool every_goal = false;   ///< passes/goals/ builds the further goals on it.
  /// The smallest account it runs in, set-up included. Throws UsageError for parameters out of its range.
  std::uint64_t (*least_memory)(const GraphInfo&, const Parameters&) = nullptr;
  /// Set if, when it runs alone, it can do with a few bits or bytes per vertex.
  std::uint64_t (*least_external_memory)(const GraphInfo&, const Parameters&) = nullptr;
  Task (*match)(MatchRun&) = nullptr;
  Task (*estimate)(EstimateRun&) = nullptr;
};

std::span<const Algorithm* const> algorithms();

/// The names of the wanted ones, joined by commas.
std::string algorithm_names(const std::function<bool(const Algorithm&)>& wanted);

/// Throws UsageError, with the list, for an unknown name.
const Algorithm& find_algorithm(std::string_view name);

}  // namespace matchstream
