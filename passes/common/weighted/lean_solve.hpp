// A nearly heaviest matching of the candidates, and nearly optimal prices: an auction, rounding, and short repairs.
#pragma once

#include <cstdint>

#include "common/weighted/candidates.hpp"
#include "solve/weighted/auction.hpp"

namespace matchstream {

/// The most that `lean_solve` holds at once, with the floors that it was given.
inline constexpr std::uint64_t kLeanSolveBytesPerVertex =
    Auction<Candidates>::kBytesPerVertex + sizeof(Candidates::Price);

/// The auction's increment shrinks from the first down to a fraction of the mean price.
struct Bidding {
  Candidates::Price first_increment;
  double last_fraction;
  unsigned last_turns = 8;
  bool wants_auctioned = false;
  double bonuses = 0;  ///< What the prices add up to for the bonus alone, which that mean leaves out.
};

struct LeanSolution {
  Array<Candidates::Price> prices;     ///< None is below its floor.
  Array<Candidates::Price> auctioned;  ///< If asked for: those that suit the candidates alone. They take 4 bytes more.
  Array<Vertex> mates;
  double gain = 0;  ///< Of those.
};

/// Starts from `old` prices, or from none.
LeanSolution lean_solve(const Candidates& candidates, const GraphInfo& graph, std::span<const Candidates::Price> old,
                        Array<Candidates::Price> floors, Bidding bidding, SolveContext& context);

/// After a whole pass: raises a solution's prices until they cover the graph.
Array<Candidates::Price> covering_prices(const Candidates& candidates, std::span<const Candidates::Price> prices,
                                         SolveContext& context);

}  // namespace matchstream
