#include "cardinality/certified/residual.hpp"

#include "common/cardinality/mates.hpp"

namespace matchstream::certified {

class Residual::Originals {
 public:
  explicit Originals(const Residual& residual) {
    if (!residual.left_) return;
    ids_ = Array<Vertex>(*residual.memory_, residual.graph_.vertices);
    Vertex* next = ids_.data();
    residual.left_->members().for_each([&](Vertex v) { *next++ = v; });
  }

  Vertex operator[](Vertex v) const { return ids_.empty() ? v : ids_[v]; }

 private:
  Array<Vertex> ids_;
};

std::uint64_t Residual::bytes() const {
  if (!left_) return 0;
  const std::uint64_t older_proof = (whole_->vertices - graph_.vertices) * sizeof(Vertex);
  return 2 * RankedBits::bytes_for(whole_->vertices) + settled_pairs_ * sizeof(Edge) + older_proof;
}

Array<Vertex> Residual::shrink(const Peeled& peeled, std::span<const Vertex> mate, Team& team) {
  const RankedBits& staying = peeled.staying;
  SolveContext context(*memory_, team);
  {
    const Originals original(*this);
    Array<Edge> pairs(*memory_, peeled.leaves.count());
    Edge* next = pairs.data();
    peeled.leaves.for_each([&](Vertex leaf) { *next++ = {original[leaf], original[mate[leaf]]}; });
    settled_pairs_ += pairs.size();
    pairs_.push_back(std::make_shared<Array<Edge>>(std::move(pairs)));

    BitSet left(*memory_, whole_->vertices);
    staying.members().for_each([&](Vertex v) { left.set(original[v]); });
    left_ = std::make_shared<RankedBits>(std::move(left), *memory_);
  }
  graph_.left_vertices = graph_.left_vertices < graph_.vertices ? staying.rank(graph_.left_vertices) : staying.count();
  graph_.vertices = staying.count();
  return of_those_staying(mate, staying, context, [&](Vertex v) {
    return v != kNoVertex && staying.members()[v] ? staying.rank(v) : kNoVertex;
  });
}

EdgeBlock Residual::edges_of(const EdgeBlock& slice, Sieve& sieve) const {
  return left_ ? sieve.ranked(slice, *left_) : slice;
}

Array<Vertex> Residual::lift(Array<Vertex> mate, Team& team) const {
  if (!left_) return mate;
  Array<Vertex> lifted = no_mates(whole_->vertices, *memory_, team);
  SolveContext context(*memory_, team);
  const Originals original(*this);
  context.for_vertices(mate.size(), [&](Vertex v) {
    if (mate[v] != kNoVertex) lifted[original[v]] = original[mate[v]];
  });
  for (const auto& pairs : pairs_) {
    context.for_vertices(pairs->size(), [&](std::size_t i) {
      const auto [leaf, settled] = (*pairs)[i];
      lifted[leaf] = settled;
      lifted[settled] = leaf;
    });
  }
  return lifted;
}

void Residual::lift(std::span<const Vertex> mate, std::span<const Edge> edges, const EdgeCallback& pair,
                    const EdgeCallback& edge) const {
  for (const auto& pairs : pairs_) {
    for (const auto [leaf, settled] : *pairs) pair({std::min(leaf, settled), std::max(leaf, settled)});
  }
  const Originals original(*this);
  list_pairs(mate, [&](Vertex u, Vertex v) { pair({original[u], original[v]}); });
  for (const auto [u, v] : edges) edge({original[u], original[v]});
}

Certificate Residual::lift(Certificate proof) const {
  if (!left_) return proof;
  return [residual = *this, proof = std::move(proof)](CertificateWriter& out) {
    BitSet settled(*residual.memory_, residual.whole_->vertices);
    for (const auto& pairs : residual.pairs_) {
      for (const Edge& pair : *pairs) settled.set(pair.v);
    }
    settled.for_each([&](Vertex v) { out.line("cover", v); });
    const Originals original(residual);
    RenamingWriter renaming(out, [&](Vertex v) { return original[v]; });
    proof(renaming);
  };
}

}  // namespace matchstream::certified
