// Walks the lists of a frontier on all threads, with the outcome of a walk on one.
//
// Fetching a list costs two cache misses, and most of its arcs lead nowhere new. So the threads fetch and sift, which
// changes nothing, and the calling thread then acts on what is left, in order.
#pragma once

#include <algorithm>
#include <array>
#include <memory>
#include <span>

#include "solve/adjacency.hpp"

namespace matchstream {

class ArcWalk {
 public:
  ArcWalk(const Adjacency& graph, SolveContext& context)
      : graph_(&graph),
        context_(&context),
        piece_vertices_(std::clamp<std::uint64_t>(kPieceArcs * graph.vertices() / (4 * graph.edges() + 1), 1, 256)) {}

  /// The next vertices to walk of a queue's `waiting` ones, which it may reorder within a level of the search.
  std::span<const Vertex> take(std::span<Vertex> waiting) {
    if (level_left_ == 0 || level_left_ > waiting.size()) {
      level_left_ = waiting.size();
      graph_->arrange(waiting);
    }
    const std::size_t count = std::min(level_left_, stride());
    level_left_ -= count;
    return waiting.first(count);
  }
  /// The most vertices that one call takes.
  [[nodiscard]] std::size_t stride() const { return kPieces * piece_vertices_; }

  /// Calls `visit(u, v)` for the arcs out of `frontier`, or at least for those with `wanted(v)`. That may be asked on
  /// any thread, and well before its visit. `prefetch(v)` comes shortly before a visit.
  template <class Wanted, class Prefetch, class Visit>
  void operator()(std::span<const Vertex> frontier, const Wanted& wanted, const Prefetch& prefetch,
                  const Visit& visit) {
    const std::size_t count = (frontier.size() + piece_vertices_ - 1) / piece_vertices_;
    const auto sift_piece = [&](std::size_t i, unsigned) {
      Piece& piece = pieces_[i];
      piece.unsifted =
          frontier.subspan(i * piece_vertices_, std::min(piece_vertices_, frontier.size() - i * piece_vertices_));
      piece.arcs_done = 0;
      sift(piece, wanted);
    };
    if (count < kFewestShared) {
      for (std::size_t i = 0; i < count; ++i) sift_piece(i, 0);
    } else {
      context_->team.for_each(count, std::ref(sift_piece));
    }
    for (Piece& piece : std::span(pieces_.get(), count)) {
      for (;; sift(piece, wanted)) {
        const std::size_t arcs = piece.count;
        for (std::size_t i = 0; i < std::min(kAhead, arcs); ++i) prefetch(piece.arcs[i].to);
        for (std::size_t i = 0; i < arcs; ++i) {
          if (i + kAhead < arcs) prefetch(piece.arcs[i + kAhead].to);
          visit(piece.arcs[i].neighbour, piece.arcs[i].to);
        }
        context_->poll(arcs + 16);
        if (piece.unsifted.empty()) break;
      }
    }
  }

 private:
  static constexpr std::size_t kPieces = 16;
  static constexpr std::size_t kFewestShared = 4;
  static constexpr std::size_t kPieceArcs = 2048;
  static constexpr std::size_t kAhead = 24;

  struct Piece {
    std::array<Arc, kPieceArcs> arcs;
    std::size_t count;
    std::span<const Vertex> unsifted;  // What found no room waits for the calling thread.
    std::size_t arcs_done;             // Of the first of those.
  };

  template <class Wanted>
  void sift(Piece& piece, const Wanted& wanted) const {
    std::span vertices = piece.unsifted;
    std::size_t count = 0;
    std::size_t done = piece.arcs_done;
    for (graph_->prefetch_first(vertices); !vertices.empty(); vertices = vertices.subspan(1), done = 0) {
      graph_->prefetch(vertices);
      const Vertex u = vertices[0];
      const std::span rest = (*graph_)[u].subspan(done);
      const std::size_t room = kPieceArcs - count;
      for (const Vertex v : rest.first(std::min(rest.size(), room))) {
        piece.arcs[count] = {v, u};
        count += wanted(v);
      }
      done += room;
      if (rest.size() > room) break;
    }
    piece.count = count;
    piece.unsifted = vertices;
    piece.arcs_done = done;
  }

  const Adjacency* graph_;
  SolveContext* context_;
  std::size_t piece_vertices_;
  std::size_t level_left_ = 0;
  std::unique_ptr<Piece[]> pieces_ = std::make_unique_for_overwrite<Piece[]>(kPieces);
};

}  // namespace matchstream
