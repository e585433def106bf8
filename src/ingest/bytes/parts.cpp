// Opens paths, and picks the graph among the files of a folder or an archive.
#include "ingest/bytes/parts.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <map>
#include <set>

#include "core/text.hpp"
#include "ingest/bytes/archive.hpp"
#include "ingest/bytes/decompress.hpp"
#include "ingest/bytes/members.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t kMaxPropertiesBytes = 64 * kKiB;
constexpr std::size_t kMaxMembers = 10'000;

/// Follows links, but to nothing that it has seen, nor to a folder that holds `root`.
Names files_below(const fs::path& root) {
  std::set<fs::path> seen;
  for (fs::path above = fs::canonical(root); seen.insert(above).second;) above = above.parent_path();
  Names files;
  std::set<fs::path> links;  // They wait, so that a file is known by its own name.
  const auto is_new = [&](const fs::path& path) { return seen.insert(fs::weakly_canonical(path)).second; };
  for (std::vector folders{root}; !folders.empty() || !links.empty();) {
    const auto take = [&](const fs::path& path) {
      const std::string name = path.lexically_relative(root).string();
      const bool is_folder = fs::is_directory(path);
      if (is_hidden(name) ? is_folder && fs::is_symlink(path) : !is_new(path)) return;
      is_folder ? folders.push_back(path) : files.push_back(name);
    };
    if (folders.empty()) {
      take(links.extract(links.begin()).value());
      continue;
    }
    const fs::directory_iterator entries(folders.back());
    folders.pop_back();
    for (const auto& entry : entries) entry.is_symlink() ? void(links.insert(entry.path())) : take(entry.path());
  }
  return files;
}

std::string properties_name(const std::string& graph) {
  fs::path path = without_compression_suffix(graph);
  return path.extension() == ".graph" ? path.replace_extension(".properties").string() : "";
}

/// WebGraph's tools name a graph by its two files' common stem.
fs::path file_meant_by(const fs::path& path) {
  std::error_code ignored;
  const bool names_properties = path.extension() == ".properties";
  const fs::path stem = names_properties ? fs::path(path).replace_extension() : path;
  const fs::path graph = stem.string() + ".graph";
  const bool is_stem = (names_properties || !fs::exists(path, ignored)) && path != "-" && fs::exists(graph, ignored) &&
                       fs::exists(properties_name(graph), ignored);
  return is_stem ? graph : path;
}

/// Without a look at the content, so perhaps more than are read.
Names members_to_protect(const fs::path& folder, const std::string& member) {
  Names all;
  try {
    all = files_below(folder);
    return choose_members(folder.string(), all, member, true, [](const std::string&) { return std::string(); });
  } catch (const std::runtime_error&) {  // Reading says what is wrong, if anything is.
    std::erase_if(all, is_hidden);
    return all;
  }
}

class PartFinder {
 public:
  PartFinder(const PartChoice& choice, ReadContext& context, const std::function<void(Part)>& visit)
      : choice_(choice), context_(context), visit_(visit) {}

  void open(const fs::path& path) {
    std::error_code ignored;
    if (path != "-" && fs::is_directory(path, ignored)) return open_folder(path);
    open_file(file_meant_by(path), choice_.member, {});
  }

 private:
  void open_folder(const fs::path& folder) {
    Names all;
    try {
      all = files_below(folder);
    } catch (const fs::filesystem_error& error) {
      throw InputError(fmt::format("{}: cannot list the folder: {}", folder.string(), error.code().message()));
    }
    // Shorter names first, so that part-10 follows part-9.
    std::sort(all.begin(), all.end(), [](const std::string& a, const std::string& b) {
      const std::string_view x = without_compression_suffix(a);
      const std::string_view y = without_compression_suffix(b);
      return x.size() != y.size() ? x.size() < y.size() : a < b;
    });
    const Names chosen = choose_members(folder.string(), all, choice_.member, true, [&](const std::string& name) {
      if (std::error_code ignored; !fs::is_regular_file(folder / name, ignored)) return std::string();
      const File file = File::open(folder / name);
      return shape_of(file_bytes(file, file.name(), context_));
    });
    const std::set is_chosen(chosen.begin(), chosen.end());
    Names others = std::move(all);
    std::erase_if(others, [&](const auto& name) { return is_hidden(name) || is_chosen.contains(name); });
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

  std::string shape_of(Bytes bytes) {
    return choice_.shape_of ? choice_.shape_of(decompressed(std::move(bytes), context_)) : "";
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
      if (!member.empty()) throw UsageError(fmt::format("{}: `member` needs an archive or a folder", name));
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
    std::map<std::string, std::string> shapes;  // Of one part in each folder.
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
      } else if (wanted.empty() && is_named_part(*member)) {
        std::string& shape = shapes[fs::path(*member).parent_path()];
        if (shape.empty()) shape = shape_of(archive.content(name));
      }
    }
    if (read.size() > 1) ask_for_member(name, read);
    const auto shape = [&](const std::string& member) { return shapes[fs::path(member).parent_path()]; };
    if (read.empty()) listing.chosen = choose_members(name, all, wanted, false, shape);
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

std::vector<fs::path> files_behind(const std::vector<fs::path>& paths, const std::string& member) {
  std::vector<fs::path> files;
  const auto add = [&](const fs::path& file) { files.insert(files.end(), {file, properties_name(file)}); };
  for (const fs::path& path : paths) {
    if (std::error_code ignored; path == "-" || !fs::is_directory(path, ignored)) {
      add(file_meant_by(path));
    } else {
      for (const std::string& name : members_to_protect(path, member)) add(path / name);
    }
  }
  return files;
}

void for_each_part(const fs::path& path, const PartChoice& choice, ReadContext& context,
                   const std::function<void(Part)>& visit) {
  PartFinder(choice, context, visit).open(path);
}

}  // namespace matchstream
