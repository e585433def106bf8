#include "shards.hpp"

#include <fmt/core.h>

namespace matchstream::mpi {
namespace {

/// Open MPI's libraries and shared-memory segments, and the buffer of a merge.
constexpr std::uint64_t kRuntimeBytes = 16 * kMiB;

std::string own_file(const Input& input, const Peers& peers) {
  if (input.files.size() != 1 && input.files.size() != peers.size()) {
    throw InputError(fmt::format("{} files were given to {} ranks; give one stream, or one shard for each rank",
                                 input.files.size(), peers.size()));
  }
  std::string name = input.files[input.files.size() == 1 ? 0 : peers.rank()].string();
  constexpr std::string_view kPlaceholder = "{rank}";
  for (auto at = name.find(kPlaceholder); at != std::string::npos; at = name.find(kPlaceholder)) {
    name.replace(at, kPlaceholder.size(), std::to_string(peers.rank()));
  }
  return name;
}

void expect_one_whole_graph(const std::vector<StreamHeader>& headers) {
  const StreamHeader& first = headers[0];
  std::vector<std::optional<std::size_t>> holder(headers.size());
  for (std::size_t rank = 0; rank < headers.size(); ++rank) {
    const StreamHeader& header = headers[rank];
    if (header.graph_id != first.graph_id || header.shards != first.shards) {
      throw InputError(
          fmt::format("the file of rank {} belongs to another graph, or another split, than that of rank 0; "
                      "give the shards of one 'matchstream split'",
                      rank));
    }
    if (header.shards == 1) continue;
    if (header.shards != headers.size()) {
      throw InputError(
          fmt::format("the graph has {} shards but the job has {} ranks, so a shard would be missing or "
                      "repeated; start one rank per shard, or split the graph again",
                      header.shards, headers.size()));
    }
    if (const auto other = std::exchange(holder[header.shard], rank)) {
      throw InputError(fmt::format("ranks {} and {} both have shard {}, so another is missing; give each rank its own",
                                   *other, rank, header.shard));
    }
  }
}

}  // namespace

RankPart open_part(const Input& input, MpiPeers& peers) {
  const Graph graph(std::make_shared<StreamFile>(File::open(own_file(input, peers))));
  const StreamFile& stream = graph.file();
  const ReadOptions& reading = input.reading;
  const bool reinterpreted = needs_rewriting(graph.info(), reading) || !reading.columns.empty() ||
                             (graph.info().bipartite ? reading.no_bipartite : reading.bipartite);
  if (graph.info().updates || reinterpreted) {
    throw UsageError(stream.file().name() +
                     " has updates, or was not made with these reading options; convert it first");
  }
  expect_one_whole_graph(peers.gather(stream.header()));
  const bool shared = stream.header().shards == 1;
  return {.peers = &peers, .graph = graph, .sharers = shared ? &peers : nullptr, .reserved_bytes = kRuntimeBytes};
}

}  // namespace matchstream::mpi
