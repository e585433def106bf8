// Each vertex's bytes in an exported file, ready to copy.
#include "export/vertex_fields.hpp"

#include <algorithm>

#include "stream/stream_file.hpp"

namespace matchstream {

VertexFields::VertexFields(const StreamFile& stream, Workspace& workspace, Encode encode) : encode_(std::move(encode)) {
  for_each_label(stream, [&](Vertex vertex, std::string_view label) {
    workspace.throw_if_cancelled();
    slot_bytes_ = std::max(slot_bytes_, (encode_(vertex, label).size() / kWord + 1) * kWord);
  });
  const std::uint64_t bytes = stream.info().vertices * slot_bytes_;
  if (slot_bytes_ > 256 || bytes > workspace.memory().available()) {
    labels_.emplace(stream, workspace);
    return;
  }
  slots_ = Array<char>(workspace.memory(), bytes);
  for_each_label(stream, [&](Vertex vertex, std::string_view label) {
    workspace.throw_if_cancelled();
    const std::string field = encode_(vertex, label);
    char* slot = &slots_[vertex * slot_bytes_];
    std::ranges::copy(field, slot);
    slot[slot_bytes_ - 1] = static_cast<char>(field.size());
  });
}

char* VertexFields::encode_into(Vertex vertex, char* out) const {
  return std::ranges::copy(encode_(vertex, labels_->label(vertex)), out).out;
}

}  // namespace matchstream
