// Bytes read once, front to back: from a file, a pipe, a decompressor or an archive.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <memory>
#include <span>
#include <string>
#include <string_view>

#include "core/file.hpp"
#include "core/workspace.hpp"

namespace matchstream {

/// What all the layers of one `read_edges` call share.
struct ReadContext {
  Workspace& workspace;
  Account& memory;
  /// Set when the consumer gives up, so that a thread waiting on a silent pipe does too.
  std::atomic<bool> abandoned = false;
  /// The bytes of budget behind each byte of `memory`, which may be only a share of it.
  double dilution = static_cast<double>(workspace.memory().available()) / static_cast<double>(memory.available() + 1);

  /// Throws ResourceError, naming the --memory that would do, unless `bytes` more can be charged.
  void require(std::uint64_t bytes, std::string_view what) const;
  [[nodiscard]] Charge reserve(std::uint64_t bytes, std::string_view what) const;
};

class ByteStream {
 public:
  explicit ByteStream(std::string name) : name_(std::move(name)) {}
  ByteStream(const ByteStream&) = delete;
  ByteStream& operator=(const ByteStream&) = delete;
  virtual ~ByteStream() = default;

  /// Fills the span, unless the stream ends first.
  std::size_t read(std::span<char> into);
  /// The next `count` bytes, or all that are left, without consuming them.
  std::string_view peek(std::size_t count);
  /// Reads to the end, where checksums are compared.
  void drain();
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  /// Gives at least one byte, or none at the end.
  virtual std::size_t produce(std::span<char> into) = 0;
  std::size_t produce_all(std::span<char> into);

  std::string name_;
  std::string ahead_;
  bool ended_ = false;
};

using Bytes = std::unique_ptr<ByteStream>;

/// Like `File::open`, but does not wait for a named pipe's writer.
File open_without_waiting(const std::filesystem::path& path);
/// The rest of `file`, which must outlive the stream. A regular file may not change meanwhile.
Bytes file_bytes(const File& file, std::string name, ReadContext& context);

}  // namespace matchstream
