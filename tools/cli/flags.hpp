// The library's messages, with the command's flags for the options that they name.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "core/option_names.hpp"

namespace matchstream::cli {

inline std::string with_flags(std::string_view text) {
  return respell_options(text, [](const NamedOption& option) -> std::string {
    if (option.name == "overwrite") return "-f";
    std::string name(option.name == "absolute" ? "abs" : option.name);
    std::ranges::replace(name, '_', '-');
    const std::string flag = name == "algorithm" ? "-a" : (option.value == "false" ? "--no-" : "--") + name;
    const bool is_switch = option.value == "true" || option.value == "false";
    return option.value && !is_switch ? flag + " " + std::string(*option.value) : flag;
  });
}

}  // namespace matchstream::cli
