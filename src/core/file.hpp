// Files that report failures as typed errors.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace matchstream {

class File {
 public:
  /// For reading; "-" is stdin. Throws InputError if it is missing or forbidden.
  static File open(const std::filesystem::path& path);
  /// A nameless file, which vanishes however the process ends.
  static File scratch(const std::filesystem::path& directory);

  File() = default;
  File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}
  File(File&& other) noexcept;
  File& operator=(File&& other) noexcept;
  ~File();

  /// Reads what is there, up to the span's size. Returns 0 only at the end.
  std::size_t read_some(std::span<std::byte> into) const;
  /// Fills the span, or throws InputError because the file is cut short.
  void read_at(std::uint64_t offset, std::span<std::byte> into) const;
  void write(std::span<const std::byte> bytes) const;
  void write_at(std::uint64_t offset, std::span<const std::byte> bytes) const;

  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] bool is_regular() const;
  [[nodiscard]] bool is_open() const { return descriptor_ >= 0; }
  [[nodiscard]] int descriptor() const { return descriptor_; }
  [[nodiscard]] const std::string& name() const { return name_; }

 private:
  int descriptor_ = -1;
  std::string name_;
};

/// Buffers small writes. Call `flush` at the end: the destructor does not.
class BufferedWriter {
 public:
  explicit BufferedWriter(const File& file) : file_(&file) {}
  void write(std::string_view text) { text_to_extend() += text; }
  /// For writing a line in place.
  std::string& text_to_extend() {
    if (buffer_.size() >= kCapacity) flush();
    return buffer_;
  }
  void flush();

 private:
  static constexpr std::size_t kCapacity = std::size_t{1} << 16;
  const File* file_;
  std::string buffer_;
};

/// For a file that is not finished.
std::filesystem::path unused_name(const std::filesystem::path& directory);

/// Throws ResourceError for the current `errno`, with the remedy if the disk or a size limit is at fault.
[[noreturn]] void throw_io_error(std::string_view action, std::string_view name);

}  // namespace matchstream
