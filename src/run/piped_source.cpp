// Hashes the labels of piped edges to 64-bit keys, and hands them on in blocks.
#include "run/piped_source.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <algorithm>

#include "core/text.hpp"
#include "ingest/read_edges.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

struct ScanAbandoned {};

/// The sides of a bipartite graph have different seeds.
Key key_of_label(std::int64_t label, std::uint64_t side_seed) {
  return std::min(hash(side_seed, static_cast<std::uint64_t>(label)), kNoKey - 1);
}

/// An integer comes as text if its batch has other text, and must get the same key either way.
Key key_of_label(std::string_view label, std::uint64_t side_seed) {
  const std::optional<std::int64_t> number = canonical_integer(label);
  return key_of_label(number ? *number : static_cast<std::int64_t>(XXH3_64bits(label.data(), label.size())), side_seed);
}

}  // namespace

bool is_pipe(const Input& input) {
  return std::ranges::any_of(input.files, [](const std::filesystem::path& file) {
    std::error_code ignored;
    return file == "-" || std::filesystem::is_fifo(file, ignored);
  });
}

PipedSource::PipedSource(const Input& input, Workspace& workspace, std::string_view algorithm)
    : input_(&input),
      workspace_(&workspace),
      algorithm_(algorithm),
      columns_(workspace.memory(), 4 * kBlockSize),
      watched_(workspace.memory(), kWatchedEdges) {}

bool PipedSource::scan(std::span<const Visitor> visitors, const KeepGoing& keep_going) {
  const auto consume = [&](const RawEdges& raw) {
    if (std::ranges::any_of(raw.deleted, [](std::uint8_t deleted) { return deleted != 0; })) {
      throw UsageError(
          fmt::format("{} deletes edges, which {} cannot follow; use `algorithm=degree-sum` or "
                      "`algorithm=vertex-sample-dynamic`",
                      raw.file, algorithm_));
    }
    graph_.bipartite = raw.bipartite;
    if (raw.forbidden) return;
    const auto add_all = [&](const auto& u, const auto& v) {
      for (std::size_t i = 0; i < u.size(); ++i) {
        add(key_of_label(u[i], 1), key_of_label(v[i], raw.bipartite ? 2 : 1));
        if (held_ == kBlockSize) flush(visitors);
      }
    };
    add_all(raw.u, raw.v);
    add_all(raw.u_text, raw.v_text);
    if (!keep_going(graph_.edges)) throw ScanAbandoned();
  };
  try {
    readings_ = read_edges(*input_, *workspace_, workspace_->memory(), consume);
  } catch (const ScanAbandoned&) {
    return false;
  }
  flush(visitors);
  return true;
}

void PipedSource::add(Key u, Key v) {
  if (u == v) {
    ++loops_;
    return;
  }
  std::size_t place = held_++;
  for (const Key half : {u, v, u >> 32, v >> 32}) {
    columns_[place] = static_cast<Vertex>(half);
    place += kBlockSize;
  }
  if (const Key edge = u + v; edge <= watch_up_to_) watch_for_repeat(edge);
}

// Many files list both directions of each edge. A small sample by hash sees that, however far apart they come.
void PipedSource::watch_for_repeat(Key edge) {
  repeats_ |= std::exchange(watched_[edge], true);
  while (watched_.room() == 0) {
    watch_up_to_ /= 2;
    watched_.erase_if([&](Key key, bool) { return key > watch_up_to_; });
  }
}

void PipedSource::flush(std::span<const Visitor> visitors) {
  const auto column = [&](std::size_t number) { return columns_.span().subspan(number * kBlockSize, held_); };
  const PipedBlock block = {{.u = column(0), .v = column(1), .position = graph_.edges}, column(2), column(3)};
  for (const Visitor& visitor : visitors) (*visitor.visit)(block);
  graph_.records = graph_.edges += std::exchange(held_, 0);
}

void PipedSource::annotate(EstimateResult& result) const {
  for (const Reading& reading : readings_) {
    result.notes.insert(result.notes.end(), reading.notes.begin(), reading.notes.end());
    if (reading.header) result.notes.push_back(fmt::format("The first row of {} was read as a header.", reading.file));
  }
  result.notes.emplace_back(
      "The pipe was read as it arrived: this assumes that each edge comes once, and leaves the vertices uncounted.");
  if (loops_ > 0) result.notes.push_back(fmt::format("Loops dropped: {}.", format_count(loops_)));
  if (repeats_) {
    result.guarantee_holds = false;
    result.confidence = 0;
    result.notes.emplace_back(
        "Some edges do come more than once, or in both directions, so the interval is not to be trusted. Leave out "
        "`arboricity`, or convert the input first, to have them merged.");
  }
}

}  // namespace matchstream
