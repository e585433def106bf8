// The families whose edges come in any order, loops and repeats included.
#include "generate/families.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <numbers>

#include "core/random.hpp"
#include "generate/permutation.hpp"

namespace matchstream::families {
namespace {

/// One edge of R-MAT: at each level, a quadrant by Graph500's probabilities of .57, .19, .19 and .05.
std::array<std::uint64_t, 2> descend(std::uint64_t levels, Random& random) {
  constexpr std::uint64_t kOne = 1 << 16;
  std::uint64_t row = 0;
  std::uint64_t column = 0;
  std::uint64_t bits = 0;
  for (std::uint64_t level = 0; level < levels; ++level, bits /= kOne) {
    if (level % 4 == 0) bits = random.next();
    const auto past = [draw = bits % kOne](std::uint64_t percent) -> std::uint64_t {
      return draw >= kOne * percent / 100 ? 1 : 0;
    };
    row = 2 * row + past(76);
    column = 2 * column + (past(57) ^ past(76) ^ past(95));
  }
  return {row, column};
}

/// Points in the unit square, cut into cells that each hold an equal share of consecutive ids.
class PointCells {
 public:
  struct Point {
    std::uint64_t id;
    double x;
    double y;
  };

  PointCells(const Request& request, std::uint64_t side) : request_(request), side_(side) {}

  template <class Visit>
  void for_each(std::uint64_t row, std::uint64_t column, const Visit& visit) const {
    if (row >= side_ || column >= side_) return;
    const std::uint64_t cell = row * side_ + column;
    for (std::uint64_t id = first_id(cell), end = first_id(cell + 1); id < end; ++id) {
      const std::uint64_t bits = hash(request_.seed, id);
      visit(Point{id, static_cast<double>(column) + to_unit(bits), static_cast<double>(row) + to_unit(bits << 32)});
    }
  }

 private:
  [[nodiscard]] std::uint64_t first_id(std::uint64_t cell) const { return cell * request_.vertices / (side_ * side_); }

  Request request_;
  std::uint64_t side_;
};

std::uint64_t whole_root(double x) { return static_cast<std::uint64_t>(std::sqrt(x)); }

}  // namespace

Optimum rmat(const Request& request, Sink& sink) {
  Random random(request.seed);
  const Permutation id(request.vertices, random.next());
  const std::uint64_t levels = std::bit_width(request.vertices - 1);
  for (std::uint64_t drawn = 0; drawn < request.edges;) {
    const auto [row, column] = descend(levels, random);
    if (std::max(row, column) >= request.vertices) continue;
    sink.add(id(row), id(column));
    ++drawn;
  }
  return {};
}

Optimum uniform(const Request& request, Sink& sink) {
  Random random(request.seed);
  for (std::uint64_t i = 0; i < request.edges; ++i) {
    const std::uint64_t u = random.below(request.vertices);
    const std::uint64_t other = random.below(request.vertices - 1);
    sink.add(u, other < u ? other : other + 1);
  }
  return {};
}

Optimum geometric(const Request& request, Sink& sink) {
  const auto n = static_cast<double>(request.vertices);
  const double degree = 2 * static_cast<double>(request.edges) / n;
  const double area = (degree + std::min(1.0, degree)) / n;  // A vertex's circle holds the vertex too.
  const double radius_squared = area / std::numbers::pi;
  const std::uint64_t side = std::max<std::uint64_t>(1, whole_root(std::min(n, 1 / radius_squared)));
  const double reach = radius_squared * static_cast<double>(side * side);  // In cells, squared.
  const PointCells cells(request, side);
  for (std::uint64_t row = 0; row < side; ++row) {
    for (std::uint64_t column = 0; column < side; ++column) {
      cells.for_each(row, column, [&](const PointCells::Point& a) {
        const auto join_if_near = [&](const PointCells::Point& b) {
          if (a.id < b.id && (a.x - b.x) * (a.x - b.x) + (a.y - b.y) * (a.y - b.y) <= reach) sink.add(a.id, b.id);
        };
        for (const std::uint64_t near : {column, column + 1}) cells.for_each(row, near, join_if_near);
        for (const std::uint64_t near : {column - 1, column, column + 1}) cells.for_each(row + 1, near, join_if_near);
      });
    }
  }
  return {};
}

Optimum grid(const Request& request, Sink& sink) {
  const std::uint64_t width = whole_root(static_cast<double>(request.vertices));
  for (std::uint64_t u = 0; u < request.vertices; ++u) {
    if ((u + 1) % width != 0 && u + 1 < request.vertices) sink.add(u, u + 1);
    if (u + width < request.vertices) sink.add(u, u + width);
  }
  return request.vertices / 2;  // A path winds through all rows, starting in the last, which may be short.
}

Optimum dense_core(const Request& request, Sink& sink) {
  const std::uint64_t core = request.vertices / 2;
  const Permutation pendant(core, ~request.seed);
  if (core > 1 && request.edges > core) uniform({core, request.edges - core, request.seed}, sink);
  for (std::uint64_t u = 0; u < core; ++u) sink.add(u, core + pendant(u));
  return core;
}

Optimum triangular(const Request& request, Sink& sink) {
  const std::uint64_t size = request.vertices / 2;
  Random random(request.seed);
  const Permutation row(size, random.next());
  const Permutation column(size, random.next());
  for (std::uint64_t i = 0; i < size; ++i) sink.add(row(i), column(i));
  for (std::uint64_t i = size; i < request.edges; ++i) {
    const std::uint64_t a = random.below(size);
    const std::uint64_t b = random.below(size);
    sink.add(row(std::max(a, b)), column(std::min(a, b)));
  }
  return size;
}

Optimum chain(const Request& request, Sink& sink) {
  const std::uint64_t groups = std::min<std::uint64_t>(64, request.vertices / 2 - 1);
  const std::uint64_t width = request.vertices / (2 * groups + 2);
  const std::uint64_t pairs = (groups + 1) * width;
  Random random(request.seed);
  const Permutation id(2 * pairs, random.next());
  for (std::uint64_t layer = 0; layer <= 2 * groups; layer += 2) {
    for (std::uint64_t i = 0; i < width; ++i) sink.add(id(layer * width + i), id((layer + 1) * width + i));
  }
  for (std::uint64_t i = pairs; i < request.edges && groups != 0; ++i) {
    const std::uint64_t layer = 2 * random.below(groups) + 1;
    const std::uint64_t u = layer * width + random.below(width);
    sink.add(id(u), id((layer + 1) * width + random.below(width)));
  }
  return pairs;
}

Optimum forest(const Request& request, Sink& sink) {
  Random random(request.seed);
  const Permutation id(request.vertices, random.next());
  const std::uint64_t roots = request.vertices - std::min(request.edges, request.vertices - 1);
  for (std::uint64_t child = roots; child < request.vertices; ++child) sink.add(id(random.below(child)), id(child));
  return {};
}

Optimum star_forest(const Request& request, Sink& sink) {
  const std::uint64_t n = request.vertices;
  const std::uint64_t leaves = request.edges < n ? request.edges : n - (n + 15) / 16;
  const std::uint64_t stars = std::min(leaves, n - leaves);
  Random random(request.seed);
  const Permutation id(n, random.next());
  for (std::uint64_t leaf = 0; leaf < leaves; ++leaf) {
    const std::uint64_t centre = leaf < stars ? leaf : random.below(random.below(stars) + 1);
    sink.add(id(centre), id(stars + leaf));
  }
  return stars;
}

}  // namespace matchstream::families
