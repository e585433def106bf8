// A list of any length in constant memory: what outgrows a small buffer goes to a scratch file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <functional>
#include <vector>

#include "core/edge.hpp"
#include "core/file.hpp"

namespace matchstream {

template <class Item>
class SpoolOf {
 public:
  /// A larger buffer, for `in_memory` items, is the caller's to charge.
  explicit SpoolOf(std::filesystem::path tmp_dir, std::uint64_t in_memory = 0)
      : tmp_dir_(std::move(tmp_dir)), buffered_(std::max(in_memory, kBuffered)) {
    buffer_.reserve(in_memory);
  }

  /// Fails now if so many items would fail later for want of a scratch file.
  static void try_out(const std::filesystem::path& tmp_dir, std::uint64_t items) {
    if (items > kBuffered) File::scratch(tmp_dir);
  }

  void add(const Item& item) {
    if (buffer_.size() == buffered_) {
      if (!file_.is_open()) file_ = File::scratch(tmp_dir_);
      file_.write(std::as_bytes(std::span(buffer_)));
      spilled_ += buffered_;
      buffer_.clear();
    }
    buffer_.push_back(item);
  }

  void clear() {
    file_ = {};
    spilled_ = 0;
    buffer_.clear();
  }

  [[nodiscard]] std::uint64_t size() const { return spilled_ + buffer_.size(); }
  [[nodiscard]] auto list() const {
    return [this](const std::function<void(const Item&)>& visit) { for_each(visit); };
  }

  /// Copies `count` items from `first` on, and returns their end. Any thread may call it.
  Item* read(std::uint64_t first, std::size_t count, Item* out) const {
    const std::size_t from_file = std::min<std::uint64_t>(count, spilled_ - std::min(first, spilled_));
    if (from_file != 0) file_.read_at(first * sizeof(Item), std::as_writable_bytes(std::span(out, from_file)));
    return std::copy_n(buffer_.begin() + (std::max(first, spilled_) - spilled_), count - from_file, out + from_file);
  }

  template <class Visit>
  void for_each_piece(const Visit& visit) const {
    std::vector<Item> piece(std::min(spilled_, kBuffered));
    for (std::uint64_t done = 0; done < spilled_; done += kBuffered) {
      visit(std::span<const Item>(piece.data(), read(done, std::min(kBuffered, spilled_ - done), piece.data())));
    }
    visit(std::span<const Item>(buffer_));
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_piece([&](std::span<const Item> piece) { std::ranges::for_each(piece, std::cref(visit)); });
  }

 private:
  static constexpr std::uint64_t kBuffered = 4096;

  std::filesystem::path tmp_dir_;
  std::uint64_t buffered_;
  File file_;
  std::uint64_t spilled_ = 0;
  std::vector<Item> buffer_;
};

using EdgeSpool = SpoolOf<WeightedEdge>;

}  // namespace matchstream
