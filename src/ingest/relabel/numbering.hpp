// Dense vertex ids for the codes in a spool, in the order of the labels.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <variant>

#include "ingest/relabel/spool.hpp"

namespace matchstream {

using Label = std::variant<std::int64_t, std::string_view>;

class Numbering {
 public:
  virtual ~Numbering() = default;

  /// Replaces codes by ids. It is shown the spool's blocks once, in order.
  virtual void translate(const CodedEdges& edges) = 0;
  /// In id order. Every label is text if `text_labels`, else none is.
  virtual void visit_labels(const std::function<void(const Label&)>& visit) const = 0;

  std::uint64_t vertices = 0;
  std::uint64_t left_vertices = 0;
  bool text_labels = false;
};

}  // namespace matchstream
