// Gives a family's edges their weights, and sends them to the converter or straight to a stream.
#include "generate/generate.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <tuple>
#include <vector>

#include "core/output_file.hpp"
#include "core/random.hpp"
#include "core/text.hpp"
#include "generate/decoys.hpp"
#include "generate/families.hpp"
#include "ingest/convert.hpp"
#include "ingest/degree_counter.hpp"
#include "ingest/random_weights.hpp"
#include "matchstream/error.hpp"
#include "stream/writer.hpp"

namespace matchstream {
namespace {

constexpr double kMostDeletions = 1000;

struct Family {
  Choice choice;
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

class Generator {
 public:
  Generator(const GenerateOptions& options, Workspace& workspace)
      : family_(find_choice(kFamilies, options.family, "family")),
        weigh_(options.weights, workspace.seed()),
        deletions_(options.deletions),
        order_(deletions_ > 0 ? Order::input : options.order),
        // Salted, so that an algorithm that is run under the same seed draws other numbers.
        request_{options.vertices, options.edges != 0 ? options.edges : 16 * options.vertices,
                 hash(workspace.seed(), 0x67656E6572617465)},
        workspace_(&workspace) {}

  GenerateResult write(const File& out) {
    ConvertResult written =
        family_.comes_sorted && order_ != Order::random && deletions_ == 0 ? write_directly(out) : convert(out);
    if (optimum_) written.notes.push_back(fmt::format("A maximum matching has {} edges.", format_count(*optimum_)));
    written.peak_rss_bytes = peak_rss_bytes();
    written.seconds = workspace_->seconds();
    return {std::move(written), optimum_};
  }

 private:
  void draw(const std::function<void(std::span<const Edge>)>& consume) {
    families::Sink sink(consume);
    optimum_ = family_.draw(request_, sink);
    sink.flush();
  }

  /// Empty for an unweighted graph.
  std::span<const double> weights_of(std::span<const Edge> edges) {
    const std::uint64_t right_side = family_.bipartite ? request_.vertices : 0;
    weights_.resize(weigh_.are_none() ? 0 : edges.size());
    for (std::size_t i = 0; i < weights_.size(); ++i) weights_[i] = weigh_(edges[i].u, right_side + edges[i].v);
    return weights_;
  }

  ConvertResult convert(const File& out) {
    std::uint64_t drawn = 0;
    std::uint64_t loops = 0;
    const auto produce = [&](Account& /*memory*/, const ConsumeEdges& consume) {
      std::vector<std::int64_t> u;
      std::vector<std::int64_t> v;
      std::vector<std::uint8_t> deleted;
      const auto update = [&](std::span<const Edge> edges, bool deletes) {
        u.resize(edges.size());
        v.resize(edges.size());
        deleted.assign(deletions_ > 0 ? edges.size() : 0, deletes);
        std::ranges::transform(edges, u.begin(), &Edge::u);
        std::ranges::transform(edges, v.begin(), &Edge::v);
        consume({.u = u, .v = v, .weight = weights_of(edges), .deleted = deleted, .bipartite = family_.bipartite});
      };
      const auto insert = [&](std::span<const Edge> edges) { update(edges, false); };
      if (deletions_ == 0) return draw(insert);
      draw([&](std::span<const Edge> edges) {
        drawn += edges.size();
        for (const Edge edge : edges) loops += !family_.bipartite && edge.u == edge.v;
      });
      Decoys decoys(request_, family_.bipartite, drawn, deletions_, update);
      draw([&](std::span<const Edge> edges) { decoys.insert_among(edges); });
      decoys.delete_the_rest();
      draw(insert);  // Those that a decoy's deletion took with it come back.
    };
    ConvertResult result = convert_edges(produce, out, order_, *workspace_);
    if (deletions_ > 0) std::tie(result.loops, result.repeats) = std::pair(loops, drawn - loops - result.graph.edges);
    return result;
  }

  /// Uses no scratch, and so stores degrees only if they fit in memory.
  ConvertResult write_directly(const File& out) {
    const std::uint64_t vertices = request_.vertices / 2 * 2;
    const std::uint64_t writer_bytes = StreamWriter::kMemory + request_.edges / kBlockEdges * 64;
    workspace_->require(writer_bytes, "generating this graph");
    const std::uint64_t spare = workspace_->memory().available() - writer_bytes;
    std::optional<DegreeCounter> degrees;
    if (DegreeCounter::array_bytes(vertices) <= spare) degrees.emplace(*workspace_, spare, vertices, request_.edges);
    StreamWriter writer(out, {.order = order_, .weighted = !weigh_.are_none()}, *workspace_);
    std::uint64_t done = 0;
    draw([&](std::span<const Edge> edges) {
      workspace_->throw_if_cancelled();
      workspace_->report({.stage = "generate", .done = done, .total = request_.edges});
      done += edges.size();
      writer.add(edges, weights_of(edges));
      if (degrees) degrees->add(edges);
    });
    if (degrees) degrees->write(writer);
    ConvertResult result{.graph = writer.finish(vertices)};
    if (!degrees) result.notes.emplace_back("Degrees are not stored: they take 5 bytes of `memory` per vertex.");
    return result;
  }

  Family family_;
  RandomWeights weigh_;
  double deletions_;
  Order order_;
  families::Request request_;
  Workspace* workspace_;
  families::Optimum optimum_;
  std::vector<double> weights_;
};

}  // namespace

std::span<const Choice> graph_families() {
  static constexpr auto kChoices = choices_of(kFamilies);
  return kChoices;
}

GenerateResult generate(const GenerateOptions& options, const std::filesystem::path& output) {
  Workspace workspace(options.resources);
  if (options.scale.has_value() == (options.vertices > 0)) throw UsageError("give either `vertices` or `scale`");
  if (options.edges_per_vertex && options.edges > 0)
    throw UsageError("give either `edges` or `edges_per_vertex`, not both");
  GenerateOptions sized = options;
  if (options.scale) sized.vertices = std::uint64_t{1} << std::min(*options.scale, 63U);
  if (sized.vertices < 2 || sized.vertices > kMaxVertices) {
    throw UsageError(fmt::format("a generated graph has from 2 to {} vertices", format_count(kMaxVertices)));
  }
  if (const std::optional<double> each = options.edges_per_vertex) {
    if (!(*each > 0 && *each < 0x1p31)) throw UsageError("`edges_per_vertex` must be above 0 and below 2^31");
    sized.edges = static_cast<std::uint64_t>(std::ceil(*each * static_cast<double>(sized.vertices)));
  }
  if (!(options.deletions >= 0 && options.deletions <= kMostDeletions))
    throw UsageError("`deletions` must be from 0 to 1000");
  if (options.deletions > 0 && options.order == Order::random)
    throw UsageError("deletions must follow their insertions, so they cannot be shuffled; leave out `order=random`");

  Generator generator(sized, workspace);
  OutputFile out(output, options.overwrite);
  if (!out.file().is_regular()) throw UsageError("a stream must be written to a file, not to a pipe or a device");
  GenerateResult result = generator.write(out.file());
  out.commit();
  result.family = options.family;
  result.seed = workspace.seed();
  return result;
}

}  // namespace matchstream
