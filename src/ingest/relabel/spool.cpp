// Writes the spool's blocks to its tape, column by column, and reads them back.
#include "ingest/relabel/spool.hpp"

namespace matchstream {

Spool::Spool(Workspace& workspace, std::uint64_t resident_bytes)
    : workspace_(&workspace),
      tape_(workspace, resident_bytes),
      u_(workspace.memory(), kBlock),
      v_(workspace.memory(), kBlock) {}

void Spool::widen(bool with_weights, bool with_updates) {
  if (with_weights && !weighted()) {
    end_block();
    weight_ = Array<double>(workspace_->memory(), kBlock);
  }
  if (with_updates && !updates()) {
    end_block();
    deleted_ = Array<std::uint8_t>(workspace_->memory(), kBlock);
  }
}

void Spool::end_block() {
  if (held_ == 0) return;
  const auto edges = static_cast<std::uint32_t>(std::exchange(held_, 0));
  const Header header{edges, weighted() ? edges : 0, updates() ? edges : 0};
  tape_.append(std::as_bytes(std::span(&header, 1)));
  tape_.append(std::as_bytes(u_.span().first(edges)));
  tape_.append(std::as_bytes(v_.span().first(edges)));
  tape_.append(std::as_bytes(weight_.span().first(header.weights)));
  tape_.append(std::as_bytes(deleted_.span().first(header.deletions)));
  stored_ += edges;
}

void Spool::replay(std::string_view stage, const Visit& visit, bool discard) {
  end_block();
  std::uint64_t offset = 0;
  const auto take = [&](auto column) {
    tape_.read(offset, std::as_writable_bytes(column));
    offset += column.size_bytes();
    return column;
  };
  Header header{};
  for (std::uint64_t position = 0; position < stored_; position += header.edges) {
    workspace_->throw_if_cancelled();
    workspace_->report({.stage = stage, .done = position, .total = stored_});
    take(std::span(&header, 1));
    const CodedEdges block{take(u_.span().first(header.edges)), take(v_.span().first(header.edges)),
                           take(weight_.span().first(header.weights)), take(deleted_.span().first(header.deletions)),
                           position};
    if (discard) tape_.discard_before(offset);
    visit(block);
  }
}

}  // namespace matchstream
