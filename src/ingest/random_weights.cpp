#include "ingest/random_weights.hpp"

#include "core/random.hpp"

namespace matchstream {
namespace {

struct WeightKind {
  Choice choice;
  RandomWeights::Weigh weigh;
};

std::uint64_t edge_bits(std::uint64_t seed, std::uint64_t u, std::uint64_t v) {
  return hash(seed, std::min(u, v) * kGoldenRatio + mix(std::max(u, v)));
}
double one_to(std::uint64_t most, std::uint64_t bits) { return static_cast<double>(1 + scale(bits, most)); }

constexpr std::array kWeightKinds{
    WeightKind{{"none", "every edge weighs 1"}, nullptr},
    WeightKind{{"uniform", "integers from 1 to 1,000,000"},
               [](auto seed, auto u, auto v) { return one_to(1'000'000, edge_bits(seed, u, v)); }},
    WeightKind{{"real", "real numbers above 0 and up to 1"},
               [](auto seed, auto u, auto v) { return 1 - to_unit(edge_bits(seed, u, v)); }},
    WeightKind{{"near-sum", "p(u) + p(v), each up to 500,000, plus noise up to 1,000: the hard case"},
               [](auto seed, auto u, auto v) {
                 return one_to(500'000, hash(~seed, u)) + one_to(500'000, hash(~seed, v)) +
                        one_to(1000, edge_bits(seed, u, v));
               }},
    WeightKind{{"ties", "integers from 1 to 5"},
               [](auto seed, auto u, auto v) { return one_to(5, edge_bits(seed, u, v)); }},
};

}  // namespace

std::span<const Choice> weight_kinds() {
  static constexpr auto kChoices = choices_of(kWeightKinds);
  return kChoices;
}

// The seed is salted, so that an algorithm that is run under the same one draws other numbers.
RandomWeights::RandomWeights(std::string_view kind, std::uint64_t seed)
    : weigh_(find_choice(kWeightKinds, kind, "kind of weights").weigh), seed_(hash(seed, 0x77656967687473)) {}

}  // namespace matchstream
