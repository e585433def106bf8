// Runs the readers, and spells what they give as one string.
#pragma once

#include <gmock/gmock.h>

#include <string>
#include <vector>

#include "core/text.hpp"
#include "ingest/read_edges.hpp"
#include "matchstream/error.hpp"
#include "support/files.hpp"
#include "tools/cli/flags.hpp"

namespace matchstream::testing {

struct Read {
  /// "1~2 a~b=0.5 -3~4": ~ joins two vertices (| those of two sides), = adds a weight, - deletes.
  std::string edges;
  std::vector<Reading> readings;
};

inline Read read_input(const Input& input, Resources resources = {.memory = 256 * kMiB, .threads = 2}) {
  Workspace workspace(std::move(resources));
  Read read;
  read.readings = read_edges(input, workspace, workspace.memory(), [&](const RawEdges& batch) {
    for (std::size_t i = 0; i < batch.size() && !batch.forbidden; ++i) {
      if (!read.edges.empty()) read.edges += ' ';
      if (!batch.deleted.empty() && batch.deleted[i] != 0) read.edges += '-';
      read.edges += batch.u.empty() ? std::string(batch.u_text[i]) : std::to_string(batch.u[i]);
      read.edges += batch.bipartite ? '|' : '~';
      read.edges += batch.u.empty() ? std::string(batch.v_text[i]) : std::to_string(batch.v[i]);
      if (!batch.weight.empty()) read.edges += "=" + format_weight(batch.weight[i]);
    }
  });
  return read;
}

/// The edges, or "error: " and the message of an InputError.
inline std::string outcome_of(const Input& input) {
  try {
    return read_input(input).edges;
  } catch (const InputError& error) {
    return "error: " + cli::with_flags(error.what());
  }
}

inline std::string notes_on(const std::string& content, const ReadOptions& options = {}) {
  const TempDir folder;
  const Read read = read_input({folder.write("g.txt", content), options});
  std::string notes;
  for (const std::string& note : read.readings[0].notes) notes += note;
  return cli::with_flags(notes);
}

inline auto is_refusal(const std::string& part) {
  return ::testing::AllOf(::testing::StartsWith("error: "), ::testing::HasSubstr(part));
}

struct FileCase {
  std::string content;
  std::string expected;  ///< The edges; or "!" and a part of the message that refuses the file.
  ReadOptions options;
  std::string name = "g.txt";
};

inline void check_files(const std::vector<FileCase>& cases) {
  const TempDir folder;
  for (const FileCase& file : cases) {
    SCOPED_TRACE(::testing::PrintToString(file.content.substr(0, 200)));
    const std::string outcome = outcome_of({folder.write(file.name, file.content), file.options});
    if (file.expected.starts_with('!')) {
      EXPECT_THAT(outcome, is_refusal(file.expected.substr(1)));
    } else {
      EXPECT_EQ(outcome, file.expected);
    }
  }
}

}  // namespace matchstream::testing
