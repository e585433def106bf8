#include <zstd.h>

#include <algorithm>
#include <bit>
#include <cstring>
#include <new>

#include "stream/codec.hpp"

namespace matchstream {
namespace {

constexpr int kZstdLevel = 1;

bool is_sorted(std::span<const Vertex> u, std::span<const Vertex> v) {
  unsigned descents = 0;
  for (std::size_t i = 1; i < u.size(); ++i) {
    descents |= unsigned{u[i] < u[i - 1]} | (unsigned{u[i] == u[i - 1]} & unsigned{v[i] <= v[i - 1]});
  }
  return descents == 0;
}

bool is_small_whole_number(double weight) {
  return weight >= 0 && weight <= UINT32_MAX &&
         std::bit_cast<std::uint64_t>(weight) ==
             std::bit_cast<std::uint64_t>(static_cast<double>(static_cast<std::uint32_t>(weight)));
}

}  // namespace

Encoder::Encoder(bool with_zstd) : zstd_(with_zstd ? ZSTD_createCCtx() : nullptr, ZSTD_freeCCtx) {
  if (!with_zstd) return;
  if (!zstd_) throw std::bad_alloc();
  out_.reserve(kMaxSegmentBytes);
}

/// Every pass pays for decompression, so zstd is used only where it saves a tenth.
void Encoder::put_part(std::span<const std::uint8_t> part) {
  const std::size_t start = out_.size() + sizeof(std::uint32_t);
  out_.resize(start + part.size());
  const std::size_t packed = !zstd_ ? part.size()
                                    : ZSTD_compressCCtx(zstd_.get(), out_.data() + start, part.size() * 9 / 10,
                                                        part.data(), part.size(), kZstdLevel);
  const auto stored = static_cast<std::uint32_t>(ZSTD_isError(packed) != 0 ? part.size() : packed);
  if (stored == part.size()) std::ranges::copy(std::as_bytes(part), out_.data() + start);
  std::memcpy(out_.data() + start - sizeof stored, &stored, sizeof stored);
  out_.resize(start + stored);
}

template <class ValueAt>
void Encoder::put_column(std::size_t count, ValueAt value_at) {
  widths_.resize((count + kGroup - 1) / kGroup);
  bits_.resize(std::max(bits_.size(), widths_.size() * 32 + sizeof(std::uint64_t)));
  std::uint8_t* end = bits_.data();
  for (std::size_t first = 0; first < count; first += kGroup) {
    std::array<std::uint32_t, kGroup> group{};
    std::uint32_t all = 0;
    for (std::size_t lane = 0; lane < std::min(kGroup, count - first); ++lane) {
      group[lane] = value_at(first + lane);
      all |= group[lane];
    }
    auto width = static_cast<unsigned>(std::bit_width(all));
    while (!is_valid_width(width)) ++width;
    widths_[first / kGroup] = width;
    if (width == 0) continue;

    std::uint64_t pending = 0;
    unsigned pending_bits = 0;
    for (const std::uint64_t value : group) {
      pending |= value << pending_bits;
      pending_bits += width;
      std::memcpy(end, &pending, sizeof pending);
      end += pending_bits / 8;
      pending >>= pending_bits / 8 * 8;
      pending_bits %= 8;
    }
  }
  put_part(widths_);
  put_part({bits_.data(), end});
}

template <class WordAt>
void Encoder::put_planes(std::size_t count, WordAt word_at) {
  bits_.resize(std::max(bits_.size(), count));
  for (unsigned shift = 0; shift < 64; shift += 8) {
    for (std::size_t i = 0; i < count; ++i) bits_[i] = static_cast<std::uint8_t>(word_at(i) >> shift);
    put_part({bits_.data(), count});
  }
}

std::span<const std::byte> Encoder::edges(std::span<const Vertex> u, std::span<const Vertex> v,
                                          std::span<const std::uint8_t> deleted) {
  const bool sorted = is_sorted(u, v);
  out_.assign(1, std::byte{sorted});
  if (sorted) {
    put_column(u.size(), [=](std::size_t i) { return u[i] - (i > 0 ? u[i - 1] : 0); });
    put_column(u.size(), [=](std::size_t i) { return v[i] - 1 - (i > 0 && u[i] == u[i - 1] ? v[i - 1] : u[i]); });
  } else {
    put_column(u.size(), [=](std::size_t i) { return u[i]; });
    put_column(u.size(), [=](std::size_t i) { return v[i] - 1 - u[i]; });
  }
  if (!deleted.empty()) put_column(deleted.size(), [=](std::size_t i) { return deleted[i]; });
  return out_;
}

std::span<const std::byte> Encoder::weights(std::span<const double> weights) {
  const bool whole = std::ranges::all_of(weights, is_small_whole_number);
  out_.assign(1, std::byte{whole});
  if (whole) {
    put_column(weights.size(), [=](std::size_t i) { return static_cast<std::uint32_t>(weights[i]); });
  } else {
    put_planes(weights.size(), [=](std::size_t i) { return std::bit_cast<std::uint64_t>(weights[i]); });
  }
  return out_;
}

std::span<const std::byte> Encoder::degrees(std::span<const std::uint32_t> degrees) {
  out_.clear();
  put_column(degrees.size(), [=](std::size_t i) { return degrees[i]; });
  return out_;
}

std::span<const std::byte> Encoder::integer_labels(std::span<const std::int64_t> labels) {
  out_.clear();
  put_planes(labels.size(), [=](std::size_t i) {
    return static_cast<std::uint64_t>(labels[i]) - static_cast<std::uint64_t>(i > 0 ? labels[i - 1] : 0);
  });
  return out_;
}

std::span<const std::byte> Encoder::text_labels(std::span<const std::uint32_t> lengths, std::string_view text) {
  degrees(lengths);
  put_part({reinterpret_cast<const std::uint8_t*>(text.data()), text.size()});
  return out_;
}

}  // namespace matchstream
