// Works in rounds, so that many cache misses overlap: a round matches some vertices, and then withdraws them from
// their neighbours' options. Leaves go first. Without one it guesses, starting with the vertices of two options.
#include "solve/karp_sipser.hpp"

#include <vector>

#include "solve/arc_walk.hpp"

namespace matchstream {
namespace {

class KarpSipser {
 public:
  KarpSipser(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context)
      : graph_(graph),
        mate_(mate),
        context_(context),
        walk_(graph, context),
        options_(context.memory, mate.size()),
        leaves_(context.memory, mate.size() + 1),
        pinched_(context.memory, mate.size() + 1),
        matched_(context.memory, mate.size()) {}

  std::uint64_t run(BitSet* settled) {
    count_options();
    if (pairs_ != 0) settled = nullptr;
    while (true) {
      while (leaves_taken_ < leaves_found_) match_leaves(settled);
      settled = nullptr;
      if (!guess()) return pairs_;
    }
  }

 private:
  /// A free vertex's free neighbours. The sum of their ids names the last one.
  struct Options {
    std::uint32_t count;
    Vertex sum;
  };

  /// Guesses of one round cannot see each other's leaves, so they are a small share of what is left.
  static constexpr std::uint64_t kGuessShare = 2048;
  static constexpr std::size_t kFewestGuesses = 8;
  static constexpr std::size_t kGuessesPerPiece = 128;

  void count_options() {
    const auto mark_matched = [&](Vertex v) {
      if (mate_[v] != kNoVertex) matched_.set(v);
      return mate_[v] < v;
    };
    pairs_ = context_.sum(mate_.size(), mark_matched);
    context_.for_vertices(mate_.size(), [&, all_free = pairs_ == 0](Vertex v) {
      if (matched_[v]) return;
      Options options{};
      if (all_free) {
        options = {static_cast<std::uint32_t>(graph_[v].size()), std::reduce(graph_[v].begin(), graph_[v].end())};
      } else {
        for (const Vertex neighbour : graph_[v]) {
          options.count += !matched_[neighbour];
          options.sum += !matched_[neighbour] * neighbour;
        }
      }
      options_[v] = options;
    });
    for (Vertex v = 0; v < mate_.size(); ++v) {
      if (v % 4096 == 0) context_.poll(4096);
      leaves_[leaves_found_] = v;
      leaves_found_ += options_[v].count == 1;
    }
  }

  bool pair_if_free(Vertex u, Vertex v) {
    if (matched_[u] || matched_[v]) return false;
    matched_.set(u);
    matched_.set(v);
    mate_[u] = v;
    mate_[v] = u;
    ++pairs_;
    return true;
  }

  void match_leaves(BitSet* settled) {
    const std::span round = walk_.take({&leaves_[leaves_taken_], leaves_found_ - leaves_taken_});
    leaves_taken_ += round.size();
    withdrawn_.clear();
    for (std::size_t i = 0; i < round.size(); ++i) {
      if (i + 16 < round.size()) __builtin_prefetch(&options_[round[i + 16]]);
      if (i + 8 < round.size()) {
        __builtin_prefetch(&mate_[round[i + 8]]);
        __builtin_prefetch(mate_.data() + options_[round[i + 8]].sum);
      }
      const auto [count, neighbour] = options_[round[i]];
      if (count == 0 || !pair_if_free(round[i], neighbour)) continue;
      withdrawn_.push_back(neighbour);
      if (settled != nullptr) settled->set(neighbour);
    }
    withdraw();
  }

  /// Returns false if no edge is left.
  bool guess() {
    const std::size_t wanted =
        std::min(std::max((mate_.size() - 2 * pairs_) / kGuessShare, kFewestGuesses), walk_.stride() / 2);
    guessers_.clear();
    while (guessers_.size() < wanted && pinched_count_ > 0) {
      if (const Vertex v = pinched_[--pinched_count_]; !matched_[v]) guessers_.push_back(v);
    }
    for (; guessers_.size() < wanted && next_ < mate_.size(); ++next_) {
      context_.poll();
      if (!matched_[next_] && options_[next_].count != 0) guessers_.push_back(next_);
    }
    if (guessers_.empty()) return false;

    choices_.resize(guessers_.size());
    const auto choose = [&](std::size_t piece, unsigned) {
      const std::size_t end = std::min(guessers_.size(), (piece + 1) * kGuessesPerPiece);
      graph_.prefetch_first({&guessers_[piece * kGuessesPerPiece], guessers_.data() + end});
      for (std::size_t i = piece * kGuessesPerPiece; i < end; ++i) {
        graph_.prefetch({&guessers_[i], end - i}, options_.data());
        choices_[i] = poorest_neighbour(guessers_[i]);
      }
    };
    context_.team.for_each((guessers_.size() + kGuessesPerPiece - 1) / kGuessesPerPiece, std::ref(choose));

    withdrawn_.clear();
    for (std::size_t i = 0; i < guessers_.size(); ++i) {
      const Vertex u = guessers_[i];
      if (choices_[i] == kNoVertex || matched_[u]) continue;
      const Vertex v = matched_[choices_[i]] ? poorest_neighbour(u) : choices_[i];
      if (v == kNoVertex) continue;
      pair_if_free(u, v);
      withdrawn_.push_back(u);
      withdrawn_.push_back(v);
    }
    withdraw();
    return true;
  }

  [[nodiscard]] Vertex poorest_neighbour(Vertex u) const {
    std::uint64_t poorest = UINT64_MAX;
    for (const Vertex v : graph_[u]) {
      const std::uint64_t out_if_matched = -std::uint64_t{matched_[v]};
      poorest = std::min(poorest, std::uint64_t{options_[v].count} << 32 | v | out_if_matched);
    }
    return static_cast<Vertex>(poorest);
  }

  void withdraw() {
    std::size_t leaves = leaves_found_;
    std::size_t pinched = pinched_count_;
    walk_(
        withdrawn_, [&](Vertex v) { return !matched_[v]; },
        [&](Vertex v) __attribute__((always_inline)) { __builtin_prefetch(&options_[v]); },
        [&](Vertex gone, Vertex v) {
          const std::uint32_t left = --options_[v].count;
          options_[v].sum -= gone;
          leaves_[leaves] = v;
          leaves += left == 1;
          pinched_[pinched] = v;
          pinched += left == 2;
        });
    leaves_found_ = leaves;
    pinched_count_ = pinched;
  }

  const Adjacency& graph_;
  std::span<Vertex> mate_;
  SolveContext& context_;
  ArcWalk walk_;
  Array<Options> options_;
  Array<Vertex> leaves_;  // A queue.
  std::size_t leaves_found_ = 0;
  std::size_t leaves_taken_ = 0;
  Array<Vertex> pinched_;  // A stack of those that came down to two options.
  std::size_t pinched_count_ = 0;
  BitSet matched_;
  Vertex next_ = 0;
  std::uint64_t pairs_ = 0;
  // One round's.
  std::vector<Vertex> guessers_;
  std::vector<Vertex> choices_;
  std::vector<Vertex> withdrawn_;
};

}  // namespace

std::uint64_t karp_sipser(const Adjacency& graph, std::span<Vertex> mate, SolveContext& context, BitSet* settled) {
  return KarpSipser(graph, mate, context).run(settled);
}

}  // namespace matchstream
