// The list of subcommands.
#include "commands.hpp"

namespace matchstream::cli {

Program matchstream_program() {
  const auto match_here = [](const Input& input, const MatchOptions& options) {
    return Answer<MatchResult>{match(input, options)};
  };
  const auto verify_here = [](const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options) {
    return Answer<VerifyResult>{verify(input, pairs, options)};
  };
  return {"matchstream",
          "maximum matchings of graphs larger than RAM",
          {match_command(match_here), estimate_command(), verify_command(verify_here), compare_command(),
           convert_command(), info_command(), dump_command(), generate_command(), split_command()}};
}

}  // namespace matchstream::cli
