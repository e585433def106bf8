// The subcommands. `match` and `verify` take the function that does the work, so that a cluster can do it.
#pragma once

#include <filesystem>
#include <functional>
#include <vector>

#include "command.hpp"
#include "matchstream/matchstream.hpp"
#include "report/json.hpp"

namespace matchstream::cli {

template <class Result>
struct Answer {
  Result result;
  std::vector<RankCosts> ranks;  ///< Of a distributed run: added to the text and the JSON.
  bool print = true;             ///< False on all of its ranks but one.
};

using MatchRunner = std::function<Answer<MatchResult>(const Input&, const MatchOptions&)>;
using VerifyRunner =
    std::function<Answer<VerifyResult>(const Input&, const std::filesystem::path& pairs, const VerifyOptions&)>;

Command match_command(MatchRunner runner);
Command verify_command(VerifyRunner runner);
Command estimate_command();
Command compare_command();
Command convert_command();
Command info_command();
Command dump_command();
Command generate_command();
Command split_command();

/// `matchstream` itself: all of the above, on this machine.
Program matchstream_program();

}  // namespace matchstream::cli
