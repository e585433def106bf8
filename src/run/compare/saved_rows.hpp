// The finished rows of a comparison, kept in a file so that the same call can go on.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <span>
#include <string>
#include <vector>

#include "run/compare/trial.hpp"

namespace matchstream {

/// A row is known by its graph's content and by all that its outcome depends on. Without a path, nothing is kept.
class SavedRows {
 public:
  /// Throws InputError if the file holds something else, and UsageError if it is one of `inputs`.
  SavedRows(std::filesystem::path path, std::span<const std::filesystem::path> inputs);

  /// Gives the trial its outcome, if that was saved.
  void restore(std::uint64_t graph_id, bool is_reference, Trial& trial);
  /// Replaces the file in one step. A failure is kept in `error`, and the next row tries again.
  void save(std::uint64_t graph_id, bool is_reference, const Trial& trial);

  std::size_t restored = 0;
  std::string error;

 private:
  std::filesystem::path path_;
  std::map<std::string, std::vector<std::uint8_t>> results_;  // Encoded.
};

}  // namespace matchstream
