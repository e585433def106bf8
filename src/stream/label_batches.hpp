// Names a long run of vertices. Where the labels do not fit in memory, the vertices wait in batches, and the stream's
// labels are read once for each batch: a few reads in order, in place of one at random for every vertex.
#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <vector>

#include "core/ranked_bits.hpp"
#include "stream/labels.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

/// What some `LabelBatches` share. So many `users` may work at once.
struct LabelSupply {
  LabelSupply(const StreamFile& given_stream, Workspace& given_workspace, unsigned users)
      : stream(&given_stream),
        workspace(&given_workspace),
        label_bytes(bytes_per_label(given_stream)),
        bytes_per_user(given_workspace.available() / users) {
    const std::uint64_t vertices = stream->info().vertices;
    const bool batches_fit = bytes_per_user > 2 * RankedBits::bytes_for(vertices);
    if (2 * label_bytes * vertices <= workspace->available() || !batches_fit) all.emplace(*stream, *workspace);
  }

  const StreamFile* stream;
  Workspace* workspace;
  std::uint64_t label_bytes;
  std::uint64_t bytes_per_user;
  std::optional<LabelTable> all;
};

/// An `Item` has its vertices in `u` and `v`.
template <class Item>
class LabelBatches {
 public:
  using Take = std::function<void(std::span<const Item> items, const LabelTable& labels)>;

  /// The caller may hold `extra_bytes` for each item until it is taken.
  LabelBatches(const LabelSupply& supply, Take take, std::uint64_t extra_bytes = 0)
      : supply_(&supply),
        take_(std::move(take)),
        memory_("naming the vertices", supply.bytes_per_user, &supply.workspace->memory()) {
    if (!supply.all) {
      // A table stays in memory only if that is at most half of what is left.
      const std::uint64_t room = supply.bytes_per_user - RankedBits::bytes_for(supply.stream->info().vertices);
      capacity_ = std::max(room / (sizeof(Item) + extra_bytes + 4 * supply.label_bytes), capacity_);
      if (capacity_ > kUnchargedItems) charge_ = Charge(memory_, capacity_ * (sizeof(Item) + extra_bytes));
    }
    items_.reserve(capacity_);
  }

  [[nodiscard]] std::uint64_t capacity() const { return capacity_; }

  void add(const Item& item) {
    items_.push_back(item);
    if (items_.size() == capacity_) flush();
  }

  void flush() {
    if (supply_->all) {
      take_(items_, *supply_->all);
    } else if (!items_.empty()) {
      BitSet wanted(memory_, supply_->stream->info().vertices);
      for (const Item& item : items_) {
        wanted.set(item.u);
        wanted.set(item.v);
      }
      take_(items_, LabelTable(*supply_->stream, *supply_->workspace, memory_, std::move(wanted)));
    }
    items_.clear();
  }

 private:
  static constexpr std::uint64_t kUnchargedItems = 1024;

  const LabelSupply* supply_;
  Take take_;
  Account memory_;
  Charge charge_;
  std::uint64_t capacity_ = kUnchargedItems;
  std::vector<Item> items_;
};

}  // namespace matchstream
