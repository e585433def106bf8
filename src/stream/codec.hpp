// The contents of a stream's segments: edge blocks, weight blocks, and pages of labels and degrees.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>
#include <span>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "stream/layout.hpp"
#include "stream/unpack.hpp"

struct ZSTD_CCtx_s;
struct ZSTD_DCtx_s;

namespace matchstream {

/// Each call takes at most kBlockEdges items, and returns a segment that is valid until the next call.
class Encoder {
 public:
  /// Without zstd, segments are larger, but quicker to write and to read.
  explicit Encoder(bool with_zstd = true);

  /// `deleted` is empty unless the stream has updates.
  std::span<const std::byte> edges(std::span<const Vertex> u, std::span<const Vertex> v,
                                   std::span<const std::uint8_t> deleted = {});
  std::span<const std::byte> weights(std::span<const double> weights);
  std::span<const std::byte> degrees(std::span<const std::uint32_t> degrees);
  std::span<const std::byte> integer_labels(std::span<const std::int64_t> labels);
  /// `text` is the labels one after another, at most kTextPageBytes.
  std::span<const std::byte> text_labels(std::span<const std::uint32_t> lengths, std::string_view text);

 private:
  void put_part(std::span<const std::uint8_t> part);
  template <class ValueAt>
  void put_column(std::size_t count, ValueAt value_at);
  template <class WordAt>
  void put_planes(std::size_t count, WordAt word_at);

  std::unique_ptr<ZSTD_CCtx_s, std::size_t (*)(ZSTD_CCtx_s*)> zstd_;
  std::vector<std::byte> out_;
  std::vector<std::uint8_t> widths_;
  std::vector<std::uint8_t> bits_;
};

/// A segment that passed its checksum but is not well formed. The reader adds the file's name.
struct MalformedSegment : std::runtime_error {
  MalformedSegment() : std::runtime_error("malformed segment") {}
};

/// A segment must be followed by kReadSlack readable bytes. Outputs hold kBlockEdges items, `count` of which are set.
class Decoder {
 public:
  explicit Decoder(const Unpacker& unpacker = fastest_unpacker());

  /// `deleted` is null unless the stream has updates.
  void edges(std::span<const std::byte> segment, std::size_t count, Vertex vertices, Vertex* u, Vertex* v,
             std::uint8_t* deleted = nullptr);
  void weights(std::span<const std::byte> segment, std::size_t count, double* weights);
  void degrees(std::span<const std::byte> segment, std::size_t count, std::uint32_t* degrees);
  void integer_labels(std::span<const std::byte> segment, std::size_t count, std::int64_t* labels);
  /// Returns the text, valid until the next call.
  std::string_view text_labels(std::span<const std::byte> segment, std::size_t count, std::uint32_t* lengths);

 private:
  std::uint8_t take_byte();
  const std::uint8_t* take_part(std::size_t size, std::uint8_t* room);
  PackedColumn take_column(std::size_t count, std::size_t slot);
  template <class Word>
  void take_planes(std::size_t count, Word* words);
  void expect_end() const;

  const Unpacker* unpacker_;
  std::unique_ptr<ZSTD_DCtx_s, std::size_t (*)(ZSTD_DCtx_s*)> zstd_;
  std::span<const std::byte> rest_;
  std::unique_ptr<std::uint32_t[]> room_;  // For decompressed parts; left untouched until needed.
};

}  // namespace matchstream
