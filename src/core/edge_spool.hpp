// A list of edges of any length in constant memory: what outgrows a small buffer goes to a scratch file.
#pragma once

#include <algorithm>
#include <cstdint>
#include <filesystem>
#include <vector>

#include "core/edge.hpp"
#include "core/file.hpp"

namespace matchstream {

class EdgeSpool {
 public:
  explicit EdgeSpool(std::filesystem::path tmp_dir) : tmp_dir_(std::move(tmp_dir)) {}

  /// Fails now if so many edges would fail later for want of a scratch file.
  static void try_out(const std::filesystem::path& tmp_dir, std::uint64_t edges) {
    if (edges > kBuffered) File::scratch(tmp_dir);
  }

  void add(const WeightedEdge& edge) {
    if (buffer_.size() == kBuffered) {
      if (!file_.is_open()) file_ = File::scratch(tmp_dir_);
      file_.write(std::as_bytes(std::span(buffer_)));
      spilled_ += kBuffered;
      buffer_.clear();
    }
    buffer_.push_back(edge);
  }

  [[nodiscard]] std::uint64_t size() const { return spilled_ + buffer_.size(); }
  [[nodiscard]] PairList list() const {
    return [this](const EdgeCallback& visit) { for_each(visit); };
  }

  template <class Visit>
  void for_each_piece(const Visit& visit) const {
    std::vector<WeightedEdge> piece(std::min(spilled_, kBuffered));
    for (std::uint64_t done = 0; done < spilled_; done += kBuffered) {
      file_.read_at(done * sizeof(WeightedEdge), std::as_writable_bytes(std::span(piece)));
      visit(std::span<const WeightedEdge>(piece));
    }
    visit(std::span(buffer_));
  }

  template <class Visit>
  void for_each(const Visit& visit) const {
    for_each_piece([&](std::span<const WeightedEdge> piece) {
      for (const WeightedEdge& edge : piece) visit(edge);
    });
  }

 private:
  static constexpr std::uint64_t kBuffered = 4096;

  std::filesystem::path tmp_dir_;
  File file_;
  std::uint64_t spilled_ = 0;
  std::vector<WeightedEdge> buffer_;
};

}  // namespace matchstream
