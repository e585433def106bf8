// Applies a command line to a command's option table. The only file that includes CLI11.
#include <fmt/core.h>

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "command.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream::cli {
namespace {

void set_value(const std::string& name, const Setter& set, const std::string& value) {
  try {
    set(value);
  } catch (const UsageError& error) {
    throw UsageError(fmt::format("{}: {}", name, error.what()));
  }
}

void declare(CLI::App& parser, const Option& option) {
  if (option.value.empty()) {
    parser.add_flag_callback(option.names, [&option] { option.set({}); })->disable_flag_override();
    return;
  }
  const auto set_each = [&option](const CLI::results_t& values) {
    for (const std::string& value : values) set_value(option.long_name(), option.set, value);
    return true;
  };
  parser.add_option(option.names, set_each)->type_name(option.value)->take_all();
}

// CLI11 would split a positional word such as "[a,b]", so it only sorts the options out from the rest.
Words positional_words(const Words& leftovers) {
  Words words;
  bool options_ended = false;
  for (const std::string& word : leftovers) {
    if (options_ended || word.size() < 2 || word[0] != '-') {
      words.push_back(word);
    } else if (word == "--") {
      options_ended = true;
    } else {
      throw UsageError(fmt::format("unknown option {}", quote(word)));
    }
  }
  return words;
}

void assign_arguments(const std::vector<Argument>& arguments, const Words& words) {
  auto word = words.begin();
  for (const Argument& argument : arguments) {
    if (word == words.end()) throw UsageError(fmt::format("{} is missing", argument.name));
    do {
      set_value(argument.name, argument.set, *word++);
    } while (argument.repeats && word != words.end());
  }
  if (word != words.end()) throw UsageError(fmt::format("unexpected argument {}", quote(*word)));
}

}  // namespace

void parse(const Command& command, const Words& words) {
  CLI::App parser;
  parser.set_help_flag();
  parser.allow_extras();
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) declare(parser, option);
  }
  try {
    parser.parse(Words(words.rbegin(), words.rend() - 1));
  } catch (const CLI::ParseError& error) {
    throw UsageError(error.what());
  }
  assign_arguments(command.arguments, positional_words(parser.remaining()));
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      if (option.required && parser.count(option.long_name()) == 0) {
        throw UsageError(fmt::format("{} {} is missing", option.long_name(), option.value));
      }
    }
  }
}

}  // namespace matchstream::cli
