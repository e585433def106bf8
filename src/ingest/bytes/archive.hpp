// The files inside a tar or zip archive, one after the other.
#pragma once

#include <memory>
#include <optional>
#include <string>

#include "ingest/bytes/byte_stream.hpp"

namespace matchstream {

bool is_tar(ByteStream& bytes);
bool is_zip(ByteStream& bytes);

class Archive {
 public:
  /// A tar archive, already decompressed.
  Archive(Bytes tar, ReadContext& context);
  /// A zip archive, whose directory is at its end. `zip` is a regular file, and outlives this.
  Archive(const File& zip, std::string name, ReadContext& context);
  ~Archive();

  /// Moves to the next regular file, and returns its path.
  std::optional<std::string> next();
  /// The current file's bytes, valid until `next`.
  Bytes content(std::string name);

 private:
  struct State;
  class Member;
  std::unique_ptr<State> state_;
};

}  // namespace matchstream
