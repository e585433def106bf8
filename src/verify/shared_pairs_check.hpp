// As `PairsCheck`, where a vertex may have several partners: no edge comes twice, and no vertex is over its capacity.
#pragma once

#include <cstdint>

#include "core/capacities.hpp"
#include "verify/matching_check.hpp"

namespace matchstream {

class SharedPairsCheck final : public MatchingCheck {
 public:
  /// Each pair takes 16 bytes more.
  static std::uint64_t memory_for(const GraphInfo& graph) {
    return (graph.vertices + 1) * (sizeof(std::uint32_t) + sizeof(std::uint64_t));
  }

  SharedPairsCheck(const GraphInfo& graph, Aim aim, const Capacities& capacities, Account& memory,
                   const Workspace& workspace);

  [[nodiscard]] std::uint64_t filled() const override;
  void read(CertificateReader& reader) override;
  void visit(const EdgeBlock& block) override;
  void end_round(Peers& peers, const EdgeCallback& confirmed) override;

 private:
  /// A pair, at its lower vertex.
  struct Partner {
    Vertex vertex;
    Status status;
    double weight;  // What the file claims (NaN if nothing), then what the graph says.
  };

  [[nodiscard]] std::span<Partner> partners_of(Vertex u) {
    return partners_.span().subspan(starts_[u], starts_[u + 1] - starts_[u]);
  }

  const Capacities& capacities_;
  Account& memory_;
  const Workspace& workspace_;
  Array<std::uint32_t> spare_;
  Array<std::uint64_t> starts_;
  Array<Partner> partners_;
};

}  // namespace matchstream
