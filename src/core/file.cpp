#include "core/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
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

/// A stream that another program has made non-blocking is waited for.
template <class Call>
ssize_t waiting(int descriptor, short event, Call call) {
  ssize_t result = retrying(call);
  for (pollfd request{descriptor, event}; result < 0 && errno == EAGAIN; result = retrying(call)) poll(&request, 1, -1);
  return result;
}

struct stat status_of(const File& file) {
  struct stat status{};
  if (fstat(file.descriptor(), &status) != 0) throw_io_error("examine", file.name());
  return status;
}

}  // namespace

void throw_io_error(std::string_view action, std::string_view name) {
  std::string_view remedy;
  if (errno == ENOSPC || errno == EDQUOT) remedy = "; free some space, or choose another disk (`tmp_dir` for scratch)";
  if (errno == EFBIG) remedy = "; raise the file size limit (ulimit -f)";
  throw ResourceError(fmt::format("cannot {} {}: {}{}", action, name, last_error(), remedy));
}

fs::path unused_name(const fs::path& directory) {
  static std::atomic<unsigned> counter = 0;
  return directory / fmt::format(".matchstream-{}-{}.partial", getpid(), counter++);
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
  int descriptor = ::open(directory.c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, 0600);
  if (descriptor < 0) {
    const fs::path name = unused_name(directory);
    descriptor = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor >= 0) unlink(name.c_str());
  }
  if (descriptor < 0) {
    throw ResourceError(fmt::format("cannot create a scratch file in {}: {}; choose another folder with `tmp_dir`",
                                    directory.string(), last_error()));
  }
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
  const ssize_t got = waiting(descriptor_, POLLIN, [&] { return read(descriptor_, into.data(), into.size()); });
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
    const ssize_t put = waiting(descriptor_, POLLOUT, [&] { return ::write(descriptor_, bytes.data(), bytes.size()); });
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

void BufferedWriter::flush() {
  file_->write(std::as_bytes(std::span(buffer_)));
  buffer_.clear();
}

}  // namespace matchstream
