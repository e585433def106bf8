// From the arguments to a subcommand, and from its errors to an exit status.
#include <fmt/format.h>

#include <algorithm>
#include <new>

#include "command.hpp"
#include "core/text.hpp"
#include "flags.hpp"
#include "help.hpp"
#include "matchstream/matchstream.hpp"
#include "process.hpp"

namespace matchstream::cli {
namespace {

bool asks_for_help(const Words& words) {
  const auto options_end = std::ranges::find(words, "--");
  return std::any_of(words.begin(), options_end, [](const auto& word) { return word == "-h" || word == "--help"; });
}

const Command& find_command(const Program& program, const std::string& name) {
  std::vector<std::string> names;
  for (const Command& command : program.commands) {
    if (command.name == name) return command;
    names.push_back(command.name);
  }
  throw UsageError(fmt::format("unknown command {}; the commands are {}", quote(name), fmt::join(names, ", ")));
}

Status show(const Program& program, const std::string& text) {
  if (!program.silent) print_out(text);
  return Status::done;
}

Status dispatch(const Program& program, const Words& words) {
  if (words.empty()) {
    if (!program.silent) print_err(program_help(program));
    return Status::wrong_usage;
  }
  const std::string& first = words[0];
  if (first == "--version" || first == "-V") return show(program, fmt::format("{} {}\n", program.name, version()));
  if (first == "help" || first == "--help" || first == "-h") {
    return show(program,
                words.size() > 1 ? command_help(program, find_command(program, words[1])) : program_help(program));
  }
  const Command& command = find_command(program, first);
  if (asks_for_help(words)) return show(program, command_help(program, command));
  try {
    parse(command, words);
  } catch (const UsageError& error) {
    if (program.silent) return Status::wrong_usage;
    throw UsageError(fmt::format("{} (see `{} {} --help`)", error.what(), program.name, command.name));
  }
  return command.run(words);
}

}  // namespace

Status report_failure(std::string_view program_name) {
  const auto fail = [&](Status status, std::string_view message) {
    print_err(fmt::format("{}: {}\n", program_name, with_flags(message)));
    return status;
  };
  try {
    throw;
  } catch (const UsageError& error) {
    return fail(Status::wrong_usage, error.what());
  } catch (const InputError& error) {
    return fail(Status::bad_input, error.what());
  } catch (const Interrupted& error) {
    return fail(Status::interrupted, error.what());
  } catch (const std::bad_alloc&) {
    return fail(Status::out_of_resources, "the system is out of memory; give a --memory that it can provide");
  } catch (const std::exception& error) {
    return fail(Status::out_of_resources, error.what());
  }
}

int run_program(const Program& program, int argc, const char* const* argv) {
  prepare_process();
  try {
    return static_cast<int>(dispatch(program, Words(argv + std::min(argc, 1), argv + argc)));
  } catch (...) {
    return static_cast<int>(report_failure(program.name));
  }
}

}  // namespace matchstream::cli
