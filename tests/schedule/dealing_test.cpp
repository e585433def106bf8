// The team, the dealer, the sieve and the claims, each against the plain loop that it stands for.
#include <gmock/gmock.h>

#include <numeric>
#include <set>

#include "core/random.hpp"
#include "schedule/block_claims.hpp"
#include "schedule/metered_scanner.hpp"
#include "schedule/sieve.hpp"
#include "schedule/stream_source.hpp"
#include "solve/adjacency.hpp"
#include "support/graphs.hpp"

namespace matchstream::testing {
namespace {

TEST(Team, DoesEachPieceOnceAndPassesOnAnError) {
  Team team(4);
  for (std::size_t pieces = 0; pieces < 300; ++pieces) {
    std::vector<int> done(pieces);
    std::array<std::atomic<int>, 3> busy{};
    const auto job = [&](std::size_t piece, unsigned worker) {
      done[piece] += ++busy.at(worker);
      --busy.at(worker);
    };
    team.for_each(pieces, job, 3);
    ASSERT_EQ(done, std::vector<int>(pieces, 1));
    const auto fail = [&](std::size_t piece, unsigned) {
      if (piece == pieces / 2) throw InputError("half-way");
    };
    ASSERT_THROW(team.for_each(pieces + 1, fail), InputError);
  }
}

using Lists = std::vector<std::vector<Vertex>>;

struct Dealt {
  Lists lists;
  unsigned hands;
  std::uint64_t peak_bytes;
};

Dealt deal_both_ends(const Graph& stream, unsigned threads, std::uint64_t room, bool ordered) {
  Workspace workspace({.memory = 1024 * kMiB, .threads = threads});
  StreamSource source(stream.file(), workspace);
  Scheduler scheduler(source, workspace);
  MeteredScanner scanner(scheduler, "test", room);
  Lists lists(stream.info().vertices);
  Dealer<Arc> dealer(scanner.memory(), scanner.shape(64 * kMiB), [&](std::span<const Arc> arcs) {
    for (const Arc& arc : arcs) lists[arc.to].push_back(arc.neighbour);
  });
  const auto post = [](const EdgeBlock& edges, Mail<Arc>& mail) {
    for (std::size_t i = 0; i < edges.size(); ++i) {
      mail.to_first({edges.u[i], edges.v[i]});
      mail.to_second({edges.v[i], edges.u[i]}, edges.u[i] % 3 != 0);
    }
  };
  bool complete = false;
  scheduler.run(scanner.deal(dealer, post, complete, {.ordered = ordered}));
  EXPECT_TRUE(complete);
  EXPECT_EQ(scanner.passes(), 1);
  return {lists, dealer.hands(), scanner.costs().algorithm_bytes};
}

Lists sorted_lists(Lists lists) {
  for (auto& list : lists) std::ranges::sort(list);
  return lists;
}

TEST(Dealer, DeliversEachMessageOnceWithinAnyBudget) {
  for (const Order order : {Order::input, Order::sorted}) {
    TestGraph graph = random_graph(1, 700, 60'000);
    if (order == Order::sorted) std::ranges::sort(graph.edges, {}, [](auto edge) { return Edge{edge.u, edge.v}; });
    Lists expected(graph.vertices);
    for (const WeightedEdge& edge : graph.edges) {
      expected[edge.u].push_back(edge.v);
      if (edge.u % 3 != 0) expected[edge.v].push_back(edge.u);
    }
    const Graph stream = stream_of(graph, order, 1500);
    const Lists undealt = deal_both_ends(stream, 1, 0, true).lists;
    std::set<unsigned> hands;
    for (const std::uint64_t room : {0, 80'000, 160'000, 400'000, 4'000'000}) {
      const Dealt in_any_order = deal_both_ends(stream, 4, room, false);
      EXPECT_TRUE(sorted_lists(in_any_order.lists) == sorted_lists(expected)) << room;
      EXPECT_LE(in_any_order.peak_bytes, room);
      EXPECT_TRUE(deal_both_ends(stream, 4, room, true).lists == undealt) << room;
      hands.insert(in_any_order.hands);
    }
    EXPECT_THAT(hands, ::testing::ElementsAre(0, 1, 2, 4));
  }
}

std::vector<Edge> edges_in(const EdgeBlock& block) {
  std::vector<Edge> edges;
  edges.reserve(block.size());
  for (std::size_t i = 0; i < block.size(); ++i) edges.push_back({block.u[i], block.v[i]});
  return edges;
}

TEST(Sieve, AgreesWithAPlainFilterWithAndWithoutVectors) {
  constexpr Vertex kVertices = 100'000;
  Account memory("test", UINT64_MAX);
  for (std::uint64_t seed = 0; seed < 200; ++seed) {
    Random random(seed);
    std::vector<Vertex> u(seed % 4 == 0 ? kSliceEdges : random.below(kSliceEdges));
    std::vector<Vertex> v(u.size());
    std::vector<std::uint32_t> starts;
    BitSet set(memory, kVertices);
    for (std::size_t i = 0; i < u.size(); ++i) {
      u[i] = i > 0 && random.below(1 + seed % 40) != 0 ? u[i - 1] : random.below(kVertices);
      v[i] = random.below(kVertices);
      if (i == 0 || u[i] != u[i - 1]) starts.push_back(i);
      if (random.below(seed % 2 == 0 ? 2 : 20) == 0) set.set(random.below(2) == 0 ? u[i] : v[i]);
    }
    starts.push_back(u.size());
    const EdgeBlock block{.u = u, .v = v};
    const auto those_with = [&](const auto& property) {
      std::vector<Edge> edges = edges_in(block);
      std::erase_if(edges, [&](Edge edge) { return !property(edge); });
      return edges;
    };
    const RoughSet rough(set, memory);
    const std::uint32_t share = seed % 3 * (1U << 29);
    const auto needed = those_with([&](Edge e) { return set[e.u] || set[e.v] || edge_luck(e.u, e.v, 7) < share; });
    const auto rough_result = edges_in(Sieve(true).either_end_or_lucky(block, rough, share, 7));
    ASSERT_TRUE(std::ranges::all_of(needed, [&](Edge edge) { return std::ranges::count(rough_result, edge) != 0; }));
    ASSERT_LE(rough_result.size(), needed.size() + u.size() / 4) << seed;
    for (const bool portable : {false, true}) {
      Sieve sieve(portable);
      ASSERT_EQ(edges_in(sieve.both_ends(block, set)), those_with([&](Edge e) { return set[e.u] && set[e.v]; }));
      ASSERT_EQ(edges_in(sieve.both_ends(block, set, false)),
                those_with([&](Edge e) { return !set[e.u] && !set[e.v]; }));
      ASSERT_EQ(edges_in(sieve.either_end_or_lucky(block, rough, share, 7)), rough_result);
      ASSERT_TRUE(std::ranges::equal(sieve.rows(block), starts)) << seed;
    }
  }
}

/// One of three ranks in this thread.
struct TicketPeers final : Peers {
  TicketPeers(unsigned given_rank, std::uint64_t& counter) : number(given_rank), tickets(&counter) {}
  [[nodiscard]] unsigned rank() const override { return number; }
  [[nodiscard]] unsigned size() const override { return 3; }
  std::uint64_t take_ticket() override { return (*tickets)++; }

  unsigned number;
  std::uint64_t* tickets;
};

TEST(BlockClaims, CoverEachBlockOnceAndSpareTheSlowRank) {
  for (const std::uint64_t blocks : {0, 2, 47, 48, 49, 5000}) {
    std::uint64_t tickets = 0;
    std::array peers{TicketPeers(0, tickets), TicketPeers(1, tickets), TicketPeers(2, tickets)};
    std::array claims{BlockClaims(blocks, peers.data()), BlockClaims(blocks, &peers[1]),
                      BlockClaims(blocks, &peers[2])};
    std::vector<int> claimed(blocks);
    std::uint64_t by_slow_rank = 0;
    for (unsigned step = 0; !std::ranges::all_of(claims, &BlockClaims::exhausted); ++step) {
      const unsigned rank = step % 9 == 0 ? 0 : 1 + step % 2;
      if (const auto claim = claims.at(rank).next()) {
        ++claimed.at(claim->block);
        by_slow_rank += rank == 0;
      }
    }
    EXPECT_EQ(claimed, std::vector<int>(blocks, 1));
    EXPECT_LE(by_slow_rank, blocks / 8 + 16);
  }
}

}  // namespace
}  // namespace matchstream::testing
