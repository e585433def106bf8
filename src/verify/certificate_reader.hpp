// Reads the tab-separated lines of a certificate or a pairs file, and turns their labels into vertices.
#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

#include "core/file.hpp"
#include "core/wide_integer.hpp"
#include "core/workspace.hpp"
#include "stream/labels.hpp"

namespace matchstream {

/// A well-formed file that does not prove what it should. It makes a check fail; it is not an input error.
struct Rejected : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// It names a vertex that the graph does not have.
struct UnknownVertex : Rejected {
  using Rejected::Rejected;
};

class CertificateReader {
 public:
  CertificateReader(File file, const GraphInfo& graph, LabelTable& labels, const Workspace& workspace)
      : file_(std::move(file)), graph_(&graph), labels_(&labels), workspace_(&workspace) {}

  /// For a graph that has its sides from a header, and whose files may come from a run without them.
  void allow_missing_sides() { sides_optional_ = true; }

  /// Moves to the next line that is not empty; false at the end.
  bool next_line();
  /// From now on a line that starts with `part` is an end too. `next_part` moves on to it, and past that word.
  void expect_parts() { has_parts_ = true; }
  bool next_part();
  [[nodiscard]] bool has_field() const { return has_field_; }
  /// These consume the line from the left, and throw InputError if the field is missing or malformed.
  std::string_view field();
  std::uint64_t whole_number();
  Int128 wide_number(Int128 least, Int128 most = Int128{1} << 126);
  /// Two labels, the left one first. Throws UnknownVertex if the graph has no such vertices.
  std::pair<Vertex, Vertex> pair();
  /// The rest of the line, as `CertificateWriter::line` wrote it: the side if bipartite, then the label.
  Vertex vertex();
  void expect_end_of_line() const;

  /// Both name the file and the line.
  [[noreturn]] void malformed(std::string_view why) const;
  [[noreturn]] void reject(std::string_view why) const;

 private:
  [[nodiscard]] std::string at_line(std::string_view why) const;
  Vertex vertex_on(Side side);
  /// The side of the next label, if it is on one only; else `usual`.
  Side side_of_next(Side usual);

  File file_;
  const GraphInfo* graph_;
  LabelTable* labels_;
  const Workspace* workspace_;
  std::string buffer_;
  std::size_t consumed_ = 0;
  bool at_end_ = false;
  std::uint64_t line_number_ = 0;
  std::string_view rest_;
  char separator_ = '\t';
  bool has_field_ = false;
  bool has_parts_ = false;
  bool at_part_ = false;
  bool sides_optional_ = false;
};

}  // namespace matchstream
