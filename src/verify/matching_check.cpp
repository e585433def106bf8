#include "verify/matching_check.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/text.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kProblemsShown = 5;
/// A file from another program may have rounded its weights.
constexpr double kClaimTolerance = 1e-5;

double read_weight(CertificateReader& reader) {
  const std::string_view text = reader.field();
  double weight = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), weight);
  if (error != std::errc() || end != text.end() || !std::isfinite(weight)) {
    reader.malformed(quote(text) + " is not a weight");
  }
  return weight;
}

WeightedEdge read_pair(CertificateReader& reader) {
  const auto [u, v] = reader.pair();
  const double claim = reader.has_field() ? read_weight(reader) : NAN;
  reader.expect_end_of_line();
  if (u == v) reader.reject("this pair joins a vertex to itself");
  return {std::min(u, v), std::max(u, v), claim};
}

}  // namespace

std::optional<WeightedEdge> MatchingCheck::next_pair(CertificateReader& reader) {
  while (reader.next_line()) {
    try {
      return read_pair(reader);
    } catch (const UnknownVertex&) {
      if (!forgives_changes_) throw;
      ++dropped_;
    }
  }
  return std::nullopt;
}

MatchingCheck::Status MatchingCheck::status_of(double claim, double weight) const {
  if (!weighted() || std::isnan(claim) || claim == weight) return kSeen;
  const bool whole = claim == std::trunc(claim) && weight == std::trunc(weight);
  return !whole && std::abs(claim - weight) <= kClaimTolerance * std::abs(weight) ? kSeen : kWrongWeight;
}

void MatchingCheck::judge(const WeightedEdge& pair, Status status, const EdgeCallback& confirmed) {
  const bool is_forgiven = forgives_changes_ && status != kRepeated;
  dropped_ += is_forgiven && status == kUnseen;
  if (status != kSeen && !is_forgiven && ++faults_ <= kProblemsShown) first_faults_.emplace_back(pair, status);
  if (status == kSeen || status == kWrongWeight) confirmed(pair);
}

std::vector<std::string> MatchingCheck::problems(const LabelTable& labels) const {
  std::vector<std::string> sentences;
  for (const auto& [pair, status] : first_faults_) {
    std::string fault = status == kUnseen ? "is not an edge of the graph" : "is listed twice";
    if (status == kWrongWeight) {
      fault = fmt::format("weighs {} in the graph, not what the pairs file says", format_weight(pair.weight));
    }
    sentences.push_back(
        fmt::format("the pair {} - {} {}", quote(labels.label(pair.u)), quote(labels.label(pair.v)), fault));
  }
  if (faults_ > kProblemsShown) sentences.push_back(format_count(faults_ - kProblemsShown) + " more pairs are wrong");
  return sentences;
}

}  // namespace matchstream
