#include "core/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <utility>
#include <vector>

#include "core/machine.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace fs = std::filesystem;
namespace {

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

std::string link_to(int descriptor) { return fmt::format("/proc/self/fd/{}", descriptor); }

/// A bind mount, or another user's file in a sticky folder.
bool resists_renaming(const fs::path& path) {
  struct statx file{};
  struct stat folder{};
  if (statx(AT_FDCWD, path.c_str(), 0, STATX_UID, &file) != 0 || stat(folder_of(path).c_str(), &folder) != 0)
    return false;
  const bool is_foreign = geteuid() != 0 && geteuid() != file.stx_uid && geteuid() != folder.st_uid;
  return (file.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0 || (is_foreign && (folder.st_mode & S_ISVTX) != 0);
}

}  // namespace

OutputFile::OutputFile(fs::path path, bool overwrite, std::span<const fs::path> inputs) : path_(std::move(path)) {
  if (path_ == "-" || path_ == "/dev/stdout") {
    file_ = File(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "stdout");
    direct_ = true;
    return;
  }
  const std::string name = path_.string();
  std::error_code error;
  const fs::file_status existing = fs::status(path_, error);
  if (error == std::errc::filename_too_long) throw UsageError(name + " is too long for a file's name");
  if (fs::is_directory(existing)) throw UsageError(name + " is a folder; name a file to write");
  if (fs::is_other(existing)) {
    file_ = File(::open(path_.c_str(), O_WRONLY | O_CLOEXEC), name);
    if (!file_.is_open()) throw_io_error("create", name);
    direct_ = true;
    return;
  }
  const bool exists = fs::is_regular_file(existing);
  if (exists) {
    for (const fs::path& input : inputs) {
      const bool same = fs::equivalent(path_, input == "-" ? "/dev/stdin" : input, error);
      if (same) throw UsageError(name + " is also an input, which is never overwritten; choose another name");
    }
    if (!overwrite) throw UsageError(name + " exists; pass `overwrite=true` to replace it");
    path_ = fs::canonical(path_);  // A symbolic link keeps pointing at the file.
  }
  const bool resists = exists && resists_renaming(path_);
  if (resists && access(path_.c_str(), W_OK) != 0) throw_io_error("write", name);
  file_ = File(create_aside(), name);
  if (file_.is_open()) {
    if (exists) fchmod(file_.descriptor(), static_cast<mode_t>(existing.permissions()));
  } else if (resists) {  // A container's own folders are often read-only.
    file_ = File(dup(File::scratch(default_scratch_folder()).descriptor()), name);
  } else {
    throw_io_error("create", name);
  }
  in_place_ = resists;
}

OutputFile::~OutputFile() {
  if (!aside_.empty()) unlink(aside_.c_str());
}

/// A file with no name, if the file system has them and procfs can name it later.
int OutputFile::create_aside() {
  const int nameless = ::open(folder_of(path_).c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0666);
  if (nameless >= 0 && access(link_to(nameless).c_str(), F_OK) == 0) return nameless;
  if (nameless >= 0) close(nameless);
  const fs::path name = unused_name(folder_of(path_));
  const int named = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0666);
  if (named >= 0) aside_ = name;
  return named;
}

void OutputFile::discard() {
  if (!direct_ && ftruncate(file_.descriptor(), 0) == 0) lseek(file_.descriptor(), 0, SEEK_SET);
}

void OutputFile::commit() {
  if (direct_) return;
  if (in_place_) return copy_into_place();
  if (fsync(file_.descriptor()) != 0) throw_io_error("write", file_.name());
  if (aside_.empty()) {
    // A link cannot replace a file, so the data gets a temporary name first.
    const fs::path aside = unused_name(folder_of(path_));
    if (linkat(AT_FDCWD, link_to(file_.descriptor()).c_str(), AT_FDCWD, aside.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw_io_error("create", file_.name());
    }
    aside_ = aside;
  }
  if (rename(aside_.c_str(), path_.c_str()) != 0) {
    if (errno == EBUSY) return copy_into_place();  // Older kernels do not say what is a mount.
    throw_io_error("create", file_.name());
  }
  aside_.clear();
  const File folder(::open(folder_of(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), {});
  if (folder.is_open()) fsync(folder.descriptor());
}

void OutputFile::copy_into_place() {
  const File place(::open(path_.c_str(), O_WRONLY | O_CLOEXEC), file_.name());
  if (!place.is_open()) throw_io_error("write", file_.name());
  const std::uint64_t size = file_.size();
  // The space comes first, so that a full disk leaves the older content.
  if (size != 0 && fallocate(place.descriptor(), FALLOC_FL_KEEP_SIZE, 0, size) != 0 &&
      (errno == ENOSPC || errno == EDQUOT)) {
    throw_io_error("write", file_.name());
  }
  std::vector<std::byte> buffer(std::size_t{1} << 16);
  for (std::uint64_t done = 0; done < size; done += buffer.size()) {
    buffer.resize(std::min<std::uint64_t>(buffer.size(), size - done));
    file_.read_at(done, buffer);
    place.write(buffer);
  }
  if (ftruncate(place.descriptor(), size) != 0 || fsync(place.descriptor()) != 0) throw_io_error("write", file_.name());
}

}  // namespace matchstream
