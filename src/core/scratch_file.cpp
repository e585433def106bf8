// STXXL's block manager and its global queues are never started. They print, write log files, are configured once per
// process, and hang in a forked child. Each disk here has its own queue, whose thread ends with the file.
#include "core/scratch_file.hpp"

#include <fcntl.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <optional>
#include <system_error>

// The order matters. Without the pragma a Python module would get its own copy of STXXL's statics.
// clang-format off
#pragma GCC visibility push(default)
#include <stxxl/bits/config.h>
#undef STXXL_PARALLEL_MODE_EXPLICIT
#define STXXL_PARALLEL_MODE_EXPLICIT 0  // Or it would need OpenMP.
#include <stxxl/io>
#include <stxxl/bits/io/request_queue_impl_1q.h>
#include <stxxl/bits/io/serving_request.h>
#pragma GCC visibility pop
// clang-format on

#include "core/file.hpp"

namespace matchstream {

class ScratchFile::Disk {
 public:
  explicit Disk(const std::filesystem::path& folder) : nameless_(File::scratch(folder)), file_(folder, nameless_) {}

  [[nodiscard]] const File& nameless() const { return nameless_; }

  void transfer(void* bytes, std::uint64_t offset, std::size_t size, stxxl::request::request_type type) {
    translating(type, [&] { file_.serve(bytes, offset, size, type); });
  }

  /// Waking the queue's thread costs several times a read from the kernel's cache, so after the first few it is
  /// used only while reads wait for the disk.
  std::function<void()> request(std::uint64_t offset, std::span<std::byte> into) {
    if (to_queue_ == 0 || !has_queue()) return [=, this] { read_and_time(offset, into); };
    --to_queue_;
    // The queue serves one request at a time. Told of them all, the kernel keeps the disk busy.
    posix_fadvise(nameless_.descriptor(), static_cast<off_t>(offset), static_cast<off_t>(into.size()),
                  POSIX_FADV_WILLNEED);
    stxxl::request_ptr queued(new stxxl::serving_request({}, &file_, into.data(), offset, into.size(), kRead));
    queue_->add_request(queued);
    return [this, queued] { translating(kRead, [&] { queued->wait(); }); };
  }

 private:
  static constexpr auto kRead = stxxl::request::READ;
  static constexpr std::chrono::microseconds kSlowRead{25};
  static constexpr unsigned kSlowReadsInARow = 3;
  static constexpr unsigned kQueuedAtFirst = 64;
  static constexpr unsigned kQueuedAfterSlowReads = 2048;

  /// STXXL opens files by name only. So it opens the folder, and its descriptor is then pointed at the nameless file.
  struct AdoptedFile : stxxl::syscall_file {
    AdoptedFile(const std::filesystem::path& folder, const File& nameless) try : stxxl
      ::syscall_file(folder.string(), RDONLY | NO_LOCK) {
        if (dup3(nameless.descriptor(), file_des, O_CLOEXEC) < 0) throw_io_error("open", nameless.name());
      }
    catch (const stxxl::io_error&) {
      throw_io_error("open", nameless.name());
    }
  };

  bool has_queue() {
    try {
      if (!queue_) queue_.emplace();
    } catch (const stxxl::resource_error&) {  // NOLINT(bugprone-empty-catch): no thread could be started.
    }
    return queue_.has_value();
  }

  void read_and_time(std::uint64_t offset, std::span<std::byte> into) {
    const auto start = std::chrono::steady_clock::now();
    transfer(into.data(), offset, into.size(), kRead);
    const bool slow = std::chrono::steady_clock::now() - start > kSlowRead + std::chrono::nanoseconds(into.size() / 2);
    slow_reads_ = slow ? slow_reads_ + 1 : 0;
    if (slow_reads_ >= kSlowReadsInARow) to_queue_ = kQueuedAfterSlowReads;
  }

  /// STXXL's message has the system's words for the cause, but not its number.
  template <class Call>
  void translating(stxxl::request::request_type type, const Call& call) const {
    try {
      call();
    } catch (const stxxl::io_error& error) {
      const std::string_view text = error.what();
      int cause = EHWPOISON;
      while (cause != 0 && text.find(" : " + std::generic_category().message(cause) + ":") == std::string_view::npos)
        --cause;
      errno = cause != 0 ? cause : EIO;
      throw_io_error(type == stxxl::request::READ ? "read" : "write", nameless_.name());
    }
  }

  File nameless_;
  AdoptedFile file_;
  std::optional<stxxl::request_queue_impl_1q> queue_;
  unsigned slow_reads_ = 0;
  unsigned to_queue_ = kQueuedAtFirst;
};

ScratchFile::ScratchFile(std::span<const std::filesystem::path> folders) {
  for (const std::filesystem::path& folder : folders) disks_.push_back(std::make_unique<Disk>(folder));
}

ScratchFile::~ScratchFile() = default;

ScratchFile::Place ScratchFile::locate(std::uint64_t offset) const {
  if (disks_.size() == 1) return {disks_[0].get(), offset, UINT64_MAX};
  const std::uint64_t stripe = offset / kStripe;
  return {disks_[stripe % disks_.size()].get(), stripe / disks_.size() * kStripe + offset % kStripe,
          kStripe - offset % kStripe};
}

void ScratchFile::write(std::uint64_t offset, std::span<const std::byte> bytes) {
  for (std::size_t done = 0, size = 0; done < bytes.size(); done += size) {
    const Place place = locate(offset + done);
    size = std::min(bytes.size() - done, place.contiguous);
    place.disk->transfer(const_cast<std::byte*>(&bytes[done]), place.offset, size, stxxl::request::WRITE);
  }
}

void ScratchFile::read(std::uint64_t offset, std::span<std::byte> into) const {
  for (std::size_t done = 0, size = 0; done < into.size(); done += size) {
    const Place place = locate(offset + done);
    size = std::min(into.size() - done, place.contiguous);
    place.disk->transfer(&into[done], place.offset, size, stxxl::request::READ);
  }
}

std::function<void()> ScratchFile::request(std::uint64_t offset, std::span<std::byte> into) {
  const Place place = locate(offset);
  return place.disk->request(place.offset, into);
}

void ScratchFile::discard_before(std::uint64_t offset) {
  constexpr std::uint64_t kHole = 128 * kStripe;
  for (; discarded_ + kHole <= offset / kStripe / disks_.size() * kStripe; discarded_ += kHole) {
    for (const auto& disk : disks_) {
      // A file system without holes merely keeps the space until the file is closed.
      (void)fallocate(disk->nameless().descriptor(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE,
                      static_cast<off_t>(discarded_), kHole);
    }
  }
}

std::uint64_t ScratchFile::room() const {
  std::uint64_t least = UINT64_MAX / disks_.size();
  for (const auto& disk : disks_) {
    struct statvfs space{};
    if (fstatvfs(disk->nameless().descriptor(), &space) != 0 || space.f_blocks == 0) continue;
    least = std::min<std::uint64_t>(least, space.f_bavail * space.f_frsize);
  }
  return least * disks_.size();
}

const std::string& ScratchFile::name(std::uint64_t offset) const { return locate(offset).disk->nameless().name(); }

}  // namespace matchstream
