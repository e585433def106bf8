// Seeded weights. Each depends only on the seed and the ends, so repeats agree and the order makes no difference.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "core/choices.hpp"

namespace matchstream {

std::span<const Choice> weight_kinds();

class RandomWeights {
 public:
  /// Throws UsageError for an unknown kind.
  RandomWeights(std::string_view kind, std::uint64_t seed);

  [[nodiscard]] bool are_none() const { return weigh_ == nullptr; }
  double operator()(std::uint64_t u, std::uint64_t v) const { return are_none() ? 1 : weigh_(seed_, u, v); }

  using Weigh = double (*)(std::uint64_t seed, std::uint64_t u, std::uint64_t v);

 private:
  Weigh weigh_;
  std::uint64_t seed_;
};

}  // namespace matchstream
