// Random edges that come and go among a family's own, for a stream with deletions whose final graph is the family's.
// Each stays while half of the family's edges pass, or to the end.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "core/random.hpp"
#include "generate/families.hpp"

namespace matchstream {

class Decoys {
 public:
  /// To insert an edge that is present changes nothing.
  using Update = std::function<void(std::span<const Edge> edges, bool deletes)>;

  /// So many for each of the family's `edges`.
  Decoys(const families::Request& request, bool bipartite, std::uint64_t edges, double per_edge, Update update)
      : ends_(bipartite ? request.vertices / 2 : request.vertices),
        seed_(~request.seed),
        lifetime_(edges / 2),
        per_edge_(per_edge),
        update_(std::move(update)) {}

  void insert_among(std::span<const Edge> edges) {
    constexpr std::size_t kRun = 16;
    for (std::size_t first = 0; first < edges.size(); first += kRun) {
      const std::span run = edges.subspan(first, std::min(kRun, edges.size() - first));
      update_(run, false);
      passed_ += run.size();
      std::vector<Edge> born;
      for (; inserted_ < due(passed_); ++inserted_) born.push_back(decoy(inserted_));
      update_(born, false);
      delete_before(due(passed_ - std::min(passed_, lifetime_)));
    }
  }

  void delete_the_rest() { delete_before(inserted_); }

 private:
  [[nodiscard]] std::uint64_t due(std::uint64_t edges) const {
    return static_cast<std::uint64_t>(per_edge_ * static_cast<double>(edges));
  }
  [[nodiscard]] Edge decoy(std::uint64_t i) const {
    return {static_cast<Vertex>(scale(hash(seed_, 2 * i), ends_)),
            static_cast<Vertex>(scale(hash(seed_, 2 * i + 1), ends_))};
  }

  void delete_before(std::uint64_t end) {
    for (; deleted_ < end; ++deleted_) {
      const Edge edge = decoy(deleted_);
      for (const bool deletes : {false, true}) update_({&edge, 1}, deletes);  // An equal one may have taken it out.
    }
  }

  std::uint64_t ends_;
  std::uint64_t seed_;
  std::uint64_t lifetime_;
  double per_edge_;
  Update update_;
  std::uint64_t passed_ = 0;
  std::uint64_t inserted_ = 0;
  std::uint64_t deleted_ = 0;
};

}  // namespace matchstream
