// The options that choose and tune algorithms, and the algorithm lists of the help.
#pragma once

#include <initializer_list>
#include <string>
#include <vector>

#include "command.hpp"
#include "registry.hpp"
#include "values.hpp"

namespace matchstream::cli {

inline constexpr Range kEpsilonRange{0, 1};

std::vector<std::string> algorithm_choices(std::initializer_list<Goal> goals);
std::vector<Glossary> algorithm_lists(std::initializer_list<Goal> goals);

Option weighted_option(bool& weighted);
std::vector<Option> goal_options(MatchGoal& goal);
Option max_passes_option(Parameters& parameters);
Option time_limit_option(Parameters& parameters);
Option passes_only_option(Parameters& parameters);
Option arboricity_option(Parameters& parameters);
Option paper_constants_option(Parameters& parameters);
/// The parameters that only some matching algorithms read.
OptionGroup tuning_options(Parameters& parameters);

}  // namespace matchstream::cli
