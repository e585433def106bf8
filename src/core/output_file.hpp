// Outputs that appear whole or not at all.
#pragma once

#include <filesystem>
#include <span>

#include "core/file.hpp"

namespace matchstream {

/// Written aside, and given its name only by `commit`. "-", a pipe or a device is written directly.
/// A file that cannot be replaced, such as a bind mount, has the finished data copied into it.
class OutputFile {
 public:
  /// Throws UsageError if `path` is one of `inputs`, or exists and may not be overwritten.
  OutputFile(std::filesystem::path path, bool overwrite, std::span<const std::filesystem::path> inputs = {});
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile();

  [[nodiscard]] const File& file() const { return file_; }
  /// Syncs the data, then replaces any older file in one step.
  void commit();
  [[nodiscard]] bool is_direct() const { return direct_; }
  /// Gives up what was written, and its space.
  void discard();

 private:
  int create_aside();
  void copy_into_place();

  std::filesystem::path path_;
  std::filesystem::path aside_;  // Set while the data has a temporary name.
  File file_;
  bool direct_ = false;
  bool in_place_ = false;
};

}  // namespace matchstream
