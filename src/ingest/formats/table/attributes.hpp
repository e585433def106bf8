// The dictionary that NetworkX writes behind an edge.
#pragma once

#include <string_view>

#include "ingest/formats/fields.hpp"

namespace matchstream {

inline bool is_dictionary(std::string_view field) { return field.starts_with('{'); }

/// Calls `visit` with each key, without its quotes, and its value. Nested values are passed whole.
template <class Visit>
void for_each_attribute(std::string_view dictionary, Visit visit) {
  std::string_view key;
  std::size_t start = 1;
  for (std::size_t at = 1; at < dictionary.size(); ++at) {
    const char c = dictionary[at];
    const std::string_view piece = dictionary.substr(start, at - start);
    if (c == '\'' || c == '"') {
      for (++at; at < dictionary.size() && dictionary[at] != c;) at += dictionary[at] == '\\' ? 2 : 1;
    } else if (c == '(' || c == '[' || c == '{') {
      at = closing_bracket(dictionary, at);
      if (at == kNone) return;
    } else if (c == ':' || c == ',' || c == '}') {
      if (c != ':' && key.size() > 2) visit(key.substr(1, key.size() - 2), trimmed(piece));
      key = c == ':' ? trimmed(piece) : "";
      start = at + 1;
    }
  }
}

}  // namespace matchstream
