#include "core/option_names.hpp"

#include <algorithm>

namespace matchstream {
namespace {

/// Only these count, so that a label or a file name with backticks is left alone.
constexpr std::string_view kOptionNames =
    " absolute algorithm arboricity at_least beta bipartite capacities capacity certificate checkpoint columns copies "
    "cover "
    "deletions delimiter drop_zeros edges edges_per_vertex encoding epsilon forbid format gamma header initial lambda "
    "largest "
    "max_passes member memory minimize order overwrite paper_constants passes_only perfect prices repeats row_names "
    "scale "
    "section seed shards threads time_limit tmp_dir vertices weighted ";

bool is_option(std::string_view name) {
  return name.find(' ') == std::string_view::npos &&
         kOptionNames.find(" " + std::string(name) + " ") != std::string_view::npos;
}

}  // namespace

std::string respell_options(std::string_view text, const std::function<std::string(const NamedOption&)>& spell) {
  std::string spelled;
  while (true) {
    const std::size_t open = text.find('`');
    const std::size_t close = open == std::string_view::npos ? open : text.find('`', open + 1);
    if (close == std::string_view::npos) return spelled.append(text);
    const std::string_view inside = text.substr(open + 1, close - open - 1);
    const std::size_t equals = std::min(inside.find('='), inside.size());
    NamedOption option{inside.substr(0, equals)};
    if (equals < inside.size()) option.value = inside.substr(equals + 1);
    const bool known = is_option(option.name);
    spelled.append(text.substr(0, known ? open : close)).append(known ? spell(option) : "");
    text.remove_prefix(known ? close + 1 : close);
  }
}

}  // namespace matchstream
