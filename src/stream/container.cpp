#include "stream/container.hpp"

#include <algorithm>

#include "core/checksum.hpp"

namespace matchstream {

void ContainerWriter::write(std::span<const std::byte> bytes) {
  out_->write_at(end_, bytes);
  end_ += bytes.size();
}

void ContainerWriter::append(SegmentKind kind, std::span<const std::byte> segment, std::size_t items) {
  std::vector<Segment>& list = index_[kind];
  if (list.size() == list.capacity()) {
    list.reserve(std::max<std::size_t>(2 * list.size(), 1));
    constexpr std::size_t kUncharged = 1024;  // So that a small index fits in a writer's fixed charge.
    if (list.capacity() > kUncharged) {
      index_charges_[kind] = {};
      index_charges_[kind] = Charge(*memory_, list.capacity() * sizeof(Segment));
    }
  }
  list.push_back(
      {end_, static_cast<std::uint32_t>(segment.size()), static_cast<std::uint32_t>(items), checksum(segment)});
  write(segment);
}

std::uint64_t ContainerWriter::finish(StreamHeader& header) {
  header.label_pages = index_[kLabelPage].size();
  header.degree_pages = index_[kDegreePage].size();
  if (!index_[kLonePage].empty()) header.version = 3;
  if (header.graph_id == 0) {
    // It leaves out the offsets, so the same edges and labels get the same id however they were interleaved.
    // It is the same in all versions, so that a checkpoint fits its input however that is converted.
    StreamHeader plain = header;
    plain.version = 1;
    plain.flags &= StreamHeader::kVersion1Flags;
    std::uint64_t id = checksum(bytes_of(plain).first(offsetof(StreamHeader, degree_pages)));
    for (const SegmentKind kind : {kEdgeBlock, kWeightBlock, kLabelPage}) {
      for (const Segment& segment : index_[kind]) id = checksum(bytes_of(segment.checksum), id);
    }
    header.graph_id = id;
  }
  header.index_offset = end_;
  header.index_checksum = index_checksum(index_);
  header.header_checksum = header_checksum(header);
  for (const std::vector<Segment>& list : index_) write(std::as_bytes(std::span(list)));
  out_->write_at(0, bytes_of(header));
  return end_;
}

std::uint64_t header_checksum(const StreamHeader& header) {
  return checksum(bytes_of(header).first(offsetof(StreamHeader, header_checksum)));
}

std::uint64_t index_checksum(const StreamIndex& index) {
  std::uint64_t chained = 0;
  for (const std::vector<Segment>& list : std::span(index).first(index[kLonePage].empty() ? kLonePage : kSegmentKinds))
    chained = checksum(std::as_bytes(std::span(list)), chained);
  return chained;
}

GraphInfo describe(const StreamHeader& header, std::uint64_t file_bytes) {
  return {.vertices = header.vertices,
          .left_vertices = header.left_vertices,
          .edges = header.edges,
          .records = header.records,
          .order = static_cast<Order>(header.order),
          .bipartite = header.has(StreamHeader::kBipartite),
          .updates = header.has(StreamHeader::kUpdates),
          .weighted = header.has(StreamHeader::kWeighted),
          .integer_weights = header.has(StreamHeader::kIntegerWeights),
          .text_labels = header.has(StreamHeader::kTextLabels),
          .max_weight = header.max_weight,
          .nonpositive_edges = header.nonpositive_edges,
          .file_bytes = file_bytes};
}

}  // namespace matchstream
