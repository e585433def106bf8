// An open .mes file: its checked header and index, and its segments on request.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <span>
#include <string>

#include "core/file.hpp"
#include "matchstream/graph.hpp"
#include "stream/codec.hpp"
#include "stream/layout.hpp"

namespace matchstream {

class StreamFile {
 public:
  /// Throws InputError unless the header and the index are sound.
  explicit StreamFile(File file);
  /// Whether a path is meant as a stream: a regular file that starts like one, or is named *.mes.
  static bool is_stream(const std::filesystem::path& path);

  [[nodiscard]] const GraphInfo& info() const { return info_; }
  [[nodiscard]] const StreamHeader& header() const { return header_; }
  [[nodiscard]] const File& file() const { return file_; }
  [[nodiscard]] std::span<const Segment> segments(SegmentKind kind) const { return index_[kind]; }
  [[nodiscard]] std::uint64_t index_bytes() const { return info_.file_bytes - header_.index_offset; }

  [[noreturn]] void throw_damaged(std::string_view what) const;

 private:
  void read_header();
  void read_index();

  File file_;
  StreamHeader header_;
  StreamIndex index_;
  GraphInfo info_;
};

/// One thread's buffers for reading a stream. Outputs hold kBlockEdges items; each call returns how many it set.
class SegmentReader {
 public:
  explicit SegmentReader(const StreamFile& stream);
  /// From now on it reads another stream, in the same buffers.
  void turn_to(const StreamFile& stream) { stream_ = &stream; }

  /// The segment's bytes, checked against its checksum, valid until the next call.
  std::span<const std::byte> read(SegmentKind kind, std::size_t number);

  std::size_t edges(std::size_t block, Vertex* u, Vertex* v, std::uint8_t* deleted);
  std::size_t weights(std::size_t block, double* weights);
  std::size_t degrees(std::size_t page, std::uint32_t* degrees);
  std::size_t integer_labels(std::size_t page, std::int64_t* labels, SegmentKind kind = kLabelPage);
  std::size_t text_labels(std::size_t page, std::uint32_t* lengths, std::string_view& text);

  [[nodiscard]] std::uint64_t bytes_read() const { return bytes_read_; }

 private:
  template <class Decode>
  std::size_t decode(SegmentKind kind, std::size_t number, Decode with);

  const StreamFile* stream_;
  Decoder decoder_;
  std::unique_ptr<std::byte[]> buffer_;
  std::uint64_t bytes_read_ = 0;
};

}  // namespace matchstream
