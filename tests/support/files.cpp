#include "support/files.hpp"

#include <sys/wait.h>

#include <algorithm>
#include <cstdlib>
#include <fstream>
#include <sstream>
#include <stdexcept>

namespace matchstream::testing {
namespace fs = std::filesystem;

TempDir::TempDir() {
  std::string name = (fs::temp_directory_path() / "matchstream-test-XXXXXX").string();
  if (mkdtemp(name.data()) == nullptr) throw std::runtime_error("cannot create " + name);
  path_ = name;
}

TempDir::~TempDir() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

fs::path TempDir::write(const std::string& name, std::string_view content) const {
  fs::create_directories((path_ / name).parent_path());
  std::ofstream(path_ / name, std::ios::binary) << content;
  return path_ / name;
}

std::vector<std::string> TempDir::names() const {
  std::vector<std::string> found;
  for (const auto& entry : fs::directory_iterator(path_)) found.push_back(entry.path().filename().string());
  std::ranges::sort(found);
  return found;
}

std::string read_file(const fs::path& path) {
  std::ostringstream content;
  content << std::ifstream(path, std::ios::binary).rdbuf();
  return content.str();
}

fs::path source_path(const std::string& relative) { return fs::path(SOURCE_DIR) / relative; }

std::optional<fs::path> public_graph(const std::string& relative) {
  const char* folder = std::getenv("MATCHSTREAM_TEST_DATA");
  if (folder == nullptr) return std::nullopt;
  const fs::path path = fs::path(folder) / relative;
  return fs::exists(path) ? std::optional(path) : std::nullopt;
}

Finished shell(const TempDir& folder, const std::string& script) {
  const TempDir own;
  const fs::path file =
      own.write("script", "PATH='" BINARY_DIR "':$PATH\ncd '" + folder.path().string() + "'\n" + script);
  const std::string at = "'" + own.path().string() + "'";
  const int status = std::system(("bash '" + file.string() + "' </dev/null >" + at + "/out 2>" + at + "/err").c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : 128 + WTERMSIG(status), read_file(own / "out"),
          read_file(own / "err")};
}

}  // namespace matchstream::testing
