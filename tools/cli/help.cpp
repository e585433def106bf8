// The text of --help.
#include "help.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace matchstream::cli {
namespace {

constexpr std::size_t kWidth = 100;

// Breaks text that starts at column `indent` into lines that all do.
std::string wrap(std::string_view text, std::size_t indent) {
  std::string lines;
  while (indent + text.size() > kWidth) {
    const std::size_t space = text.rfind(' ', kWidth - indent);
    if (space == std::string_view::npos) break;
    lines += fmt::format("{}\n{:{}}", text.substr(0, space), "", indent);
    text.remove_prefix(space + 1);
  }
  return fmt::format("{}{}\n", lines, text);
}

std::string render(const std::vector<Glossary>& lists) {
  std::size_t width = 0;
  for (const Glossary& list : lists) {
    for (const Definition& entry : list.entries) width = std::max(width, entry.term.size());
  }
  std::string text;
  for (const Glossary& list : lists) {
    text += fmt::format("\n{}:\n", list.title);
    for (const Definition& entry : list.entries) {
      text += fmt::format("  {:{}}  {}", entry.term, width, wrap(entry.text, width + 4));
    }
  }
  return text;
}

std::string spelling(const Option& option) {
  std::string text = option.names;
  if (const std::size_t comma = text.find(','); comma != std::string::npos) text.insert(comma + 1, " ");
  return option.value.empty() ? text : fmt::format("{} {}", text, option.value);
}

std::string spelling(const Argument& argument) { return argument.name + (argument.repeats ? "..." : ""); }

}  // namespace

std::string synopsis(const Command& command) {
  std::string text = command.name;
  for (const Argument& argument : command.arguments) text += " " + spelling(argument);
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      if (option.required) text += fmt::format(" {} {}", option.names.substr(0, option.names.find(',')), option.value);
    }
  }
  return text + " [options]";
}

std::vector<Glossary> reference_lists(const Command& command) {
  std::vector<Glossary> lists{{"Arguments", {}}};
  for (const Argument& argument : command.arguments) lists[0].entries.push_back({spelling(argument), argument.help});
  for (const OptionGroup& group : command.groups) {
    Glossary& list = lists.emplace_back(Glossary{group.title, {}});
    for (const Option& option : group.options) list.entries.push_back({spelling(option), option.help});
  }
  lists.insert(lists.end(), command.glossaries.begin(), command.glossaries.end());
  return lists;
}

Glossary exit_statuses() {
  return {"Exit status",
          {{"0", "Done"},
           {"1", "A check failed (verify, info --check)"},
           {"2", "Wrong usage"},
           {"3", "Bad or damaged input"},
           {"4", "The memory budget or the disk is too small, or a read or write failed"},
           {"130", "Interrupted"}}};
}

std::string program_help(const Program& program) {
  Glossary commands{"Commands", {}};
  for (const Command& command : program.commands) commands.entries.push_back({command.name, command.summary});
  return fmt::format(
      "{0}: {1}\n\nUsage: {0} COMMAND [options]\n       {0} COMMAND --help\n       {0} --version\n{2}\nExample:\n  {0} "
      "{3}\n",
      program.name, program.summary, render({commands, exit_statuses()}), program.commands.front().examples.front());
}

std::string command_help(const Program& program, const Command& command) {
  std::string text = fmt::format("Usage: {} {}\n\n{}\nExamples:\n", program.name, synopsis(command),
                                 wrap(fmt::format("{}. {}", command.summary, command.description), 0));
  for (const std::string& example : command.examples) text += fmt::format("  {} {}\n", program.name, example);
  return text + render(reference_lists(command));
}

}  // namespace matchstream::cli
