// `matchstream-mpi`: the `match` and `verify` commands, with each rank scanning its share of the edges.
#include <fmt/core.h>
#include <mpi.h>

#include <chrono>
#include <thread>

#include "commands.hpp"
#include "shards.hpp"

namespace matchstream::mpi {
namespace {

/// The ranks meet on a communicator of their own, whatever else they were in the middle of.
bool all_ranks_failed(MPI_Comm failures) {
  MPI_Request meeting = MPI_REQUEST_NULL;
  MPI_Ibarrier(failures, &meeting);
  int met = 0;
  for (int waited_ms = 0; met == 0 && waited_ms < 500; ++waited_ms) {
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&meeting, &met, MPI_STATUS_IGNORE);
  }
  return met != 0;
}

/// Inside a catch block. An error that all ranks share is printed once; any other ends the job from here.
[[noreturn]] void fail(const Peers& peers, MPI_Comm failures) {
  if (all_ranks_failed(failures) && peers.rank() != 0) {
    std::this_thread::sleep_for(std::chrono::seconds(2));  // Rank 0 ends the job before this does.
  }
  const auto status = static_cast<int>(cli::report_failure(fmt::format("matchstream-mpi: rank {}", peers.rank())));
  MPI_Abort(MPI_COMM_WORLD, status);
  std::_Exit(status);
}

/// Runs `work` on this rank's part, and adds up the ranks' costs.
template <class Work>
auto on_all_ranks(const Input& input, MpiPeers& peers, MPI_Comm failures, const Work& work) {
  try {
    auto result = work(open_part(input, peers));
    const auto ranks = peers.gather(RankCosts{result.bytes_read, peers.bytes_sent(), peak_rss_bytes()});
    result.bytes_read = 0;
    for (const RankCosts& rank : ranks) {
      result.bytes_read += rank.bytes_read;
      result.peak_rss_bytes = std::max(result.peak_rss_bytes, rank.peak_rss_bytes);
    }
    return cli::Answer<decltype(result)>{result, ranks, peers.rank() == 0};
  } catch (...) {
    fail(peers, failures);
  }
}

int run(int argc, const char* const* argv) {
  MpiPeers peers;
  MPI_Comm failures = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &failures);
  const auto match_runner = [&](const Input& input, const MatchOptions& options) {
    return on_all_ranks(input, peers, failures, [&](const RankPart& part) { return match_part(input, options, part); });
  };
  const auto verify_runner = [&](const Input& input, const std::filesystem::path& pairs, const VerifyOptions& options) {
    return on_all_ranks(input, peers, failures,
                        [&](const RankPart& part) { return verify_part(input, pairs, options, part); });
  };

  cli::Program program{"matchstream-mpi",
                       "maximum matchings on a cluster; start it with mpirun",
                       {cli::match_command(match_runner), cli::verify_command(verify_runner)},
                       peers.rank() != 0};
  program.commands[0].examples = {"match graph.mes --memory 8G -o pairs.tsv", "match 'graph.{rank}.mes' --weighted"};
  program.commands[1].examples = {"verify graph.mes pairs.tsv --certificate proof.txt"};
  for (cli::Command& command : program.commands) {
    command.arguments[0].help = "A .mes stream that all ranks can read, or its shards; {rank} stands for the rank";
  }
  const int status = cli::run_program(program, argc, argv);
  peers.close();
  return status;
}

}  // namespace
}  // namespace matchstream::mpi

int main(int argc, char** argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_SERIALIZED, &provided);  // Scan threads take turns to claim blocks.
  const int status = matchstream::mpi::run(argc, argv);
  MPI_Finalize();
  return status;
}
