// No pass depends on the order of the edges, so threads and ranks share it, and merge what they found.
#include <algorithm>
#include <array>
#include <atomic>
#include <mutex>
#include <numeric>
#include <vector>

#include "common/seek/near_order.hpp"
#include "engine/pricer.hpp"
#include "matchstream/error.hpp"

namespace matchstream::engine {
namespace {

constexpr const char* kTooManyEdges = "the stream has more edges than its header says; convert it again";

Int128 capped_sum(Int128 a, Int128 b) { return std::min(a + b, kLargestTotal); }

/// Gives every rank the `own` edges of all.
std::span<WeightedEdge> gathered(std::span<WeightedEdge> room, std::size_t own, Peers& peers) {
  std::vector<std::size_t> starts(peers.size() + 1);
  starts[peers.rank() + 1] = own;
  peers.merge(std::span(starts), std::plus<>());
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  if (starts.back() > room.size()) throw InputError(kTooManyEdges);
  std::shift_right(room.data(), room.data() + starts[peers.rank() + 1], starts[peers.rank()]);
  for (unsigned rank = 0; rank < peers.size(); ++rank) {
    peers.broadcast(std::as_writable_bytes(room.subspan(starts[rank], starts[rank + 1] - starts[rank])), rank);
  }
  return room.first(starts.back());
}

class StreamPricer final : public Pricer {
 public:
  explicit StreamPricer(MatchRun& run) : run_(run) {}

  Task find_violated(const Master& master, const WeightedAdjacency& kept, Violations& found, bool& complete) override {
    std::mutex mutex;
    const auto post = [&](const EdgeBlock& slice, Mail<EdgeSlots::WeightedOffer>& mail) {
      std::array<std::uint32_t, kSliceEdges> ranks;
      const Int128 surplus = master.appraise(slice, kept, ranks.data());
      for (std::size_t i = 0; i < slice.size(); ++i) {
        if (ranks[i] == 0) continue;
        mail.to_first({slice.u[i], slice.v[i], ranks[i], slice.weight[i]});
        mail.to_second({slice.v[i], slice.u[i], ranks[i], slice.weight[i]});
      }
      if (surplus == 0) return;
      const std::scoped_lock lock(mutex);
      found.surplus = capped_sum(found.surplus, surplus);
    };
    Task pass = found.edges.scan<EdgeSlots::WeightedOffer>(run_, post, complete);
    co_await pass;
    run_.peers().merge(std::span(&found.surplus, 1), capped_sum);
  }

  Task read_all(const Gains& gains, std::span<WeightedEdge>& room, bool& complete) override {
    std::atomic<std::size_t> size = 0;
    const auto visit = [&](const EdgeBlock& block) {
      const std::size_t count =
          std::ranges::count_if(block.weight, [&](double weight) { return gains.can_use(weight); });
      std::size_t next = size.fetch_add(count);
      if (next + count > room.size()) throw InputError(kTooManyEdges);
      for (std::size_t i = 0; i < block.size(); ++i) {
        if (count == block.size() || gains.can_use(block.weight[i]))
          room[next++] = {block.u[i], block.v[i], block.weight[i]};
      }
    };
    complete = co_await run_.scan(visit, {.weights = true, .parallel = true});
    room = gathered(room, size, run_.peers());
  }

  Task write_all(ListsOnScratch& all, bool& complete) override {
    const Subgraph whole{.vertices = run_.graph().vertices,
                         .left_vertices = run_.graph().left_vertices,
                         .weighted = true,
                         .any_sign = run_.problem.seeks_count(),
                         .edges_of = [](const EdgeBlock& slice, Sieve&) { return slice; }};
    NearOrder near;
    Task ordering = near.find(run_, whole);
    co_await ordering;
    if (near.vertices.empty()) co_return;
    Task writing = all.lists.emplace(run_).write(whole, near.edges, near.places(run_.memory()), complete);
    co_await writing;
    all.order = std::move(near.vertices);
  }

 private:
  MatchRun& run_;
};

}  // namespace

std::unique_ptr<Pricer> make_stream_pricer(MatchRun& run) { return std::make_unique<StreamPricer>(run); }

}  // namespace matchstream::engine
