// The text of --help.
#pragma once

#include <string>
#include <vector>

#include "command.hpp"

namespace matchstream::cli {

std::string program_help(const Program& program);
std::string command_help(const Program& program, const Command& command);

/// What follows the program's name, such as "convert INPUT... -o FILE [options]".
std::string synopsis(const Command& command);
/// The command's arguments, its options by group, and its glossaries.
std::vector<Glossary> reference_lists(const Command& command);
Glossary exit_statuses();

}  // namespace matchstream::cli
