// Picks the graph among the files of a folder or an archive, by their names and their first rows.
#pragma once

#include <functional>
#include <string>
#include <vector>

namespace matchstream {

using Names = std::vector<std::string>;
/// Equal for the parts of one table, and empty if the content does not tell.
using ShapeOfMember = std::function<std::string(const std::string& member)>;

/// `wanted` is what --member says. Throws InputError unless one choice is plain.
Names choose_members(const std::string& container, const Names& all, const std::string& wanted, bool is_folder,
                     const ShapeOfMember& shape_of);
[[noreturn]] void ask_for_member(const std::string& container, const Names& candidates);

bool is_hidden(const std::string& member);
/// KONECT calls the graph out.NAME, and SuiteSparse NAME/NAME.mtx.
bool is_main_file(const std::string& member, const std::string& container);
bool is_named_part(const std::string& member);
bool is_requested(const std::string& member, const std::string& wanted);
/// For a message.
std::string listed(const Names& names);

}  // namespace matchstream
