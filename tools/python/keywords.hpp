// The library's messages, with Python's keywords for the options that they name.
#pragma once

#include <fmt/core.h>

#include <string>
#include <string_view>

#include "core/option_names.hpp"
#include "core/text.hpp"

namespace matchstream::python {

/// `quote_mark` is how the text writes one, which differs inside JSON.
inline std::string with_keywords(std::string_view text, std::string_view quote_mark = "\"") {
  return respell_options(text, [&](const NamedOption& option) {
    const std::string_view name = option.name == "lambda" ? "lambda_" : option.name;
    std::string_view value = option.value.value_or("");
    if ((name == "capacity" || name == "at_least") && option.value) return fmt::format("{}=({})", name, value);
    const bool is_switch = value == "true" || value == "false";
    if (is_switch) value = value == "true" ? "True" : "False";
    const bool is_literal = is_switch || value.empty() || is_digits(value) || value.starts_with('\'');
    return fmt::format("{0}={1}{2}{1}", name, is_literal ? "" : quote_mark, value);
  });
}

}  // namespace matchstream::python
