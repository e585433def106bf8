// The files that `match` writes. They are created first, so that a bad name fails before the work.
#pragma once

#include <filesystem>
#include <optional>
#include <span>

#include "core/output_file.hpp"
#include "run/match_recorder.hpp"

namespace matchstream {

class MatchOutputs {
 public:
  MatchOutputs(const MatchOptions& options, std::span<const std::filesystem::path> graph_files);

  [[nodiscard]] MatchRecorder::Wants wants() const {
    return {pairs_ || on_pair_, certificate_ || cover_, prices_ || keeps_prices_};
  }
  /// Each file on its own. If some fail, the ResourceError says which, and which were saved.
  void write(MatchRecorder& recorder, const StreamFile& stream, Workspace& workspace);

 private:
  PairCallback on_pair_;
  std::optional<OutputFile> pairs_;
  std::optional<OutputFile> certificate_;
  std::optional<OutputFile> cover_;
  std::optional<OutputFile> prices_;
  bool keeps_prices_;
};

}  // namespace matchstream
