#include "ingest/bytes/members.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>
#include <set>

#include "core/text.hpp"
#include "ingest/bytes/decompress.hpp"
#include "ingest/formats/fields.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

namespace fs = std::filesystem;

std::string base_name(const std::string& member) {
  return std::string(without_compression_suffix(lowercase(fs::path(member).filename().string())));
}

/// Documentation, checksums, indexes and tables of vertices, which are published beside the edges.
bool is_companion(const std::string& member) {
  const fs::path name = base_name(member);
  return is_one_of(name.native().substr(0, name.native().find('.')),
                   "readme license licence copying citation meta metadata ent nodes vertices labels md5sums "
                   "sha256sums manifest") ||
         is_one_of(name.extension().native(),
                   ".md .html .htm .pdf .png .jpg .bib .json .crc .md5 .sha256 .properties .offsets .obl .ef .nodes "
                   ".v .labels .node_labels .node_attrs .types .xyz .co");
}

bool mentions(const std::string& member, std::string_view words) {
  return std::ranges::any_of(words_in_name(member), [&](const std::string& word) { return is_one_of(word, words); });
}

bool mentions_edges(const std::string& member) {
  return mentions(member, "edge edges edgelist links arcs relationships rels") || base_name(member).ends_with(".e");
}

bool mentions_vertices(const std::string& member) {
  return !mentions_edges(member) &&
         mentions(member,
                  "node nodes nodelist vertex vertices label labels feat features attributes "
                  "attrs properties names coords coordinates communities cmty metadata");
}

/// What the parts of one table have in common: the path without its counters and its partitions' values.
std::string name_pattern(const std::string& member) {
  std::string pattern;
  for (const fs::path& step : fs::path(member).parent_path())
    pattern += step.native().substr(0, step.native().find('='));
  pattern += is_named_part(member) ? "/part" : "/" + base_name(member);
  std::erase_if(pattern, is_digit);
  return pattern;
}

/// Whether `trait` is the same wherever it is not empty.
bool agree(const Names& names, const ShapeOfMember& trait) {
  std::set<std::string> found{""};
  return std::ranges::all_of(names,
                             [&](const std::string& name) { return found.insert(trait(name)), found.size() <= 2; });
}

template <class Predicate>
Names filtered(Names names, Predicate keep) {
  std::erase_if(names, [&](const std::string& name) { return !keep(name); });
  return names;
}

Names requested(const std::string& container, const Names& all, const std::string& wanted) {
  if (std::ranges::find(all, wanted) != all.end()) return {wanted};
  Names found = filtered(all, [&](const auto& name) { return is_requested(name, wanted); });
  if (found.size() > 1) ask_for_member(container, found);
  if (!found.empty()) return found;
  const std::string folder = "/" + wanted + (wanted.ends_with('/') ? "" : "/");
  found = filtered(all, [&](const auto& name) {
    return ("/" + name).find(folder) != kNone && !is_hidden(name) && !is_companion(name);
  });
  if (!found.empty()) return found;
  throw InputError(fmt::format("{}: no file in it matches `member={}`; it holds: {}", container, quote(wanted),
                               listed(filtered(all, std::not_fn(is_hidden)))));
}

}  // namespace

Names choose_members(const std::string& container, const Names& all, const std::string& wanted, bool is_folder,
                     const ShapeOfMember& shape_of) {
  if (!wanted.empty()) return requested(container, all, wanted);
  const Names visible = filtered(all, std::not_fn(is_hidden));
  Names candidates = filtered(visible, std::not_fn(is_companion));
  if (candidates.empty()) {
    throw InputError(fmt::format("{}: no file in it looks like a graph{}", container,
                                 visible.empty() ? "" : "; pick one with `member`: " + listed(visible)));
  }
  Names main = filtered(candidates, [&](const auto& name) { return is_main_file(name, container); });
  if (main.size() == 1) return main;
  if (!agree(main, name_pattern)) ask_for_member(container, main);

  const auto any = [&](auto test) { return std::ranges::any_of(candidates, test); };
  if (any(mentions_vertices) && any(std::not_fn(mentions_vertices))) {
    if (!any(mentions_edges) && agree(candidates, shape_of)) ask_for_member(container, candidates);
    std::erase_if(candidates, mentions_vertices);
  }
  if (candidates.size() == 1) return candidates;
  const bool whole_graphs = any([](const auto& name) {
    return is_one_of(fs::path(base_name(name)).extension().native(), ".mtx .graph .gr .mes");
  });
  // The files of a folder may be parts of one graph; those of an archive only if their names say so.
  const bool may_be_parts = !any(std::not_fn(is_named_part)) || (is_folder && !whole_graphs);
  const bool only_some_are_edges = any(mentions_edges) && any(std::not_fn(mentions_edges));
  if (!may_be_parts || only_some_are_edges || !(agree(candidates, name_pattern) || agree(candidates, shape_of))) {
    ask_for_member(container, candidates);
  }
  return candidates;
}

void ask_for_member(const std::string& container, const Names& candidates) {
  throw InputError(
      fmt::format("{}: several files may be the graph; pick one with `member`: {}", container, listed(candidates)));
}

bool is_hidden(const std::string& member) {
  const fs::path path = member;
  return std::any_of(path.begin(), path.end(), [](const fs::path& step) {
    return step.native().starts_with('.') || step.native().starts_with('_');
  });
}

bool is_main_file(const std::string& member, const std::string& container) {
  const std::string name = base_name(member);
  const std::string folder = lowercase((fs::path(container) / member).parent_path().filename().string());
  const bool is_konect = name.starts_with("out.") && !is_companion(member) &&
                         !is_one_of(name.substr(4), "txt csv tsv tab dat log err out");
  return !is_hidden(member) && (is_konect || name == folder + ".mtx");
}

bool is_named_part(const std::string& member) { return base_name(member).starts_with("part"); }

bool is_requested(const std::string& member, const std::string& wanted) {
  return member == wanted || "./" + member == wanted || member.ends_with("/" + wanted);
}

std::string listed(const Names& names) {
  constexpr std::size_t kShown = 12;
  std::string list;
  for (std::size_t i = 0; i < std::min(names.size(), kShown); ++i) {
    list += i == 0 ? "" : ", ";
    append_escaped(list, names[i]);
  }
  return names.size() > kShown ? fmt::format("{} and {} more", list, names.size() - kShown) : list;
}

}  // namespace matchstream
