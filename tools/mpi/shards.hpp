// Finds this rank's edges: its blocks of a shared stream, or its own shard.
#pragma once

#include "mpi_peers.hpp"
#include "run/part.hpp"

namespace matchstream::mpi {

/// The input is one name, in which "{rank}" stands for the rank, or one name per rank.
/// Throws InputError on every rank unless together they hold each edge of one graph exactly once.
RankPart open_part(const Input& input, MpiPeers& peers);

}  // namespace matchstream::mpi
