// Saves a run's progress between passes, in a form that does not depend on the algorithm's insides.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "core/spool.hpp"
#include "run.hpp"
#include "stream/stream_file.hpp"

namespace matchstream {

struct SavedProgress {
  std::uint64_t passes = 0;
  std::vector<PassRecord> history;
};

class Checkpoint {
 public:
  using ListEdges = std::function<void(const EdgeCallback& pair, const EdgeCallback& kept)>;

  Checkpoint(std::filesystem::path path, const StreamFile& stream, std::string_view algorithm)
      : path_(std::move(path)), stream_(&stream), algorithm_(algorithm) {}

  [[nodiscard]] bool exists() const;
  [[nodiscard]] bool is_of_this_graph() const;
  /// Throws InputError if the file is damaged, or belongs to another graph or algorithm.
  SavedProgress load(EdgeSpool& pairs, EdgeSpool& kept, const Capacities& capacities, Account& memory) const;
  /// Replaces the file in one step.
  void save(const SavedProgress& progress, const ListEdges& list) const;

 private:
  std::filesystem::path path_;
  const StreamFile* stream_;
  std::string algorithm_;
};

}  // namespace matchstream
