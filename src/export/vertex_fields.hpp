// Each vertex's bytes in an exported file, ready to copy.
#pragma once

#include <cstring>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "core/workspace.hpp"
#include "stream/labels.hpp"

namespace matchstream {

class VertexFields {
 public:
  using Encode = std::function<std::string(Vertex, std::string_view label)>;

  /// Encodes every vertex once into equal slots if the budget holds them, and else each time it is asked for.
  VertexFields(const StreamFile& stream, Workspace& workspace, Encode encode);

  /// Returns the end of the field. It may overwrite up to a word beyond that.
  char* copy(Vertex vertex, char* out) const {
    if (labels_) return encode_into(vertex, out);
    const char* slot = &slots_[vertex * slot_bytes_];
    const auto length = static_cast<unsigned char>(slot[slot_bytes_ - 1]);
    std::memcpy(out, slot, kWord);
    for (std::size_t at = kWord; at < length; at += kWord) std::memcpy(out + at, slot + at, kWord);
    return out + length;
  }

 private:
  static constexpr std::size_t kWord = 8;

  char* encode_into(Vertex vertex, char* out) const;

  Encode encode_;
  std::size_t slot_bytes_ = kWord;  // Whole words; the last byte is the field's length.
  Array<char> slots_;
  std::optional<LabelTable> labels_;
};

}  // namespace matchstream
