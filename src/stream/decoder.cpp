#include <zstd.h>

#include <algorithm>
#include <cstring>
#include <new>

#include "stream/codec.hpp"

namespace matchstream {
namespace {

/// The room has two slots, as an edge block decodes two columns at once. Each holds widths, then bits.
constexpr std::size_t kWidthBytes = kBlockEdges / kGroup;
constexpr std::size_t kSlotWords = (kWidthBytes + kReadSlack) / 4 + kBlockEdges;

constexpr std::size_t groups_of(std::size_t count) { return (count + kGroup - 1) / kGroup; }

void expect(bool sound) {
  if (!sound) throw MalformedSegment();
}

}  // namespace

Decoder::Decoder(const Unpacker& unpacker)
    : unpacker_(&unpacker),
      zstd_(ZSTD_createDCtx(), ZSTD_freeDCtx),
      room_(std::make_unique_for_overwrite<std::uint32_t[]>(2 * kSlotWords)) {
  if (!zstd_) throw std::bad_alloc();
}

void Decoder::expect_end() const { expect(rest_.empty()); }

std::uint8_t Decoder::take_byte() {
  expect(!rest_.empty() && rest_[0] <= std::byte{1});
  const auto byte = std::to_integer<std::uint8_t>(rest_[0]);
  rest_ = rest_.subspan(1);
  return byte;
}

const std::uint8_t* Decoder::take_part(std::size_t size, std::uint8_t* room) {
  std::uint32_t stored = 0;
  expect(rest_.size() >= sizeof stored);
  std::memcpy(&stored, rest_.data(), sizeof stored);
  expect(stored <= rest_.size() - sizeof stored);
  const std::byte* part = rest_.data() + sizeof stored;
  rest_ = rest_.subspan(sizeof stored + stored);
  if (stored == size) return reinterpret_cast<const std::uint8_t*>(part);
  expect(ZSTD_decompressDCtx(zstd_.get(), room, size, part, stored) == size);
  return room;
}

PackedColumn Decoder::take_column(std::size_t count, std::size_t slot) {
  auto* room = reinterpret_cast<std::uint8_t*>(room_.get() + slot * kSlotWords);
  const std::uint8_t* widths = take_part(groups_of(count), room);
  std::uint32_t bytes = 0;
  std::uint8_t invalid = 0;
  for (const std::uint8_t width : std::span(widths, groups_of(count))) {
    bytes += width;
    invalid |= static_cast<std::uint8_t>(!is_valid_width(width));
  }
  expect(invalid == 0);
  return {widths, take_part(bytes, room + kWidthBytes)};
}

template <class Word>
void Decoder::take_planes(std::size_t count, Word* words) {
  std::array<const std::uint8_t*, 8> planes{};
  auto* room = reinterpret_cast<std::uint8_t*>(room_.get());
  for (std::size_t plane = 0; plane < planes.size(); ++plane) planes[plane] = take_part(count, room + plane * count);
  for (std::size_t i = 0; i < count; ++i) {
    std::uint64_t word = 0;
#pragma GCC unroll 8
    for (std::size_t plane = 0; plane < planes.size(); ++plane) word |= std::uint64_t{planes[plane][i]} << (8 * plane);
    words[i] = std::bit_cast<Word>(word);
  }
}

void Decoder::edges(std::span<const std::byte> segment, std::size_t count, Vertex vertices, Vertex* u, Vertex* v,
                    std::uint8_t* deleted) {
  rest_ = segment;
  const bool sorted = take_byte() == 1;
  const PackedColumn first = take_column(count, 0);
  const PackedColumn second = take_column(count, 1);
  (sorted ? unpacker_->sorted_edges : unpacker_->loose_edges)(first, second, groups_of(count), u, v);
  expect(unpacker_->in_range(u, v, count, vertices));
  if (deleted != nullptr) {
    std::uint32_t* marks = room_.get() + kSlotWords;
    unpacker_->values(take_column(count, 0), groups_of(count), marks);
    std::transform(marks, marks + count, deleted, [](std::uint32_t mark) { return mark != 0; });
  }
  expect_end();
}

void Decoder::weights(std::span<const std::byte> segment, std::size_t count, double* weights) {
  rest_ = segment;
  if (take_byte() == 1) {
    std::uint32_t* whole = room_.get() + kSlotWords;
    unpacker_->values(take_column(count, 0), groups_of(count), whole);
    std::copy_n(whole, count, weights);
  } else {
    take_planes(count, weights);
  }
  expect_end();
}

void Decoder::degrees(std::span<const std::byte> segment, std::size_t count, std::uint32_t* degrees) {
  rest_ = segment;
  unpacker_->values(take_column(count, 0), groups_of(count), degrees);
  expect_end();
}

void Decoder::integer_labels(std::span<const std::byte> segment, std::size_t count, std::int64_t* labels) {
  rest_ = segment;
  take_planes(count, labels);
  expect_end();
  std::uint64_t label = 0;
  for (std::int64_t& step : std::span(labels, count)) {
    label += static_cast<std::uint64_t>(step);
    step = static_cast<std::int64_t>(label);
  }
}

std::string_view Decoder::text_labels(std::span<const std::byte> segment, std::size_t count, std::uint32_t* lengths) {
  rest_ = segment;
  unpacker_->values(take_column(count, 0), groups_of(count), lengths);
  std::uint64_t total = 0;
  for (const std::uint32_t length : std::span(lengths, count)) {
    expect(length <= kMaxLabelBytes);
    total += length;
  }
  expect(total <= kTextPageBytes);
  const std::uint8_t* text = take_part(total, reinterpret_cast<std::uint8_t*>(room_.get()));
  expect_end();
  return {reinterpret_cast<const char*>(text), total};
}

}  // namespace matchstream
