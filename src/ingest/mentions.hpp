// The vertices that an input declares, or names outside its edges. Those that no edge has turn out to be lone.
#pragma once

#include <cstdint>
#include <string_view>

#include "core/spool.hpp"
#include "ingest/read_edges.hpp"
#include "ingest/relabel/numbering.hpp"
#include "stream/lone_vertices.hpp"
#include "stream/writer.hpp"

namespace matchstream {

class Mentions {
 public:
  explicit Mentions(Workspace& workspace) : workspace_(&workspace), keys_(workspace.tmp_dir()) {}

  void declare(Side side, std::int64_t first, std::uint64_t count);
  void add(std::string_view label, Side side);
  void add(std::int64_t label, Side side);
  void add_loops(const RawEdges& edges);
  /// The lone vertices of a stream.
  void add(const StreamFile& stream);

  /// Once the vertices are numbered, forgets those. It takes what memory there is.
  void keep_lone(const Numbering& numbering, bool bipartite);
  /// After that. It adds nothing if no vertex is lone.
  void write(StreamWriter& writer) const;

 private:
  Workspace* workspace_;
  LoneSides sides_;
  SpoolOf<std::uint64_t> keys_;
};

}  // namespace matchstream
