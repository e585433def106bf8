#include "stream/stream_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/checksum.hpp"
#include "matchstream/error.hpp"
#include "stream/container.hpp"

namespace matchstream {
namespace {

constexpr std::array kSegmentNames{"edge block", "weight block", "label page", "degree page", "lone page"};

bool starts_like_a_stream(const File& file) {
  std::array<char, 8> magic{};
  if (file.size() < magic.size()) return false;
  file.read_at(0, writable_bytes_of(magic));
  return magic == kStreamMagic;
}

bool is_consistent(const StreamHeader& header) {
  const bool exact_count = header.shards == 1 && !header.has(StreamHeader::kUpdates);
  return header.flags <= (header.version < 2 ? StreamHeader::kVersion1Flags : StreamHeader::kAllFlags) &&
         header.order <= static_cast<std::uint32_t>(Order::random) && header.block_edges >= 1 &&
         header.block_edges <= kBlockEdges && header.vertices <= kMaxVertices &&
         header.left_vertices <= (header.has(StreamHeader::kBipartite) ? header.vertices : 0) &&
         (!exact_count || header.edges == header.records) && (header.shards > 1 || header.edges <= header.records) &&
         header.shard < header.shards && std::isfinite(header.max_weight) && header.max_weight >= 0 &&
         (header.has(StreamHeader::kWeighted) ||
          (header.max_weight == 1 && header.has(StreamHeader::kIntegerWeights))) &&
         (!header.has(StreamHeader::kIntegerWeights) || header.max_weight <= 0x1p53) &&
         header.first_label <= INT64_MAX - static_cast<std::int64_t>(std::max<std::uint64_t>(header.vertices, 1) - 1) &&
         (header.label_pages != 0 || !header.has(StreamHeader::kTextLabels));
}

}  // namespace

const GraphInfo& Graph::info() const { return file_->info(); }

bool StreamFile::is_stream(const std::filesystem::path& path) {
  std::error_code ignored;
  if (path == "-" || !std::filesystem::is_regular_file(path, ignored)) return false;
  return path.extension() == ".mes" || starts_like_a_stream(File::open(path));
}

StreamFile::StreamFile(File file) : file_(std::move(file)) {
  read_header();
  info_ = describe(header_, file_.size());
  read_index();
}

void StreamFile::throw_damaged(std::string_view what) const {
  throw InputError(fmt::format("{} is damaged: {}; copy or convert it again", file_.name(), what));
}

void StreamFile::read_header() {
  if (!file_.is_regular() || !starts_like_a_stream(file_)) {
    const bool empty = file_.is_regular() && file_.size() == 0;
    throw InputError(fmt::format("{} is {}; make one with 'matchstream convert'", file_.name(),
                                 empty ? "empty, not a stream" : "not a stream file, or its first bytes are damaged"));
  }
  if (file_.size() < sizeof header_) throw_damaged("it is cut short inside its header");
  file_.read_at(0, writable_bytes_of(header_));
  if (header_.version > kStreamVersion) {
    throw InputError(
        fmt::format("{} has format version {}, and this program reads up to {}: upgrade matchstream, "
                    "or the file is damaged",
                    file_.name(), header_.version, kStreamVersion));
  }
  if (header_.header_checksum != header_checksum(header_)) throw_damaged("its header fails its checksum");
  if (!is_consistent(header_)) throw_damaged("its header contradicts itself");
}

void StreamFile::read_index() {
  std::array<std::uint64_t, kSegmentKinds> counts{header_.blocks(), info_.weighted ? header_.blocks() : 0,
                                                  header_.label_pages, header_.degree_pages};
  std::uint64_t offset = header_.index_offset;
  for (std::size_t kind = 0; kind < kSegmentKinds; ++kind) {
    if (kind == kLonePage && header_.version >= 3)
      counts[kind] = std::max<std::uint64_t>((info_.file_bytes - offset) / sizeof(Segment), 1);
    if (offset > info_.file_bytes || counts[kind] > (info_.file_bytes - offset) / sizeof(Segment)) {
      throw_damaged("it is cut short");
    }
    index_[kind].resize(counts[kind]);
    file_.read_at(offset, std::as_writable_bytes(std::span(index_[kind])));
    offset += counts[kind] * sizeof(Segment);
  }
  if (offset != info_.file_bytes) throw_damaged("it has bytes after its end");
  if (header_.index_checksum != index_checksum(index_)) throw_damaged("its index fails its checksum");

  std::uint64_t bytes = sizeof header_;
  bool sound = true;
  for (std::size_t kind = 0; kind < kSegmentKinds; ++kind) {
    const bool blocks = kind <= kWeightBlock;
    std::uint64_t items = 0;
    for (const Segment& segment : index_[kind]) {
      sound &= segment.bytes <= kMaxSegmentBytes && segment.offset <= header_.index_offset;
      sound &= blocks ? segment.items == std::min<std::uint64_t>(header_.block_edges, header_.records - items)
                      : segment.items <= kBlockEdges;
      items += segment.items;
      bytes += segment.bytes;
    }
    sound &= blocks || kind == kLonePage || index_[kind].empty() || items == header_.vertices;
  }
  if (!sound || bytes != header_.index_offset) throw_damaged("its index contradicts its header");
}

SegmentReader::SegmentReader(const StreamFile& stream)
    : stream_(&stream), buffer_(std::make_unique_for_overwrite<std::byte[]>(kMaxSegmentBytes + kReadSlack)) {}

std::span<const std::byte> SegmentReader::read(SegmentKind kind, std::size_t number) {
  const Segment& segment = stream_->segments(kind)[number];
  const std::span bytes(buffer_.get(), segment.bytes);
  stream_->file().read_at(segment.offset, bytes);
  bytes_read_ += bytes.size();
  if (checksum(bytes) != segment.checksum) {
    stream_->throw_damaged(fmt::format("{} {} at byte {} fails its checksum (or the file changed during the run)",
                                       kSegmentNames[kind], number, segment.offset));
  }
  return bytes;
}

template <class Decode>
std::size_t SegmentReader::decode(SegmentKind kind, std::size_t number, Decode with) {
  const std::size_t count = stream_->segments(kind)[number].items;
  try {
    with(read(kind, number), count);
  } catch (const MalformedSegment&) {
    stream_->throw_damaged(fmt::format("{} {} is malformed", kSegmentNames[kind], number));
  }
  return count;
}

std::size_t SegmentReader::edges(std::size_t block, Vertex* u, Vertex* v, std::uint8_t* deleted) {
  return decode(kEdgeBlock, block, [&](auto bytes, std::size_t count) {
    const GraphInfo& graph = stream_->info();
    decoder_.edges(bytes, count, graph.vertices, u, v, graph.updates ? deleted : nullptr);
    if (!graph.bipartite) return;
    // Bounds rest on the two sides, so an edge within one must never reach an algorithm.
    const auto left = static_cast<Vertex>(graph.left_vertices);
    unsigned within_a_side = 0;
    for (std::size_t i = 0; i < count; ++i) within_a_side |= unsigned{u[i] >= left} | unsigned{v[i] < left};
    if (within_a_side != 0) throw MalformedSegment();
  });
}

std::size_t SegmentReader::weights(std::size_t block, double* weights) {
  return decode(kWeightBlock, block, [&](auto bytes, std::size_t count) {
    decoder_.weights(bytes, count, weights);
    const double heaviest = stream_->info().max_weight;
    const double lightest = stream_->info().integer_weights ? -0x1p53 : std::numeric_limits<double>::lowest();
    unsigned outside = 0;
    for (std::size_t i = 0; i < count; ++i) outside |= unsigned{!(weights[i] <= heaviest)} | (weights[i] < lightest);
    if (outside != 0) throw MalformedSegment();
  });
}

std::size_t SegmentReader::degrees(std::size_t page, std::uint32_t* degrees) {
  return decode(kDegreePage, page, [&](auto bytes, std::size_t count) { decoder_.degrees(bytes, count, degrees); });
}

std::size_t SegmentReader::integer_labels(std::size_t page, std::int64_t* labels, SegmentKind kind) {
  return decode(kind, page, [&](auto bytes, std::size_t count) { decoder_.integer_labels(bytes, count, labels); });
}

std::size_t SegmentReader::text_labels(std::size_t page, std::uint32_t* lengths, std::string_view& text) {
  return decode(kLabelPage, page,
                [&](auto bytes, std::size_t count) { text = decoder_.text_labels(bytes, count, lengths); });
}

}  // namespace matchstream
