// The decompressors. Each charges its window before the library fills it.
#include "ingest/bytes/decompress.hpp"

#include <fmt/core.h>
#define ZSTD_STATIC_LINKING_ONLY  // For ZSTD_getFrameHeader, which the shared library also exports.
#include <zstd.h>
#include <zstd_errors.h>

#include <algorithm>
#include <boost/iostreams/filter/bzip2.hpp>
#include <boost/iostreams/filter/lzma.hpp>
#include <boost/iostreams/filter/zlib.hpp>
#include <cstring>

#include "matchstream/error.hpp"

namespace matchstream {
namespace {

namespace io = boost::iostreams;
using namespace std::string_view_literals;

constexpr std::size_t kInputBytes = 64 * kKiB;
constexpr std::string_view kXzMagic = "\xFD\x37zXZ\0"sv;
constexpr int kMaxWindowLog = 31;
constexpr int kMaxLayers = 3;
constexpr std::uint64_t kBzip2Window = 3'700'000;
constexpr int kGzipWindowBits = 15 + 16;  // The 16 has zlib check the gzip header and trailer.

/// The dictionary of the xz stream that starts here: the LZMA2 filter's property in its first block header.
std::uint64_t xz_dictionary(std::string_view stream) {
  constexpr std::size_t kStreamHeader = 12;
  std::size_t at = kStreamHeader;
  const auto byte = [&]() -> unsigned { return at < stream.size() ? static_cast<unsigned char>(stream[at++]) : 0; };
  if (byte() == 0) return 0;  // No block.
  const unsigned flags = byte();
  for (const unsigned has_size : {0x40U, 0x80U}) {
    for (bool more = (flags & has_size) != 0; more;) more = byte() >= 0x80;
  }
  for (unsigned filter = 0; filter <= (flags & 3); ++filter) {
    const bool lzma2 = byte() == 0x21;
    const unsigned property_bytes = byte();
    if (lzma2) {
      const unsigned code = byte();
      return code > 40 ? 0 : std::uint64_t{2 | (code & 1)} << (code / 2 + 11);
    }
    at += property_bytes;
  }
  return 0;
}

std::uint64_t zstd_window(const ZSTD_frameHeader& header) {
  return std::min(header.windowSize, header.frameContentSize) + std::uint64_t{3} * ZSTD_BLOCKSIZE_MAX;
}

class Decompressor : public ByteStream {
 protected:
  Decompressor(Bytes packed, std::string_view method, ReadContext& context)
      : ByteStream(packed->name()), packed_(std::move(packed)), method_(method), context_(context) {}

  void need_window(std::uint64_t bytes) {
    window_ = std::max(window_, bytes);
    charge_window();
  }

  [[noreturn]] void out_of_memory() const {
    throw ResourceError(fmt::format("{}: the system refused memory for the {} window", name(), method_));
  }

  [[noreturn]] void damaged() const {
    throw InputError(fmt::format("{}: the {} data is cut short or damaged; fetch the file again", name(), method_));
  }

  Bytes packed_;
  std::string_view method_;
  ReadContext& context_;

 private:
  virtual std::size_t unpack(std::span<char> into) = 0;

  std::size_t produce(std::span<char> into) final {
    const std::size_t count = unpack(into.first(std::min<std::size_t>(into.size(), kMiB)));
    produced_ += count;
    charge_window();
    return count;
  }

  /// A window becomes resident only as the output fills it, so a short file packed with a huge one still fits.
  void charge_window() {
    constexpr std::uint64_t kBuffers = 4 * kInputBytes;
    constexpr std::uint64_t kAhead = 4 * kMiB;  // The next output, and the huge page that it may touch.
    const std::uint64_t needed = kBuffers + std::min(window_, produced_ / kMiB * kMiB + kAhead);
    if (needed <= charged_) return;
    charge_ = {};
    if (needed > context_.memory.available()) {
      context_.require(kBuffers + window_, fmt::format("the {} window of {}", method_, name()));
    }
    charge_ = Charge(context_.memory, needed);
    charged_ = needed;
  }

  std::uint64_t window_ = 0;
  std::uint64_t produced_ = 0;
  Charge charge_;
  std::uint64_t charged_ = 0;
};

/// gzip and bzip2, by the engines under Boost's filters. The filters refuse the zeros that tar pads its output with.
template <class Engine>
class PaddedDecompressor final : public Decompressor {
 public:
  template <class Setting>
  PaddedDecompressor(Bytes packed, std::string_view method, std::uint64_t window, ReadContext& context, Setting setting)
      : Decompressor(std::move(packed), method, context), engine_(setting) {
    need_window(window);
  }

 private:
  std::size_t unpack(std::span<char> into) override {
    char* out = into.data();
    while (out == into.data()) {
      const bool exhausted = next_ == end_ && !refill();
      if (between_members_ && (exhausted || *next_ == 0)) return skip_padding();
      try {
        between_members_ = !engine_.filter(next_, end_, out, into.data() + into.size(), exhausted);
        if (between_members_) engine_.close();
      } catch (const io::bzip2_error& error) {
        // This engine goes on to the next member unasked, and finds a zero where that would start.
        between_members_ = error.error() == io::bzip2::data_error_magic && next_ != input_.data() && next_[-1] == 0;
        if (!between_members_) damaged();
        skip_padding();
      } catch (const std::ios::failure&) {
        damaged();
      } catch (const std::bad_alloc&) {
        out_of_memory();
      }
      if (exhausted && !between_members_ && out == into.data()) damaged();
    }
    return out - into.data();
  }

  bool refill() {
    next_ = input_.data();
    end_ = next_ + packed_->read(input_);
    return next_ != end_;
  }

  std::size_t skip_padding() {
    do {
      if (std::any_of(next_, end_, [](char byte) { return byte != 0; })) damaged();
    } while (refill());
    return 0;
  }

  Engine engine_;
  std::string input_ = std::string(kInputBytes, '\0');
  const char* next_ = nullptr;
  const char* end_ = nullptr;
  bool between_members_ = false;
};

using GzipDecompressor = PaddedDecompressor<io::detail::zlib_decompressor_impl<>>;
using Bzip2Decompressor = PaddedDecompressor<io::detail::bzip2_decompressor_impl<>>;

class XzDecompressor final : public Decompressor {
 public:
  XzDecompressor(Bytes packed, ReadContext& context) : Decompressor(std::move(packed), "xz", context) {
    need_window(0);
  }

 private:
  struct Source {
    using char_type = char;
    using category = io::source_tag;
    XzDecompressor* owner;

    std::streamsize read(char* into, std::streamsize size) const {
      owner->charge_xz_streams(size);
      const std::size_t count = owner->packed_->read({into, static_cast<std::size_t>(size)});
      return count == 0 ? -1 : static_cast<std::streamsize>(count);
    }
  };

  /// Boost sets no memory limit, so look for the streams that begin in the next `count` bytes.
  void charge_xz_streams(std::size_t count) {
    constexpr std::size_t kHeaders = 64;
    const std::string_view next = packed_->peek(count + kHeaders);
    for (std::size_t at = next.find(kXzMagic); at < count; at = next.find(kXzMagic, at + 1)) {
      need_window(xz_dictionary(next.substr(at)));
    }
  }

  std::size_t unpack(std::span<char> into) override {
    try {
      Source source{this};
      return std::max<std::streamsize>(0, filter_.read(source, into.data(), std::ssize(into)));
    } catch (const std::ios::failure&) {
      damaged();
    } catch (const std::bad_alloc&) {
      out_of_memory();
    }
  }

  io::lzma_decompressor filter_{kInputBytes};
};

/// Boost's zstd filter takes a truncated file for a whole one, and refuses long windows.
class ZstdDecompressor final : public Decompressor {
 public:
  ZstdDecompressor(Bytes packed, ReadContext& context) : Decompressor(std::move(packed), "zstd", context) {
    if (!state_) out_of_memory();
    ZSTD_DCtx_setParameter(state_.get(), ZSTD_d_windowLogMax, kMaxWindowLog);
  }

 private:
  std::size_t unpack(std::span<char> into) override {
    ZSTD_outBuffer out{into.data(), into.size(), 0};
    while (out.pos == 0) {
      if (in_.size - in_.pos < ZSTD_FRAMEHEADERSIZE_MAX) refill();
      const bool exhausted = in_.pos == in_.size;
      if (between_frames_ && exhausted) break;
      if (between_frames_) charge_frame();
      const std::size_t result = ZSTD_decompressStream(state_.get(), &out, &in_);
      between_frames_ = result == 0;
      if (ZSTD_getErrorCode(result) == ZSTD_error_memory_allocation) out_of_memory();
      if (ZSTD_isError(result) != 0 || (exhausted && out.pos == 0 && !between_frames_)) damaged();
    }
    return out.pos;
  }

  void refill() {
    const std::size_t kept = in_.size - in_.pos;
    std::char_traits<char>::move(input_.data(), input_.data() + in_.pos, kept);
    in_ = {input_.data(), kept + packed_->read(std::span(input_).subspan(kept)), 0};
  }

  void charge_frame() {
    ZSTD_frameHeader header{};
    if (ZSTD_getFrameHeader(&header, input_.data() + in_.pos, in_.size - in_.pos) != 0) damaged();
    if (header.frameType == ZSTD_skippableFrame) return;
    if (header.windowSize > std::uint64_t{1} << kMaxWindowLog) {
      throw InputError(fmt::format("{}: the zstd window is larger than the limit of 2 GiB", name()));
    }
    need_window(zstd_window(header));
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> state_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::string input_ = std::string(kInputBytes, '\0');
  ZSTD_inBuffer in_{};
  bool between_frames_ = true;
};

/// For bytes that another library unpacks.
class ChargedWindow final : public Decompressor {
 public:
  ChargedWindow(Bytes unpacked, std::string_view method, std::uint64_t window, ReadContext& context)
      : Decompressor(std::move(unpacked), method, context) {
    need_window(window);
  }

 private:
  std::size_t unpack(std::span<char> into) override { return packed_->read(into); }
};

bool is_bzip2(std::string_view start) {
  return start.size() >= 10 && start.starts_with("BZh") &&
         (start.substr(4, 6) == "1AY&SY" || start.substr(4, 6) == "\x17rE8P\x90");
}

bool is_zstd(std::string_view start) {
  const bool skippable_frame = start.size() >= 4 && (start[0] & 0xF0) == 0x50 && start.substr(1, 3) == "*M\x18";
  return skippable_frame || start.starts_with("\x28\xB5\x2F\xFD");
}

}  // namespace

Bytes decompressed(Bytes bytes, ReadContext& context) {
  // A download is sometimes compressed once more on its way.
  for (int layer = 0; layer < kMaxLayers; ++layer) {
    const std::string_view start = bytes->peek(10);
    if (start.starts_with("\x1F\x8B\x08")) {
      bytes = std::make_unique<GzipDecompressor>(std::move(bytes), "gzip", 0, context, kGzipWindowBits);
    } else if (is_bzip2(start)) {
      bytes = std::make_unique<Bzip2Decompressor>(std::move(bytes), "bzip2", kBzip2Window, context, false);
    } else if (start.starts_with(kXzMagic)) {
      bytes = std::make_unique<XzDecompressor>(std::move(bytes), context);
    } else if (is_zstd(start)) {
      bytes = std::make_unique<ZstdDecompressor>(std::move(bytes), context);
    } else {
      break;
    }
  }
  return bytes;
}

Bytes with_window_charged(Bytes member, std::string_view packed, ReadContext& context) {
  const auto charged = [&](std::string_view method, std::uint64_t window) {
    return std::make_unique<ChargedWindow>(std::move(member), method, window, context);
  };
  if (packed.starts_with(kXzMagic)) return charged("xz", xz_dictionary(packed));
  if (is_bzip2(packed)) return charged("bzip2", kBzip2Window);
  if (ZSTD_frameHeader header{}; ZSTD_getFrameHeader(&header, packed.data(), packed.size()) == 0) {
    return charged("zstd", zstd_window(header));
  }
  // A version, the length of the properties, and those: one byte and the dictionary's size.
  if (std::uint32_t dictionary = 0; packed.size() >= 9 && packed.substr(2, 2) == "\5\0"sv) {
    std::memcpy(&dictionary, &packed[5], sizeof dictionary);
    return charged("LZMA", dictionary);
  }
  return member;
}

std::string_view without_compression_suffix(std::string_view name) {
  for (const std::string_view suffix : {".gz", ".bz2", ".xz", ".zst", ".zstd", ".bgz"}) {
    if (name.ends_with(suffix)) return name.substr(0, name.size() - suffix.size());
  }
  return name;
}

}  // namespace matchstream
