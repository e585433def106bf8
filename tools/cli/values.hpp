// Setters that read and range-check the values of options.
#pragma once

#include <concepts>
#include <cstdint>
#include <filesystem>
#include <limits>
#include <optional>
#include <string>
#include <vector>

#include "command.hpp"

namespace matchstream::cli {

struct Range {
  double least = 0;
  double most = std::numeric_limits<double>::max();
  bool open = false;  ///< The ends themselves are excluded.
};
inline constexpr Range kPositive{.open = true};

double parse_real(const std::string& text, Range range);
/// Also reads "1e9".
std::uint64_t parse_count(const std::string& text, std::uint64_t least, std::uint64_t most = UINT64_MAX);
/// Returns the position of `text` among the choices.
std::size_t parse_choice(const std::string& text, const std::vector<std::string>& choices);

Setter set_flag(bool& target);
Setter set_text(std::string& target);
Setter set_path(std::filesystem::path& target);
Setter set_real(std::optional<double>& target, Range range);

template <std::unsigned_integral T>
Setter set_count(T& target, std::uint64_t least, std::uint64_t most = std::numeric_limits<T>::max()) {
  return [&target, least, most](const std::string& text) { target = static_cast<T>(parse_count(text, least, most)); };
}

template <std::unsigned_integral T>
Setter set_count(std::optional<T>& target, std::uint64_t least, std::uint64_t most = std::numeric_limits<T>::max()) {
  return [&target, least, most](const std::string& text) { target = static_cast<T>(parse_count(text, least, most)); };
}

/// Passes each item of a comma-separated list on.
Setter each_item(Setter set);

}  // namespace matchstream::cli
