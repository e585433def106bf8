#include "run/perfect.hpp"

#include <fmt/core.h>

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

Task judge_perfection(MatchRecorder& recorder, const MatchGoal& goal, const OpenedInput& opened, Workspace& workspace) {
  MatchResult& result = recorder.result;
  const std::optional<std::string> lack = lack_of_perfection(result.size, goal, recorder.problem.capacities, opened);
  result.perfect = !lack;
  if (!lack) co_return;
  const auto most = result.size_bound ? *result.size_bound : static_cast<std::uint64_t>(result.upper_bound);
  const bool impossible = lack_of_perfection(most, goal, recorder.problem.capacities, opened).has_value();
  std::string note = fmt::format("No perfect matching {}: {}.", impossible ? "exists" : "was found", *lack);
  if (result.size == most && !recorder.problem.capacities.are_filled_by(result.size)) {
    goals::Rivals rivals;
    Task search = goals::find_rivals(recorder, recorder.pairs(), rivals);
    co_await search;
    note += " " + describe_rivals(rivals, LabelTable(opened.graph.file(), workspace));
  }
  result.notes.push_back(std::move(note));
}

}  // namespace matchstream
