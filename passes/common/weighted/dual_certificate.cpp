// A line for the unit, one per set, and one per vertex that has a price or a set.
#include "common/weighted/dual_certificate.hpp"

#include <fmt/format.h>

#include <memory>

namespace matchstream {

template <class Units>
Certificate dual_certificate(BasicDual<Units> dual, int unit) {
  return [owned = std::make_shared<const BasicDual<Units>>(std::move(dual)), unit](CertificateWriter& out) {
    out.line(fmt::format("unit\t{}", unit));
    for (Dual::SetId set = 1; set <= owned->sets(); ++set) {
      out.line(fmt::format("set\t{}\t{}\t{}", set, owned->parent(set), owned->set_price(set)));
    }
    for (Vertex v = 0; v < owned->prices().size(); ++v) {
      const Units price = owned->prices()[v];
      const Dual::SetId set = owned->innermost_set(v);
      if (price != 0 || set != 0) out.line(fmt::format("vertex\t{}\t{}", set, price), v);
    }
  };
}

template Certificate dual_certificate(Dual, int);
template Certificate dual_certificate(BasicDual<Int128>, int);

Certificate dual_certificate(SharedPrices prices, WeightScale scale) {
  return [owned = std::move(prices), scale](CertificateWriter& out) {
    out.line(fmt::format("unit\t{}", scale.exponent()));
    for (Vertex v = 0; v < owned->size(); ++v) {
      if ((*owned)[v] != 0) out.line(fmt::format("vertex\t0\t{}", 2 * Units{(*owned)[v]}), v);
    }
  };
}

}  // namespace matchstream
