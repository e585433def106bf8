// Setters that read and range-check the values of options.
#include "values.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream::cli {
namespace {

template <class T>
std::optional<T> parse_whole_text(const std::string& text) {
  T value{};
  const char* end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  if (error != std::errc() || stop != end) return std::nullopt;
  return value;
}

[[noreturn]] void refuse(const std::string& text, const std::string& expected) {
  throw UsageError(fmt::format("expected {}, not {}", expected, quote(text)));
}

std::string not_empty(const std::string& text) {
  if (text.empty()) throw UsageError("the value is empty");
  return text;
}

}  // namespace

double parse_real(const std::string& text, Range range) {
  if (const auto value = parse_whole_text<double>(text)) {
    if (range.open ? *value > range.least && *value < range.most : *value >= range.least && *value <= range.most) {
      return *value;
    }
  }
  if (range.most == Range().most) {
    refuse(text, fmt::format("a number {} {}", range.open ? "above" : "of at least", range.least));
  }
  refuse(text, range.open ? fmt::format("a number above {} and below {}", range.least, range.most)
                          : fmt::format("a number from {} to {}", range.least, range.most));
}

std::uint64_t parse_count(const std::string& text, std::uint64_t least, std::uint64_t most) {
  auto count = parse_whole_text<std::uint64_t>(text);
  if (const auto real = parse_whole_text<double>(text); !count && real) {
    if (*real >= 0 && *real <= 0x1p53 && *real == std::floor(*real)) count = static_cast<std::uint64_t>(*real);
  }
  if (count && *count >= least && *count <= most) return *count;
  refuse(text, most == UINT64_MAX ? fmt::format("a whole number of at least {}", least)
                                  : fmt::format("a whole number from {} to {}", least, most));
}

std::size_t parse_choice(const std::string& text, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, text);
  if (found == choices.end()) refuse(text, fmt::format("one of {}", fmt::join(choices, ", ")));
  return static_cast<std::size_t>(found - choices.begin());
}

Setter set_flag(bool& target) {
  return [&target](const std::string&) { target = true; };
}

Setter set_text(std::string& target) {
  return [&target](const std::string& text) { target = not_empty(text); };
}

Setter set_path(std::filesystem::path& target) {
  return [&target](const std::string& text) { target = not_empty(text); };
}

Setter set_real(std::optional<double>& target, Range range) {
  return [&target, range](const std::string& text) { target = parse_real(text, range); };
}

Setter each_item(Setter set) {
  return [set = std::move(set)](const std::string& list) {
    for (std::size_t start = 0; start <= list.size();) {
      const std::size_t end = std::min(list.find(',', start), list.size());
      set(not_empty(list.substr(start, end - start)));
      start = end + 1;
    }
  };
}

}  // namespace matchstream::cli
