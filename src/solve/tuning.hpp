// The tuned numbers of the weighted solvers and of the engine that drives them. They decide speed, and never whether a
// result is right. A name that ends in OneIn is a divisor: "one vertex in so many".
#pragma once

#include <cstdint>

namespace matchstream::tuning {

// The bonus.

/// The first is so many times the range of the weights. That suffices unless some augmenting path must be long, and it
/// keeps the gains of most graphs within the lean stage's 30 bits.
inline constexpr long double kFirstBonus = 16;
/// Capacities have no lean stage.
inline constexpr long double kFirstBonusWithCapacities = 1024;
/// A try costs a whole solve, so three of them reach paths of 10^5 edges.
inline constexpr long double kBonusGrowth = 64;
/// An ample bonus leaves the auction 10 bits below a step; or where weights are rounded, 40 bits to their range.
inline constexpr int kAmpleBonusBits = 50;
inline constexpr long double kAmpleBonusFactor = 4096;
/// With so few edges, 128 bits cost less than a second try would.
inline constexpr std::uint64_t kEdgesForWideAtOnce = 1 << 14;

// The restricted graph. A row holds one vertex's new edges; a vertex with many partners has several.

/// More edges a row save no pass on random or geometric graphs.
inline constexpr double kUsualEdgesPerRow = 4.5;
/// With more, a pass is cheap beside a solve of the whole graph.
inline constexpr double kDenseEdgesPerRow = 24;
/// These take 24 MiB, which a small graph may use to save passes.
inline constexpr double kFewEdges = 1 << 20;
/// A pass may replace one kept edge in so many; more would push out those that the next solve needs.
inline constexpr std::uint64_t kNewEdgesOneIn = 3;
/// So much of a row takes violated edges at random, as in Clarkson's algorithm. Where costs are products, the most
/// violated all lead to the few vertices whose prices happen to be too low.
inline constexpr double kRandomFraction = 0.75;
/// If the size comes first, a graph that exceeds the room by no more than this is read whole at once. So is any that is
/// not dense, once a pass finds so many violated edges: random graphs have a few, and geometric ones one for 100
/// vertices.
inline constexpr std::uint64_t kMoreForWholeOneIn = 2;
inline constexpr std::uint64_t kManyViolatedOneIn = 500;
inline constexpr std::uint64_t kManyViolated = 500;
/// A row is kept sorted by insertion.
inline constexpr std::uint64_t kWidestRow = 16;
/// After so many rounds in a row that do not halve the excess, the whole graph is the quicker way.
inline constexpr std::uint64_t kSlowRounds = 2;
inline constexpr std::uint64_t kSlowRoundsIfDense = 4;
inline constexpr std::uint64_t kMostSlowRounds = 16;
/// With so many vertices the first restricted graph is sure to lack some edge. Its last roots would cost most, and be
/// searched again, so they are spared.
inline constexpr std::uint64_t kVerticesToSpareRoots = 1 << 16;
inline constexpr std::uint64_t kSparedRootsOneIn = 2048;
/// A stopped run may take this long to make a matching of what it has: so many seconds, or this fraction of its time.
inline constexpr double kGraceSeconds = 0.3;
inline constexpr double kGraceFraction = 0.1;

/// A whole graph is renumbered from the size at which its rows outgrow the cache, unless a breadth-first search has so
/// many vertices waiting at once: then no numbering keeps neighbours close.
inline constexpr std::uint32_t kVerticesToRenumber = 1 << 16;
inline constexpr std::uint32_t kWidestFrontierOneIn = 16;

// The lean stage.

/// A row of six candidates still takes its offers without a branch, in one cache line.
inline constexpr unsigned kMostCandidates = 6;
/// A round is idle if it leaves more than this fraction of the gap. The first idle round ends the stage if exact solves
/// can follow. If not, it is the run's only hope, and gets more time.
inline constexpr double kIdleGapFraction = 0.67;
inline constexpr double kIdleGapFractionAlone = 0.9;
inline constexpr unsigned kIdleRoundsAlone = 3;
inline constexpr unsigned kMostLeanRounds = 24;
/// Exact solves move the prices in fewer passes if the matching is below this fraction of its bound, or after so many
/// rounds.
inline constexpr double kFarOffFraction = 0.9;
inline constexpr unsigned kLeanRoundsBeforeExact = 3;
/// Prices are at rest once a round lowers their total by less than this fraction; a matching, once it gains less than
/// this one.
inline constexpr double kRestingPriceFraction = 0.03;
inline constexpr double kRestingGainFraction = 0.001;
/// The auction's last increment, as a fraction of the mean price. The exact solver needs it fine, and candidates that
/// are half random are not worth more than rough. Otherwise it is epsilon, within these limits.
inline constexpr double kFineIncrement = 0.002;
inline constexpr double kRoughIncrement = 0.1;
inline constexpr double kLeastIncrement = 0.001;
inline constexpr double kMostIncrement = 0.05;
/// Each phase divides the increment by this. With more, price wars cost more than the phases save.
inline constexpr int kLeanScaling = 4;
/// A phase ends with so few bidders left, or after so many turns. Only the last need be thorough.
inline constexpr std::uint64_t kLeanStragglersOneIn = 16;
inline constexpr std::uint64_t kLastStragglersOneIn = 200;
inline constexpr unsigned kLeanTurns = 2;

// The blossom solver.

/// A root first searches alone for so many steps, which stay in cache and nearly always suffice.
inline constexpr std::uint64_t kStepsPerRoot = 200;
/// Such searches wake a vertex a few times in all, unless they keep running into huge blossoms.
inline constexpr std::uint64_t kWakesPerVertex = 32;
/// The prices are far off, and an auction is quicker, if so many roots need more, or the joint search so many steps.
inline constexpr std::uint64_t kFarRootsOneIn = 16;
inline constexpr std::uint64_t kStepsPerEdge = 20;
/// Cost scaling is worth it sooner, but not on random graphs, which take up to 8.
inline constexpr std::uint64_t kStepsPerEdgeBeforeScaling = 12;
/// Search and auction take turns, each time with so many times the work. From this factor on, the search has no limit.
inline constexpr unsigned kWorkGrowth = 4;
inline constexpr unsigned kMostWork = 256;
/// So few trees are finished at any cost, since an auction would start them over.
inline constexpr std::uint64_t kFewTrees = 16;
inline constexpr std::uint64_t kFewTreesOneIn = 2000;
/// Counting the ties of all vertices would cost as much as a search.
inline constexpr std::uint32_t kTieSampleOneIn = 16;

// The flow solver.

/// As `kLeanScaling`. Global updates end its price wars, so it can take larger steps.
inline constexpr int kFlowScaling = 8;
/// With so few nodes violated, path searches get a try first, at the cost of one phase.
inline constexpr std::uint64_t kViolatedForPathsOneIn = 1000;
/// They take over for good when a phase reopened so few nodes, or when the increment is so small a part of a step that
/// rounding the prices makes up for the rest.
inline constexpr std::uint64_t kSettledNodesOneIn = 8000;
inline constexpr int kFinestIncrementOneIn = 1024;
/// A phase may leave so many nodes hungry. Those with the longest way are left, so more would burden the finer phases.
inline constexpr std::uint64_t kFlowStragglers = 8;
/// Short turns keep one side from a price war that the other could end at once.
inline constexpr unsigned kRoundsPerTurn = 8;
/// A global update tells distances apart to 2^-this increments. Finer buckets are mostly empty.
inline constexpr int kBucketsPerIncrementBits = 1;
/// It leaves the farthest hungry nodes to the next one, since they take most of the search. And it looks no further
/// than so many windows, each of which costs a sweep of the nodes.
inline constexpr std::uint64_t kUnservedOneIn = 10;
inline constexpr unsigned kMostWindows = 64;
/// Shedding reads a node's whole row, so it waits for the end of the round until so much of the row is too many.
inline constexpr std::uint64_t kCrowdedOneIn = 16;
/// The searches that mend a rounded flow may look at every edge so many times, which is about what the flow cost.
inline constexpr std::uint64_t kMendingLooks = 32;

// The dense solver.

/// Shorter lists run out sooner, and longer ones cost more to look through than they save.
inline constexpr std::size_t kShortlistColumns = 56;
/// A shorter row is read as quickly as a list.
inline constexpr std::size_t kColumnsForShortlists = 384;
/// Where even a new list was too short for a search, the row is read whole so many times before the next try.
inline constexpr std::uint8_t kPlainReads = 16;
/// A look at a list takes as long as reading so many cells.
inline constexpr std::uint64_t kCellsPerLook = 128;
/// Random costs are solved within so many reads of the matrix. Others are worth scaling.
inline constexpr std::uint64_t kReadsBeforeScaling = 3;
/// The first increment is so many typical prices. One too small means a price war, so it is raised, up to so many
/// times, while a phase takes more bids than these.
inline constexpr double kFirstDenseIncrement = 4;
inline constexpr unsigned kDenseRaises = 6;
inline constexpr std::size_t kFirstBidsPerRow = 10;
/// A later phase takes about five. Far more mean that some rows compete for too few columns.
inline constexpr std::size_t kBidsPerRow = 64;
/// The last few rows of a phase would take most of its bids.
inline constexpr std::size_t kDenseStragglersOneIn = 500;
/// Path searches take over when so few rows have a better column.
inline constexpr std::size_t kOpenRowsOneIn = 128;
/// A huge cost must not make a huge price, beside which small costs would be lost.
inline constexpr double kMostIncrementsPerBid = 16;

}  // namespace matchstream::tuning
