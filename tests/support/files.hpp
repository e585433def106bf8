// Folders, files and processes for tests.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace matchstream::testing {

/// A new folder, removed with its content at the end of the scope.
class TempDir {
 public:
  TempDir();
  TempDir(const TempDir&) = delete;
  TempDir& operator=(const TempDir&) = delete;
  ~TempDir();

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }
  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }
  /// Creates a file in it, and returns its path.
  std::filesystem::path write(const std::string& name, std::string_view content) const;
  [[nodiscard]] std::vector<std::string> names() const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::filesystem::path& path);

/// A path inside the checkout.
std::filesystem::path source_path(const std::string& relative);
/// A file of the optional collection of public graphs ($MATCHSTREAM_TEST_DATA); tests skip without it.
std::optional<std::filesystem::path> public_graph(const std::string& relative);

struct Finished {
  int status = 0;
  std::string out;
  std::string err;
};
/// Runs a bash script in `folder`, with the built `matchstream` first on the PATH.
Finished shell(const TempDir& folder, const std::string& script);

}  // namespace matchstream::testing
