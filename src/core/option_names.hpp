// How the library's errors and notes name an option: `name` or `name=value` in backticks, where a switch has the value
// true or false. The command and the Python package each spell that their own way.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <string_view>

namespace matchstream {

struct NamedOption {
  std::string_view name;
  std::optional<std::string_view> value;
};

/// Puts `spell(option)` in the place of each option that the text names. Other backticks stay.
std::string respell_options(std::string_view text, const std::function<std::string(const NamedOption&)>& spell);

}  // namespace matchstream
