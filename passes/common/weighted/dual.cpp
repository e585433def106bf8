#include "common/weighted/dual.hpp"

#include <fmt/format.h>

namespace matchstream {

// Gains are whole, so a fraction of a step is of no use to a matching. Rounded weights keep it, as their checker does.
Int128 Dual::steps_allowed(std::uint64_t size, std::uint64_t filled) const {
  const Int128 whole = unit >= 0 ? total << unit : gains.are_exact() ? total >> -unit : -(-total >> -unit);
  return whole - gains.bonus() * size - gains.reward() * filled;
}

void Dual::write(CertificateWriter& out, bool in_steps) const {
  out.line(fmt::format("unit\t{}", unit + (in_steps ? 0 : gains.step())));
  if (surplus != 0) out.line(fmt::format("surplus\t{}", surplus));
  for_each([&](const Entry& entry) {
    if (entry.is_set) return out.line(fmt::format("set\t{}\t{}\t{}", entry.id, entry.within, entry.price));
    out.line(fmt::format("vertex\t{}\t{}", entry.within, entry.price), entry.id);
  });
}

// The side with fewer places pays. Without sides, the set of all vertices does; or with capacities, each end pays half.
Dual trivial_dual(const GraphInfo& graph, const Capacities& capacities, const Gains& gains) {
  const Int128 most = graph.edges == 0 ? 0 : gains.most();
  const Capacities::Group payers = capacities.to_fill();
  const bool as_set = !graph.bipartite && capacities.are_default();
  return {.gains = gains,
          .unit = graph.bipartite || as_set ? 0 : -1,
          .total = most * (as_set ? payers.places / 2 : payers.places) + gains.reward() * capacities.required(),
          .for_each = [=](const Dual::Visit& visit) {
            if (most == 0) return;
            if (as_set) visit({.price = most, .id = 1, .is_set = true});
            for (Vertex v = payers.first; v < payers.last; ++v) visit({as_set ? 0 : most, v, as_set ? 1U : 0U});
          }};
}

}  // namespace matchstream
