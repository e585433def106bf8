// A subcommand as data. The parser, the help, the man page and the completion script all read this one table.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace matchstream::cli {

enum class Status : std::uint8_t {
  done = 0,
  check_failed = 1,
  wrong_usage = 2,
  bad_input = 3,
  out_of_resources = 4,
  interrupted = 130,
};

/// Stores one value from the command line, or throws UsageError to say what it expects.
using Setter = std::function<void(const std::string&)>;

struct Option {
  std::string names;  ///< Such as "-o,--output"; the long one comes last.
  std::string value;  ///< What the help calls its value; empty for a flag. FILE and DIR complete as paths.
  std::string help;
  Setter set;
  std::vector<std::string> choices;  ///< Offered by the shell's completion.
  bool required = false;

  [[nodiscard]] std::string long_name() const { return names.substr(names.rfind(',') + 1); }
};

struct OptionGroup {
  std::string title;
  std::vector<Option> options;
};

/// A positional argument. All are required.
struct Argument {
  std::string name;
  std::string help;
  Setter set;
  bool repeats = false;  ///< Takes all the remaining words.
  std::vector<std::string> choices;
};

struct Definition {
  std::string term;
  std::string text;
};

/// A list in the help, such as the algorithms.
struct Glossary {
  std::string title;
  std::vector<Definition> entries;

  [[nodiscard]] std::vector<std::string> terms() const {
    std::vector<std::string> all;
    all.reserve(entries.size());
    for (const Definition& entry : entries) all.push_back(entry.term);
    return all;
  }
};

/// The command line as typed, from the subcommand's name on.
using Words = std::vector<std::string>;

struct Command {
  std::string name;
  std::string summary;
  std::string description;
  std::vector<Argument> arguments;
  std::vector<OptionGroup> groups;
  std::vector<Glossary> glossaries;
  std::vector<std::string> examples;
  std::function<Status(const Words&)> run;  ///< Owns what the setters write to.
};

struct Program {
  std::string name;
  std::string summary;
  std::vector<Command> commands;
  bool silent = false;  ///< Prints no help and no usage errors: another process of the same job does.
};

/// Calls the command's setters for the words after its name. Throws UsageError.
void parse(const Command& command, const Words& words);

/// Prepares the process, runs the subcommand that the arguments name, and returns the exit status.
int run_program(const Program& program, int argc, const char* const* argv);

/// Inside a catch block: prints the error as one line on stderr, and returns its status.
Status report_failure(std::string_view program_name);

}  // namespace matchstream::cli
