// Gives a family's edges their weights, and sends them to the converter or straight to a stream.
#include "generate/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <vector>

#include "core/random.hpp"
#include "core/text.hpp"
#include "generate/families.hpp"
#include "ingest/convert.hpp"
#include "ingest/degree_counter.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

struct Family {
  GenerateChoice choice;
  families::Optimum (*draw)(const families::Request&, families::Sink&);
  bool bipartite = false;
  bool comes_sorted = false;
};

constexpr std::array kFamilies{
    Family{{"rmat", "skewed degrees, as in Graph500"}, families::rmat},
    Family{{"uniform", "every pair is equally likely"}, families::uniform},
    Family{{"geometric", "random points in a square, joined when near"}, families::geometric},
    Family{{"grid", "a square lattice; it ignores the edge count"}, families::grid},
    Family{{"planted", "a hidden perfect matching that greedy misses; needs no scratch when sorted"},
           families::planted,
           false,
           true},
    Family{{"dense-core", "a dense core with a pendant on each vertex; sorted greedy gets about half"},
           families::dense_core},
    Family{
        {"triangular", "a permuted triangular matrix, with exactly one perfect matching"}, families::triangular, true},
    Family{{"chain", "64 dense groups in a row, with augmenting paths through them all"}, families::chain},
    Family{{"forest", "random trees; a single one unless there are fewer edges than vertices"}, families::forest},
    Family{{"star-forest", "stars of uneven sizes; 15 leaves on average unless there are fewer edges than vertices"},
           families::star_forest},
};

/// A weight depends only on the seed and the ends, so that repeats agree and the order makes no difference.
struct WeightKind {
  GenerateChoice choice;
  double (*weigh)(std::uint64_t seed, std::uint64_t u, std::uint64_t v);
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

template <class Entry, std::size_t Size>
constexpr std::array<GenerateChoice, Size> choices_of(const std::array<Entry, Size>& table) {
  std::array<GenerateChoice, Size> choices;
  std::ranges::transform(table, choices.begin(), &Entry::choice);
  return choices;
}

template <class Entry, std::size_t Size>
const Entry& find_choice(const std::array<Entry, Size>& table, std::string_view name, std::string_view what) {
  std::string names;
  for (const Entry& entry : table) {
    if (entry.choice.name == name) return entry;
    names += fmt::format("{}{}", names.empty() ? "" : ", ", entry.choice.name);
  }
  throw UsageError(fmt::format("unknown {} {}; choose from {}", what, quote(name), names));
}

class Generator {
 public:
  Generator(const GenerateOptions& options, Workspace& workspace)
      : family_(find_choice(kFamilies, options.family, "family")),
        weigh_(find_choice(kWeightKinds, options.weights, "kind of weights").weigh),
        order_(options.order),
        // Salted, so that an algorithm that is run under the same seed draws other numbers.
        request_{options.vertices, options.edges != 0 ? options.edges : 16 * options.vertices,
                 hash(workspace.seed(), 0x67656E6572617465)},
        weight_seed_(hash(workspace.seed(), 0x77656967687473)),
        workspace_(&workspace) {}

  GenerateResult write(const File& out) {
    ConvertResult written = family_.comes_sorted && order_ != Order::random ? write_directly(out) : convert(out);
    if (optimum_) written.notes.push_back(fmt::format("A maximum matching has {} edges.", format_count(*optimum_)));
    written.peak_rss_bytes = peak_rss_bytes();
    written.seconds = workspace_->seconds();
    return {std::move(written), optimum_};
  }

 private:
  /// `weights` is empty for an unweighted graph.
  void draw(const std::function<void(std::span<const Edge>, std::span<const double> weights)>& consume) {
    const std::uint64_t right_side = family_.bipartite ? request_.vertices : 0;
    std::vector<double> weights;
    families::Sink sink([&](std::span<const Edge> edges) {
      weights.resize(weigh_ == nullptr ? 0 : edges.size());
      for (std::size_t i = 0; i < weights.size(); ++i) {
        weights[i] = weigh_(weight_seed_, edges[i].u, right_side + edges[i].v);
      }
      consume(edges, weights);
    });
    optimum_ = family_.draw(request_, sink);
    sink.flush();
  }

  ConvertResult convert(const File& out) {
    const auto produce = [&](Account& /*memory*/, const ConsumeEdges& consume) {
      std::vector<std::int64_t> u;
      std::vector<std::int64_t> v;
      draw([&](std::span<const Edge> edges, std::span<const double> weights) {
        u.resize(edges.size());
        v.resize(edges.size());
        std::ranges::transform(edges, u.begin(), &Edge::u);
        std::ranges::transform(edges, v.begin(), &Edge::v);
        consume({.u = u, .v = v, .weight = weights, .bipartite = family_.bipartite});
      });
    };
    return convert_edges(produce, out, order_, *workspace_);
  }

  /// Uses no scratch, and so stores degrees only if they fit in memory.
  ConvertResult write_directly(const File& out) {
    const std::uint64_t vertices = request_.vertices / 2 * 2;
    const std::uint64_t writer_bytes = StreamWriter::kMemory + request_.edges / kBlockEdges * 64;
    workspace_->require(writer_bytes, "generating this graph");
    const std::uint64_t spare = workspace_->memory().available() - writer_bytes;
    std::optional<DegreeCounter> degrees;
    if (DegreeCounter::array_bytes(vertices) <= spare) degrees.emplace(*workspace_, spare, vertices, request_.edges);
    StreamWriter writer(out, {.order = order_, .weighted = weigh_ != nullptr}, *workspace_);
    std::uint64_t done = 0;
    draw([&](std::span<const Edge> edges, std::span<const double> weights) {
      workspace_->throw_if_cancelled();
      workspace_->report({.stage = "generate", .done = done, .total = request_.edges});
      done += edges.size();
      writer.add(edges, weights);
      if (degrees) degrees->add(edges);
    });
    if (degrees) degrees->write(writer);
    ConvertResult result{.graph = writer.finish(vertices)};
    if (!degrees) result.notes.emplace_back("Degrees are not stored: they take 5 bytes of --memory per vertex.");
    return result;
  }

  Family family_;
  decltype(WeightKind::weigh) weigh_;
  Order order_;
  families::Request request_;
  std::uint64_t weight_seed_;
  Workspace* workspace_;
  families::Optimum optimum_;
};

}  // namespace

std::span<const GenerateChoice> graph_families() {
  static constexpr auto kChoices = choices_of(kFamilies);
  return kChoices;
}

std::span<const GenerateChoice> weight_kinds() {
  static constexpr auto kChoices = choices_of(kWeightKinds);
  return kChoices;
}

GenerateResult generate(const GenerateOptions& options, const File& out, Workspace& workspace) {
  Generator generator(options, workspace);
  if (options.vertices < 2 || options.vertices > kMaxVertices) {
    throw UsageError(fmt::format("a generated graph has from 2 to {} vertices", format_count(kMaxVertices)));
  }
  return generator.write(out);
}

}  // namespace matchstream
