#include "registry.hpp"

#include <array>
#include <string>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

#define ALGORITHM(name) extern const Algorithm name;
#include "algorithms.def"
#undef ALGORITHM

std::span<const Algorithm* const> algorithms() {
  static constexpr std::array kAll{
#define ALGORITHM(name) &(name),
#include "algorithms.def"
#undef ALGORITHM
  };
  return kAll;
}

std::string algorithm_names(const std::function<bool(const Algorithm&)>& wanted) {
  std::string names;
  for (const Algorithm* algorithm : algorithms()) {
    if (wanted(*algorithm)) names.append(names.empty() ? "" : ", ").append(algorithm->name);
  }
  return names;
}

const Algorithm& find_algorithm(std::string_view name) {
  for (const Algorithm* algorithm : algorithms()) {
    if (algorithm->name == name) return *algorithm;
  }
  throw UsageError("there is no algorithm " + quote(name) + ". To match, choose from " +
                   algorithm_names([](const Algorithm& other) { return other.goal != Goal::estimate; }) +
                   "; to estimate, from " +
                   algorithm_names([](const Algorithm& other) { return other.goal == Goal::estimate; }));
}

}  // namespace matchstream
