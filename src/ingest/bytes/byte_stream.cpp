// Look-ahead for any stream, and the stream over a file or a pipe.
#include "ingest/bytes/byte_stream.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <optional>

#include "matchstream/error.hpp"

namespace matchstream {
namespace {

class FileBytes final : public ByteStream {
 public:
  FileBytes(const File& file, std::string name, ReadContext& context)
      : ByteStream(std::move(name)), file_(file), context_(context) {
    if (file.is_regular()) {
      size_ = file.size();
      posix_fadvise(file.descriptor(), 0, 0, POSIX_FADV_SEQUENTIAL);
    } else {
      fcntl(file.descriptor(), F_SETPIPE_SZ, static_cast<int>(kMiB));  // Lets the writer run further ahead.
    }
  }

 private:
  std::size_t produce(std::span<char> into) override {
    do {
      if (context_.abandoned) throw Interrupted();
      context_.workspace.throw_if_cancelled();
    } while (!size_ && !ready());
    const std::size_t count = file_.read_some(std::as_writable_bytes(into));
    if (size_ && file_.size() != *size_) {
      throw InputError(fmt::format("{}: the file changed size while it was read; wait until it is complete", name()));
    }
    return count;
  }

  [[nodiscard]] bool ready() const {
    constexpr int kPatienceMilliseconds = 50;
    pollfd request{.fd = file_.descriptor(), .events = POLLIN};
    const int result = poll(&request, 1, kPatienceMilliseconds);
    if (result < 0 && errno != EINTR) throw_io_error("read", name());
    return result > 0;
  }

  const File& file_;
  ReadContext& context_;
  std::optional<std::uint64_t> size_;  // Of a regular file.
};

}  // namespace

void ReadContext::require(std::uint64_t bytes, std::string_view what) const {
  if (bytes <= memory.available()) return;
  constexpr std::uint64_t kStillToCome = 3 * kMiB;  // The parsers' buffers.
  const auto shortfall = static_cast<double>(bytes - memory.available() + kStillToCome);
  workspace.require(workspace.memory().available() + static_cast<std::uint64_t>(shortfall * std::max(dilution, 1.0)),
                    what);
}

Charge ReadContext::reserve(std::uint64_t bytes, std::string_view what) const {
  require(bytes, what);
  return {memory, bytes};
}

std::size_t ByteStream::produce_all(std::span<char> into) {
  std::size_t filled = 0;
  while (filled < into.size() && !ended_) {
    const std::size_t count = produce(into.subspan(filled));
    ended_ = count == 0;
    filled += count;
  }
  return filled;
}

std::size_t ByteStream::read(std::span<char> into) {
  const std::size_t held = ahead_.copy(into.data(), into.size());
  ahead_.erase(0, held);
  return held + produce_all(into.subspan(held));
}

std::string_view ByteStream::peek(std::size_t count) {
  if (const std::size_t held = ahead_.size(); held < count) {
    ahead_.resize(count);
    ahead_.resize(held + produce_all(std::span(ahead_).subspan(held)));
  }
  return std::string_view(ahead_).substr(0, count);
}

void ByteStream::drain() {
  std::string discarded(16 * kKiB, '\0');
  while (read(discarded) != 0) {
  }
}

File open_without_waiting(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path != "-" && std::filesystem::is_fifo(path, ignored)) {
    const int descriptor = open(path.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC);
    if (descriptor >= 0) {
      fcntl(descriptor, F_SETFL, 0);
      return {descriptor, path.string()};
    }
  }
  return File::open(path);
}

Bytes file_bytes(const File& file, std::string name, ReadContext& context) {
  return std::make_unique<FileBytes>(file, std::move(name), context);
}

}  // namespace matchstream
