// Writes the man page and the bash completion from the command's own option table, at build time.
#include <fmt/format.h>

#include <algorithm>

#include "commands.hpp"
#include "core/output_file.hpp"
#include "help.hpp"
#include "job.hpp"

namespace matchstream::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') ? "\\&" : "";
  for (const char c : text) {
    switch (c) {
      case '\\':
        escaped += "\\e";
        break;
      case '-':
        escaped += "\\-";
        break;
      case '\'':
        escaped += "\\(aq";
        break;
      case '`':
        escaped += "\\(ga";
        break;
      default:
        escaped += c;
    }
  }
  return escaped;
}

std::string roff_entries(const Glossary& list) {
  std::string text;
  for (const Definition& entry : list.entries) {
    text += fmt::format(".TP\n\\fB{}\\fR\n{}\n", roff(entry.term), roff(entry.text));
  }
  return text;
}

std::string man_page(const Program& program) {
  std::string page = fmt::format(
      ".TH MATCHSTREAM 1 \"\" \"{0} {1}\" \"User Commands\"\n.nh\n.ad l\n.SH NAME\n{0} \\- {2}\n.SH SYNOPSIS\n.nf\n",
      program.name, version(), roff(program.summary));
  for (const Command& command : program.commands) {
    page += fmt::format("\\fB{}\\fR {}\n", program.name, roff(synopsis(command)));
  }
  page += ".fi\n.SH COMMANDS\n";

  // A list that an earlier command has shown is referred to, not repeated.
  std::vector<std::pair<std::string, std::string>> shown;
  for (const Command& command : program.commands) {
    page += fmt::format(".SS {}\n{}. {}\n.PP\n.EX\n", command.name, roff(command.summary), roff(command.description));
    for (const std::string& example : command.examples) page += fmt::format("{} {}\n", program.name, roff(example));
    page += ".EE\n";
    for (const Glossary& list : reference_lists(command)) {
      const std::string entries = roff_entries(list);
      const auto earlier = std::ranges::find(shown, entries, &decltype(shown)::value_type::first);
      page += fmt::format(".PP\n\\fI{}\\fR", roff(list.title));
      page += earlier == shown.end() ? "\n" + entries : fmt::format(": as for \\fB{}\\fR.\n", earlier->second);
      shown.emplace_back(entries, command.name);
    }
  }
  return page + ".SH EXIT STATUS\n" + roff_entries(exit_statuses());
}

// The arms of a bash `case` on the previous word, which set `words` or `kind`.
std::string completion_cases(const Command& command) {
  std::string cases;
  std::string flags = "--help";
  for (const OptionGroup& group : command.groups) {
    for (const Option& option : group.options) {
      flags += " " + option.long_name();
      if (option.value.empty()) continue;
      std::string pattern = option.names;
      std::ranges::replace(pattern, ',', '|');
      std::string action = fmt::format("words='{}'", fmt::join(option.choices, " "));
      if (option.value == "FILE") action = "kind=file";
      if (option.value == "DIR") action = "kind=directory";
      cases += fmt::format("        {}) {} ;;\n", pattern, action);
    }
  }
  const std::vector<std::string>& choices = command.arguments.front().choices;
  return fmt::format("{}        *) if [[ $current == -* ]]; then words='{}'; else {}; fi ;;\n", cases, flags,
                     choices.empty() ? "kind=file" : fmt::format("words='{}'", fmt::join(choices, " ")));
}

std::string bash_completion(const Program& program) {
  std::string names;
  std::string cases;
  for (const Command& command : program.commands) {
    names += command.name + " ";
    cases +=
        fmt::format("    {})\n      case $previous in\n{}      esac ;;\n", command.name, completion_cases(command));
  }
  return fmt::format(R"sh(# shellcheck shell=bash
# Bash completion for {0}, generated from its option table.
_{0}() {{
  local current=${{COMP_WORDS[COMP_CWORD]}} previous=${{COMP_WORDS[COMP_CWORD - 1]}} words='' kind='' head=''
  # Bash splits --name=value at the sign.
  if [[ $current == = ]]; then current=''; elif [[ $previous == = ]]; then previous=${{COMP_WORDS[COMP_CWORD - 2]}}; fi
  if ((COMP_CWORD == 1)); then
    words='{1}--help --version'
  else
    case ${{COMP_WORDS[1]}} in
{2}    esac
  fi
  if [[ $kind ]]; then
    compopt -o filenames 2>/dev/null
    mapfile -t COMPREPLY < <(compgen -A "$kind" -- "$current")
  else
    [[ $current == *,* ]] && head=${{current%,*}},
    mapfile -t COMPREPLY < <(compgen -P "$head" -W "$words" -- "${{current##*,}}")
  fi
}}
complete -F _{0} {0}
)sh",
                     program.name, names, cases);
}

}  // namespace
}  // namespace matchstream::cli

int main(int argc, char** argv) try {
  using namespace matchstream;
  if (argc != 3) throw UsageError("expected the names of the man page and the completion script to write");
  const cli::Program program = cli::matchstream_program();
  OutputFile page(argv[1], true);
  OutputFile completion(argv[2], true);
  cli::save(page, cli::man_page(program));
  cli::save(completion, cli::bash_completion(program));
} catch (...) {
  return static_cast<int>(matchstream::cli::report_failure("matchstream_manual"));
}
