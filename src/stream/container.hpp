// Lays segments out in a file, and closes it with the index and the header.
#pragma once

#include <cstdint>
#include <span>

#include "core/file.hpp"
#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"
#include "stream/layout.hpp"

namespace matchstream {

class ContainerWriter {
 public:
  ContainerWriter(const File& out, Account& memory) : out_(&out), memory_(&memory) {}

  void append(SegmentKind kind, std::span<const std::byte> segment, std::size_t items);
  /// Fills in the header's page counts, checksums and, unless it is set, graph id. Returns the file's size.
  std::uint64_t finish(StreamHeader& header);

 private:
  void write(std::span<const std::byte> bytes);

  const File* out_;
  Account* memory_;
  StreamIndex index_;
  std::array<Charge, kSegmentKinds> index_charges_;
  std::uint64_t end_ = sizeof(StreamHeader);
};

std::uint64_t header_checksum(const StreamHeader& header);
std::uint64_t index_checksum(const StreamIndex& index);
GraphInfo describe(const StreamHeader& header, std::uint64_t file_bytes);

}  // namespace matchstream
