#include "run/checkpoint.hpp"

#include <fmt/core.h>

#include <array>
#include <cmath>

#include "core/bit_set.hpp"
#include "core/checksum.hpp"
#include "core/output_file.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::array<char, 8> kMagic{'\x89', 'M', 'E', 'C', '\r', '\n', '\x1a', '\n'};
constexpr std::size_t kChunkEdges = 4096;

struct Header {
  std::array<char, 8> magic = kMagic;
  std::uint64_t version = 1;
  std::uint64_t graph_id = 0;
  std::array<char, 32> algorithm{};
  std::uint64_t passes = 0;
  std::uint64_t history = 0;
};

/// Each chunk is this, then its edges, then the checksum of the file so far.
struct ChunkHeader {
  enum Kind : std::uint32_t { kEnd, kPairs, kKept };
  std::uint32_t kind = kEnd;
  std::uint32_t edges = 0;
};
static_assert(sizeof(Header) == 72 && sizeof(PassRecord) == 24 && sizeof(WeightedEdge) == 16);

Header header_for(const StreamFile& stream, std::string_view algorithm) {
  Header header{.graph_id = stream.header().graph_id};
  algorithm.copy(header.algorithm.data(), header.algorithm.size());
  return header;
}

class SealedWriter {
 public:
  explicit SealedWriter(const File& file) : file_(&file) {}

  void put(std::span<const std::byte> bytes) {
    file_->write(bytes);
    sum_ = checksum(bytes, sum_);
  }
  void seal() const { file_->write(bytes_of(sum_)); }
  void put_chunk(ChunkHeader::Kind kind, std::vector<WeightedEdge>& edges) {
    put(bytes_of(ChunkHeader{kind, static_cast<std::uint32_t>(edges.size())}));
    put(std::as_bytes(std::span(edges)));
    seal();
    edges.clear();
  }

 private:
  const File* file_;
  std::uint64_t sum_ = 0;
};

class SealedReader {
 public:
  explicit SealedReader(const std::filesystem::path& path) : file_(File::open(path)), size_(file_.size()) {}

  void expect(bool holds, std::string_view otherwise = "is damaged") const {
    if (holds) return;
    throw InputError(
        fmt::format("{} {}; name another `checkpoint`, or delete it to start over", file_.name(), otherwise));
  }
  [[nodiscard]] std::uint64_t left() const { return size_ - offset_; }

  void take(std::span<std::byte> bytes) {
    read(bytes);
    sum_ = checksum(bytes, sum_);
  }
  void check_seal() {
    std::uint64_t sealed = 0;
    read(writable_bytes_of(sealed));
    expect(sealed == sum_);
  }

 private:
  void read(std::span<std::byte> bytes) {
    expect(bytes.size() <= left(), "is cut short, or is not a checkpoint");
    file_.read_at(offset_, bytes);
    offset_ += bytes.size();
  }

  File file_;
  std::uint64_t size_;
  std::uint64_t offset_ = 0;
  std::uint64_t sum_ = 0;
};

}  // namespace

bool Checkpoint::exists() const {
  std::error_code ignored;
  return std::filesystem::is_regular_file(path_, ignored) && std::filesystem::file_size(path_, ignored) > 0;
}

bool Checkpoint::is_of_this_graph() const {
  Header header;
  SealedReader(path_).take(writable_bytes_of(header));
  return header.graph_id == stream_->header().graph_id;
}

void Checkpoint::save(const SavedProgress& progress, const ListEdges& list) const {
  OutputFile output(path_, true);
  SealedWriter out(output.file());
  Header header = header_for(*stream_, algorithm_);
  header.passes = progress.passes;
  header.history = progress.history.size();
  out.put(bytes_of(header));
  out.put(std::as_bytes(std::span(progress.history)));
  out.seal();

  std::vector<WeightedEdge> pairs;
  std::vector<WeightedEdge> kept;
  const auto into = [&](ChunkHeader::Kind kind, std::vector<WeightedEdge>& chunk) {
    return [&out, &chunk, kind](const WeightedEdge& edge) {
      chunk.push_back({std::min(edge.u, edge.v), std::max(edge.u, edge.v), edge.weight});
      if (chunk.size() == kChunkEdges) out.put_chunk(kind, chunk);
    };
  };
  list(into(ChunkHeader::kPairs, pairs), into(ChunkHeader::kKept, kept));
  out.put_chunk(ChunkHeader::kPairs, pairs);
  out.put_chunk(ChunkHeader::kKept, kept);
  out.put_chunk(ChunkHeader::kEnd, kept);
  output.commit();
}

SavedProgress Checkpoint::load(EdgeSpool& pairs, EdgeSpool& kept, const Capacities& capacities, Account& memory) const {
  SealedReader in(path_);
  const Header wanted = header_for(*stream_, algorithm_);
  Header header;
  in.take(writable_bytes_of(header));
  in.expect(header.magic == kMagic, "is not a checkpoint");
  in.expect(header.version == wanted.version, "needs a newer matchstream, or is damaged");
  in.expect(header.history <= in.left() / sizeof(PassRecord));
  SavedProgress progress{header.passes, std::vector<PassRecord>(header.history)};
  in.take(std::as_writable_bytes(std::span(progress.history)));
  in.check_seal();
  in.expect(header.graph_id == wanted.graph_id, "is a checkpoint of another graph");
  in.expect(header.algorithm == wanted.algorithm, "is a checkpoint of another algorithm or goal");

  const std::uint64_t vertices = stream_->info().vertices;
  BitSet full(memory, vertices);
  Array<std::uint32_t> loads(memory, capacities.are_default() ? 0 : vertices);
  std::vector<WeightedEdge> edges;
  for (ChunkHeader chunk{ChunkHeader::kPairs}; chunk.kind != ChunkHeader::kEnd;) {
    in.take(writable_bytes_of(chunk));
    in.expect(chunk.kind <= ChunkHeader::kKept && chunk.edges <= kChunkEdges);
    edges.resize(chunk.edges);
    in.take(std::as_writable_bytes(std::span(edges)));
    in.check_seal();
    for (const WeightedEdge& edge : edges) {
      in.expect(edge.u < edge.v && edge.v < vertices && std::isfinite(edge.weight));
      (chunk.kind == ChunkHeader::kPairs ? pairs : kept).add(edge);
      if (chunk.kind != ChunkHeader::kPairs) continue;
      for (const Vertex end : {edge.u, edge.v}) {
        in.expect(!full[end] && capacities[end] != 0,
                  loads.empty() ? "is damaged" : "is a checkpoint of larger capacities");
        full.assign(end, loads.empty() || ++loads[end] == capacities[end]);
      }
    }
  }
  in.expect(in.left() == 0);
  return progress;
}

}  // namespace matchstream
