// The edges of an input, in its order, parked with 32-bit codes for ends until the vertices can be numbered.
#pragma once

#include <cstdint>
#include <functional>
#include <span>

#include "core/workspace.hpp"
#include "ingest/sort/tape.hpp"

namespace matchstream {

struct CodedEdges {
  std::span<std::uint32_t> u;
  std::span<std::uint32_t> v;
  std::span<const double> weight;         // Empty if all weigh 1.
  std::span<const std::uint8_t> deleted;  // Empty if none is a deletion.
  std::uint64_t position = 0;             // Of the first edge, in the spool.
};

class Spool {
 public:
  using Visit = std::function<void(const CodedEdges&)>;

  Spool(Workspace& workspace, std::uint64_t resident_bytes);

  /// Adds the columns for weights or deletions from here on.
  void widen(bool weighted, bool updates);
  void add(std::uint32_t u, std::uint32_t v, double weight, bool deleted) {
    u_[held_] = u;
    v_[held_] = v;
    if (weighted()) weight_[held_] = weight;
    if (updates()) deleted_[held_] = deleted ? 1 : 0;
    if (++held_ == kBlock) end_block();
  }
  /// Edges before and after this call never share a block.
  void end_block();

  /// Visits the blocks in order, and reports the progress of `stage`. A visitor may overwrite the codes.
  void scan(std::string_view stage, const Visit& visit) { replay(stage, visit, false); }
  /// The last scan, which frees what it has passed.
  void consume(std::string_view stage, const Visit& visit) { replay(stage, visit, true); }

  [[nodiscard]] std::uint64_t size() const { return stored_ + held_; }
  [[nodiscard]] bool weighted() const { return !weight_.empty(); }
  [[nodiscard]] bool updates() const { return !deleted_.empty(); }

 private:
  static constexpr std::size_t kBlock = 16384;

  struct Header {
    std::uint32_t edges;
    std::uint32_t weights;
    std::uint32_t deletions;
  };

  void replay(std::string_view stage, const Visit& visit, bool discard);

  Workspace* workspace_;
  Tape tape_;
  Array<std::uint32_t> u_;
  Array<std::uint32_t> v_;
  Array<double> weight_;
  Array<std::uint8_t> deleted_;
  std::size_t held_ = 0;
  std::uint64_t stored_ = 0;
};

}  // namespace matchstream
