#include "run/demands.hpp"

#include <fmt/format.h>

#include "core/text.hpp"
#include "goals/rivals.hpp"
#include "stream/labels.hpp"

namespace matchstream {
namespace {

/// "'a', 'b' and 'c'"
std::string named(const std::set<Vertex>& vertices, const LabelTable& labels) {
  std::string text;
  for (const Vertex v : vertices) {
    text += text.empty() ? "" : v == *vertices.rbegin() ? " and " : ", ";
    text += quote(labels.label(v));
  }
  return text;
}

std::string describe_rivals(const goals::Rivals& rivals, const LabelTable& labels) {
  const std::string vertices = named(rivals.vertices, labels);
  const std::string partners = named(rivals.partners, labels);
  const bool alone = rivals.vertices.size() == 1;
  if (!rivals.closed) {
    return fmt::format("Among those that compete for too few partners {} {}{}.", alone ? "is" : "are", vertices,
                       partners.empty() ? "" : "; among the partners: " + partners);
  }
  if (partners.empty()) return vertices + (alone ? " has no possible partner." : " have no partners but each other.");
  return fmt::format("{} {} too few partners: {}.", vertices, alone ? "has" : "compete for", partners);
}

}  // namespace

Task judge_perfection(MatchRecorder& recorder, const LoneLoads& lone, const StreamFile& stream, Workspace& workspace) {
  MatchResult& result = recorder.result;
  const std::optional<std::string> lack =
      lack_of_perfection(result.size, recorder.graph(), recorder.problem.capacities, lone);
  result.perfect = !lack;
  if (!lack) co_return;
  const auto most = result.size_bound ? *result.size_bound : static_cast<std::uint64_t>(result.upper_bound);
  const bool impossible = lack_of_perfection(most, recorder.graph(), recorder.problem.capacities, lone).has_value();
  std::string note = fmt::format("No perfect matching {}: {}.", impossible ? "exists" : "was found", *lack);
  if (result.size == most && !recorder.problem.capacities.are_filled_by(result.size)) {
    goals::Rivals rivals;
    Task search = goals::find_rivals(recorder, recorder.pairs(), rivals);
    co_await search;
    note += " " + describe_rivals(rivals, LabelTable(stream, workspace));
  }
  result.notes.push_back(std::move(note));
}

void judge_minimums(MatchRecorder& recorder, const LoneLoads& lone, const StreamFile& stream, Workspace& workspace) {
  constexpr std::size_t kMostNamed = 5;
  const Capacities& capacities = recorder.problem.capacities;
  const std::uint64_t required = capacities.required() + lone.required;
  const std::uint64_t missing = required - recorder.solution().filled;
  recorder.result.short_of_minimums = missing;
  if (missing == 0) return;

  Array<std::uint32_t> loads(recorder.memory(), recorder.problem.has_minimums ? recorder.graph().vertices : 0);
  if (!loads.empty()) recorder.pairs()([&](const WeightedEdge& pair) { ++loads[pair.u], ++loads[pair.v]; });
  const LabelTable labels(stream, workspace);
  std::vector<std::string> examples;
  for (Vertex v = 0; v < loads.size() && examples.size() < kMostNamed; ++v) {
    if (loads[v] >= capacities.load(v).least) continue;
    examples.push_back(fmt::format("{} on the {} has {} of {}", quote(labels.label(v)),
                                   v < recorder.graph().left_vertices ? "left" : "right", loads[v],
                                   capacities.load(v).least));
  }
  if (lone.required != 0)
    examples.push_back((lone.example.empty() ? "a declared vertex" : quote(lone.example)) + " has no edge");
  const bool impossible = lone.required != 0 || recorder.solution().filled_bound < required;
  recorder.result.notes.push_back(
      fmt::format("The minimums {}: {} empty. For example, {}.", impossible ? "cannot all be met" : "were not all met",
                  counted(missing, "place stays", "places stay"), fmt::join(examples, "; ")));
}

}  // namespace matchstream
