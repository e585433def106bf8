// Tables of things that a user chooses by name.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

/// A name, with its line for the help. An entry of a table has one as its member `choice`.
struct Choice {
  std::string_view name;
  std::string_view summary;
};

template <class Entry, std::size_t Size>
constexpr std::array<Choice, Size> choices_of(const std::array<Entry, Size>& table) {
  std::array<Choice, Size> choices;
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

}  // namespace matchstream
