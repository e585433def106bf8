#include "core/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <atomic>
#include <cerrno>
#include <system_error>
#include <utility>

#include "matchstream/error.hpp"

namespace matchstream {
namespace fs = std::filesystem;
namespace {

template <class Call>
auto retrying(Call call) {
  auto result = call();
  while (result < 0 && errno == EINTR) result = call();
  return result;
}

std::string last_error() { return std::generic_category().message(errno); }

fs::path unused_name(const fs::path& directory) {
  static std::atomic<unsigned> counter = 0;
  return directory / fmt::format(".matchstream-{}-{}.partial", getpid(), counter++);
}

/// A file with no name where the file system has them; else `name` is set to its temporary one.
int create_in(const fs::path& directory, mode_t mode, fs::path& name) {
  const int nameless = ::open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, mode);
  if (nameless >= 0) return nameless;
  const fs::path candidate = unused_name(directory);
  const int named = ::open(candidate.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, mode);
  if (named >= 0) name = candidate;
  return named;
}

fs::path folder_of(const fs::path& path) { return path.has_parent_path() ? path.parent_path() : "."; }

struct stat status_of(const File& file) {
  struct stat status{};
  if (fstat(file.descriptor(), &status) != 0) throw_io_error("examine", file.name());
  return status;
}

}  // namespace

void throw_io_error(std::string_view action, std::string_view name) {
  std::string_view remedy;
  if (errno == ENOSPC || errno == EDQUOT) remedy = "; free some space, or choose another disk (--tmp-dir for scratch)";
  if (errno == EFBIG) remedy = "; raise the file size limit (ulimit -f)";
  throw ResourceError(fmt::format("cannot {} {}: {}{}", action, name, last_error(), remedy));
}

File File::open(const fs::path& path) {
  const bool is_stdin = path == "-";
  const int descriptor =
      is_stdin ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0) : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
  if (descriptor < 0 && errno == EINTR) throw Interrupted();
  if (descriptor < 0) throw InputError(fmt::format("{}: {}; check the path", path.string(), last_error()));
  return {descriptor, is_stdin ? "stdin" : path.string()};
}

File File::scratch(const fs::path& directory) {
  fs::path name;
  const int descriptor = create_in(directory, 0600, name);
  if (descriptor < 0) {
    throw ResourceError(fmt::format("cannot create a scratch file in {}: {}; choose another folder with --tmp-dir",
                                    directory.string(), last_error()));
  }
  if (!name.empty()) unlink(name.c_str());
  return {descriptor, "a scratch file in " + directory.string()};
}

File::File(File&& other) noexcept : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
  std::swap(descriptor_, other.descriptor_);
  std::swap(name_, other.name_);
  return *this;
}

File::~File() {
  if (is_open()) close(descriptor_);
}

std::size_t File::read_some(std::span<std::byte> into) const {
  const ssize_t got = retrying([&] { return read(descriptor_, into.data(), into.size()); });
  if (got < 0 && errno == EISDIR) throw InputError(name_ + " is a folder; name a file");
  if (got < 0) throw_io_error("read", name_);
  return got;
}

void File::read_at(std::uint64_t offset, std::span<std::byte> into) const {
  while (!into.empty()) {
    const ssize_t got = retrying([&] { return pread(descriptor_, into.data(), into.size(), offset); });
    if (got < 0) throw_io_error("read", name_);
    if (got == 0) {
      throw InputError(fmt::format("{} ends early, before byte {}: it is cut short, or it changed during the run",
                                   name_, offset + into.size()));
    }
    offset += got;
    into = into.subspan(got);
  }
}

void File::write(std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t put = retrying([&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
    if (put < 0) throw_io_error("write", name_);
    bytes = bytes.subspan(put);
  }
}

void File::write_at(std::uint64_t offset, std::span<const std::byte> bytes) const {
  while (!bytes.empty()) {
    const ssize_t put = retrying([&] { return pwrite(descriptor_, bytes.data(), bytes.size(), offset); });
    if (put < 0) throw_io_error("write", name_);
    offset += put;
    bytes = bytes.subspan(put);
  }
}

std::uint64_t File::size() const { return status_of(*this).st_size; }

bool File::is_regular() const { return S_ISREG(status_of(*this).st_mode); }

OutputFile::OutputFile(fs::path path, bool overwrite, std::span<const fs::path> inputs) : path_(std::move(path)) {
  if (path_ == "-" || path_ == "/dev/stdout") {
    file_ = File(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0), "stdout");
    direct_ = true;
    return;
  }
  const std::string name = path_.string();
  std::error_code ignored;
  const fs::file_status existing = fs::status(path_, ignored);
  if (fs::is_directory(existing)) throw UsageError(name + " is a folder; name a file to write");
  if (fs::is_regular_file(existing)) {
    for (const fs::path& input : inputs) {
      const bool same = fs::equivalent(path_, input == "-" ? "/dev/stdin" : input, ignored);
      if (same) throw UsageError(name + " is also an input, which is never overwritten; choose another name");
    }
    if (!overwrite) throw UsageError(name + " exists; pass -f to replace it");
    path_ = fs::canonical(path_);  // A symbolic link keeps pointing at the file.
  }
  direct_ = fs::is_other(existing);
  const int descriptor =
      direct_ ? ::open(path_.c_str(), O_WRONLY | O_CLOEXEC) : create_in(folder_of(path_), 0666, aside_);
  if (descriptor < 0) throw_io_error("create", name);
  file_ = File(descriptor, name);
  if (fs::is_regular_file(existing)) fchmod(descriptor, static_cast<mode_t>(existing.permissions()));
}

OutputFile::~OutputFile() {
  if (!aside_.empty()) unlink(aside_.c_str());
}

void OutputFile::commit() {
  if (direct_) return;
  if (fsync(file_.descriptor()) != 0) throw_io_error("write", file_.name());
  if (aside_.empty()) {
    // A link cannot replace a file, so the data gets a temporary name first.
    const std::string self = fmt::format("/proc/self/fd/{}", file_.descriptor());
    const fs::path aside = unused_name(folder_of(path_));
    if (linkat(AT_FDCWD, self.c_str(), AT_FDCWD, aside.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw_io_error("create", file_.name());
    }
    aside_ = aside;
  }
  if (rename(aside_.c_str(), path_.c_str()) != 0) throw_io_error("create", file_.name());
  aside_.clear();
  const File folder(::open(folder_of(path_).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC), {});
  if (folder.is_open()) fsync(folder.descriptor());
}

void BufferedWriter::flush() {
  file_->write(std::as_bytes(std::span(buffer_)));
  buffer_.clear();
}

}  // namespace matchstream
