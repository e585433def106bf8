// Opens paths, and picks the graph among the files of a folder or an archive.
#include "ingest/bytes/parts.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <map>

#include "core/text.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decompress.hpp"
#include "ingest/formats/fields.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

namespace fs = std::filesystem;
using Names = std::vector<std::string>;

constexpr std::size_t kMaxPropertiesBytes = 64 * kKiB;
constexpr std::size_t kMaxMembers = 10'000;

std::string base_name(const std::string& member) {
  return std::string(without_compression_suffix(lowercase(fs::path(member).filename().string())));
}

bool is_hidden(const std::string& member) {
  const fs::path path = member;
  return std::any_of(path.begin(), path.end(), [](const fs::path& step) {
    return step.native().starts_with('.') || step.native().starts_with('_');
  });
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

/// KONECT calls the graph out.NAME, and SuiteSparse NAME/NAME.mtx.
bool is_main_file(const std::string& member, const std::string& container) {
  const std::string name = base_name(member);
  const std::string folder = lowercase((fs::path(container) / member).parent_path().filename().string());
  return !is_hidden(member) && ((name.starts_with("out.") && !is_companion(member)) || name == folder + ".mtx");
}

bool is_requested(const std::string& member, const std::string& wanted) {
  return member == wanted || "./" + member == wanted || member.ends_with("/" + wanted);
}

template <class Predicate>
Names filtered(Names names, Predicate keep) {
  std::erase_if(names, [&](const std::string& name) { return !keep(name); });
  return names;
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

[[noreturn]] void ask_for_member(const std::string& container, const Names& candidates) {
  throw InputError(
      fmt::format("{}: several files may be the graph; pick one with --member: {}", container, listed(candidates)));
}

/// The files of a folder are parts of one graph; those of an archive only if their names say so.
Names choose(const std::string& container, const Names& all, const std::string& wanted, bool is_folder) {
  const Names visible = filtered(all, [](const auto& name) { return !is_hidden(name); });
  if (!wanted.empty()) {
    Names found = filtered(all, [&](const auto& name) { return is_requested(name, wanted); });
    if (found.empty()) {
      throw InputError(fmt::format("{}: no file in it matches --member {}; it holds: {}", container, quote(wanted),
                                   listed(visible)));
    }
    if (std::find(found.begin(), found.end(), wanted) != found.end()) return {wanted};
    if (found.size() > 1) ask_for_member(container, found);
    return found;
  }
  Names candidates = filtered(visible, [](const auto& name) { return !is_companion(name); });
  if (candidates.empty()) {
    throw InputError(fmt::format("{}: no file in it looks like a graph{}", container,
                                 visible.empty() ? "" : "; pick one with --member: " + listed(visible)));
  }
  Names main = filtered(candidates, [&](const auto& name) { return is_main_file(name, container); });
  if (main.size() == 1) return main;
  const auto count = [&](auto test) { return filtered(candidates, test).size(); };
  const bool named_parts =
      count([](const auto& name) { return base_name(name).starts_with("part"); }) == candidates.size();
  const bool whole_graphs = count([](const auto& name) {
                              return is_one_of(fs::path(base_name(name)).extension().native(), ".mtx .graph .gr .mes");
                            }) > 0;
  if (candidates.size() > 1 && !named_parts && (!is_folder || whole_graphs)) ask_for_member(container, candidates);
  return candidates;
}

std::string properties_name(const std::string& graph) {
  fs::path path = without_compression_suffix(graph);
  return path.extension() == ".graph" ? path.replace_extension(".properties").string() : "";
}

class PartFinder {
 public:
  PartFinder(const PartChoice& choice, ReadContext& context, const std::function<void(Part)>& visit)
      : choice_(choice), context_(context), visit_(visit) {}

  void open(const fs::path& path) {
    std::error_code ignored;
    if (path != "-" && fs::is_directory(path, ignored)) return open_folder(path);
    // WebGraph's tools name a graph by its two files' common stem.
    const bool names_properties = path.extension() == ".properties";
    const fs::path stem = names_properties ? fs::path(path).replace_extension() : path;
    const fs::path graph = stem.string() + ".graph";
    const bool is_stem = (names_properties || !fs::exists(path, ignored)) && path != "-" &&
                         fs::exists(graph, ignored) && fs::exists(properties_name(graph), ignored);
    open_file(is_stem ? graph : path, choice_.member, {});
  }

 private:
  void open_folder(const fs::path& folder) {
    Names all;
    try {
      for (const auto& entry : fs::recursive_directory_iterator(folder)) {
        if (!entry.is_directory()) all.push_back(entry.path().lexically_relative(folder).string());
      }
    } catch (const fs::filesystem_error& error) {
      throw InputError(fmt::format("{}: cannot list the folder: {}", folder.string(), error.code().message()));
    }
    // Shorter names first, so that part-10 follows part-9.
    std::sort(all.begin(), all.end(), [](const std::string& a, const std::string& b) {
      const std::string_view x = without_compression_suffix(a);
      const std::string_view y = without_compression_suffix(b);
      return x.size() != y.size() ? x.size() < y.size() : a < b;
    });
    const Names chosen = choose(folder.string(), all, choice_.member, true);
    const Names others = filtered(all, [&](const auto& name) {
      return !is_hidden(name) && std::find(chosen.begin(), chosen.end(), name) == chosen.end();
    });
    for (const std::string& name : chosen) {
      Part part{.one_of_many = chosen.size() > 1};
      if (name == chosen.back() && !others.empty()) part.notes = {"Not read in the folder: " + listed(others) + "."};
      open_file(folder / name, "", std::move(part));
    }
  }

  [[nodiscard]] bool may_be_packed(const std::string& name) const {
    return !choice_.raw || without_compression_suffix(name) != name || name.ends_with(".zip") ||
           name.ends_with(".tar") || name.ends_with(".tgz");
  }

  Bytes unpacked(Bytes bytes, bool packed) {
    return packed ? decompressed(std::move(bytes), context_) : std::move(bytes);
  }

  void open_file(const fs::path& path, const std::string& member, Part part) {
    File file = open_without_waiting(path);
    const std::string name = file.name();
    bool rewinds = file.is_regular() && lseek(file.descriptor(), 0, SEEK_CUR) == 0;
    const bool packed = !rewinds || path == "-" || may_be_packed(name);
    Bytes bytes = file_bytes(file, name, context_);
    const bool plain_zip = packed && is_zip(*bytes);
    bytes = unpacked(std::move(bytes), packed);
    const bool zip = packed && is_zip(*bytes);
    if (!zip && !(packed && is_tar(*bytes))) {
      if (!member.empty()) throw UsageError(fmt::format("{}: --member needs an archive or a folder", name));
      std::error_code ignored;
      if (const std::string beside = properties_name(name); fs::is_regular_file(beside, ignored)) {
        const File properties = File::open(beside);
        part.properties = file_bytes(properties, beside, context_)->peek(kMaxPropertiesBytes);
      }
      part.bytes = std::move(bytes);
      return visit_(std::move(part));
    }

    if (!zip && !rewinds && !member.empty()) {
      Archive archive(std::move(bytes), context_);
      read_obvious_member(archive, name, member);
      return;
    }
    if (!rewinds || (zip && !plain_zip)) file = spooled(std::move(bytes));
    bytes.reset();
    read_archive(name, member, [&] {
      if (zip) return Archive(file, name, context_);
      lseek(file.descriptor(), 0, SEEK_SET);
      return Archive(decompressed(file_bytes(file, name, context_), context_), context_);
    });
  }

  File spooled(Bytes bytes) {
    File scratch = File::scratch(context_.workspace.tmp_dir());
    std::string block(64 * kKiB, '\0');
    while (const std::size_t count = bytes->read(block)) scratch.write(std::as_bytes(std::span(block).first(count)));
    return scratch;
  }

  struct Listing {
    Names chosen;  ///< Empty if the graph has been read already.
    std::map<std::string, std::string> properties;
  };

  /// Lists an archive. A member that is plainly the graph is read on the way, which saves unpacking twice.
  Listing read_obvious_member(Archive& archive, const std::string& name, const std::string& wanted,
                              bool can_return = false) {
    Listing listing;
    Names all;
    Names read;
    while (const auto member = archive.next()) {
      if (*member == "[Content_Types].xml" || *member == "content.xml") {
        throw InputError(fmt::format("{}: this is a spreadsheet or a document; save the table as CSV", name));
      }
      if (all.size() == kMaxMembers) {
        throw InputError(fmt::format("{}: the archive holds more than {} files; unpack it", name, kMaxMembers));
      }
      all.push_back(*member);
      const bool obvious = wanted.empty() ? is_main_file(*member, name)
                           : can_return   ? *member == wanted && properties_name(wanted).empty()
                                          : is_requested(*member, wanted);
      if (obvious) read.push_back(*member);
      if (read.size() > 1) continue;
      if (obvious) {
        read_member(archive, name, *member, {.properties = listing.properties[properties_name(*member)]});
      } else if (member->ends_with(".properties") && listing.properties.size() < 16) {
        listing.properties[*member] = archive.content(name)->peek(kMaxPropertiesBytes);
      }
    }
    if (read.size() > 1) ask_for_member(name, read);
    if (read.empty()) listing.chosen = choose(name, all, wanted, false);
    return listing;
  }

  void read_archive(const std::string& name, const std::string& wanted, const std::function<Archive()>& open_archive) {
    Listing listing = [&] {
      Archive archive = open_archive();
      return read_obvious_member(archive, name, wanted, true);
    }();
    if (listing.chosen.empty()) return;
    Archive archive = open_archive();
    while (const auto member = archive.next()) {
      if (std::find(listing.chosen.begin(), listing.chosen.end(), *member) == listing.chosen.end()) continue;
      read_member(
          archive, name, *member,
          {.properties = listing.properties[properties_name(*member)], .one_of_many = listing.chosen.size() > 1});
    }
  }

  void read_member(Archive& archive, const std::string& name, const std::string& member, Part part) {
    std::string full_name = name + "/";
    append_escaped(full_name, member);
    part.bytes = unpacked(archive.content(full_name), may_be_packed(member));
    visit_(std::move(part));
  }

  const PartChoice& choice_;
  ReadContext& context_;
  const std::function<void(Part)>& visit_;
};

}  // namespace

void for_each_part(const fs::path& path, const PartChoice& choice, ReadContext& context,
                   const std::function<void(Part)>& visit) {
  PartFinder(choice, context, visit).open(path);
}

}  // namespace matchstream
