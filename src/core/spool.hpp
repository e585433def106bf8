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
  explicit SpoolOf(std::filesystem::path tmp_dir) : tmp_dir_(std::move(tmp_dir)) {}

  /// Fails now if so many items would fail later for want of a scratch file.
  static void try_out(const std::filesystem::path& tmp_dir, std::uint64_t items) {
    if (items > kBuffered) File::scratch(tmp_dir);
  }

  void add(const Item& item) {
    if (buffer_.size() == kBuffered) {
      if (!file_.is_open()) file_ = File::scratch(tmp_dir_);
      file_.write(std::as_bytes(std::span(buffer_)));
      spilled_ += kBuffered;
      buffer_.clear();
    }
    buffer_.push_back(item);
  }

  [[nodiscard]] std::uint64_t size() const { return spilled_ + buffer_.size(); }
  [[nodiscard]] auto list() const {
    return [this](const std::function<void(const Item&)>& visit) { for_each(visit); };
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    std::vector<Item> piece(std::min(spilled_, kBuffered));
    for (std::uint64_t done = 0; done < spilled_; done += kBuffered) {
      file_.read_at(done * sizeof(Item), std::as_writable_bytes(std::span(piece)));
      for (const Item& item : piece) visit(item);
    }
    for (const Item& item : buffer_) visit(item);
  }

 private:
  static constexpr std::uint64_t kBuffered = 4096;

  std::filesystem::path tmp_dir_;
  File file_;
  std::uint64_t spilled_ = 0;
  std::vector<Item> buffer_;
};

using EdgeSpool = SpoolOf<WeightedEdge>;

}  // namespace matchstream
