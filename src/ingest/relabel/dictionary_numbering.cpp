// Codes labels epoch by epoch, and merges the epochs' labels into ids.
#include "ingest/relabel/dictionary_numbering.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstring>
#include <queue>

#include "core/text.hpp"
#include "ingest/relabel/label_key.hpp"
#include "ingest/sort/sorter.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kIndexBytes = sizeof(std::uint64_t);

/// An integer is the same label whether it came in a batch of integers or of text.
[[gnu::always_inline]] inline label_key::Parts key_of_text(std::string_view text, bool right) {
  const std::optional<std::int64_t> number = !text.empty() && text[0] <= '9' ? canonical_integer(text) : std::nullopt;
  return number ? label_key::Parts(*number, right) : label_key::Parts(text, right);
}

[[gnu::always_inline]] inline label_key::Parts key_of_end(const RawEdges& edges, std::size_t row, bool second,
                                                          bool bipartite) {
  if (!edges.u.empty()) return {(second ? edges.v : edges.u)[row], second && bipartite};
  return key_of_text((second ? edges.v_text : edges.u_text)[row], second && bipartite);
}

/// The next key, with `extra` bytes behind it in the buffer.
std::string_view peek_key(TapeReader& reader, std::size_t extra) {
  return label_key::at(reader.peek(label_key::size(reader.peek(label_key::kHead)) + extra));
}

}  // namespace

DictionaryNumbering::DictionaryNumbering(Workspace& workspace, std::uint64_t memory)
    : workspace_(&workspace),
      dictionary_(workspace, memory),
      run_tape_(workspace, 0),
      labels_(workspace, 0),
      ids_(workspace, 0) {}

KnownCodes DictionaryNumbering::look_up(const RawEdges& edges, bool bipartite, std::span<std::uint32_t> codes) const {
  const auto held = dictionary_.hold();
  if (!held) return {};
  codes = codes.first(std::min(codes.size(), 2 * edges.size()));
  std::array<label_key::Parts, 512> keys;
  for (std::size_t first = 0; first < codes.size(); first += keys.size()) {
    const std::size_t count = std::min(keys.size(), codes.size() - first);
    for (std::size_t i = 0; i < count; i += 2) {
      keys[i] = key_of_end(edges, (first + i) / 2, false, bipartite);
      keys[i + 1] = key_of_end(edges, (first + i) / 2, true, bipartite);
    }
    dictionary_.find({keys.data(), count}, &codes[first]);
  }
  return {codes, dictionary_.epoch()};
}

std::uint64_t DictionaryNumbering::encode(const RawEdges& edges, Spool& spool) {
  const std::uint64_t spooled = spool.size();
  for (const auto labels : {edges.u_text, edges.v_text}) {
    const auto overlong = std::ranges::find_if(labels, [](auto label) { return label.size() > kMaxLabelBytes; });
    if (overlong == labels.end()) continue;
    throw InputError(
        fmt::format("{}: the label {} is longer than {} bytes", edges.file, quote(*overlong), kMaxLabelBytes));
  }
  std::uint32_t code = 0;
  if (!edges.alone.empty()) {
    const label_key::Parts key = key_of_text(edges.alone, edges.alone_on_right);
    while (!dictionary_.encode({&key, 1}, &code)) end_full_epoch(spool);
  }
  for (std::size_t next = 0; next < edges.size();) next = encode_some(edges, next, spool);
  return edges.size() - (spool.size() - spooled);
}

std::size_t DictionaryNumbering::encode_some(const RawEdges& edges, std::size_t first, Spool& spool) {
  const std::span known =
      edges.known.epoch == dictionary_.epoch() ? edges.known.codes : std::span<const std::uint32_t>();
  const auto known_code = [&](std::size_t end) { return end < known.size() ? known[end] : Dictionary::kUnknown; };
  const auto add = [&](std::size_t row, std::uint32_t u, std::uint32_t v) {
    if (u == v) return;
    spool.add(u, v, edges.weight.empty() ? 1 : edges.weight[row], !edges.deleted.empty() && edges.deleted[row] != 0);
  };
  for (; 2 * first + 1 < known.size() && std::max(known[2 * first], known[2 * first + 1]) != Dictionary::kUnknown;
       ++first) {
    add(first, known[2 * first], known[2 * first + 1]);
  }
  // Take rows until a group of their labels is still to be found.
  std::array<label_key::Parts, Dictionary::kGroup> keys;
  std::array<std::size_t, Dictionary::kGroup + 1> ends{};
  std::size_t count = 0;
  std::size_t last = first;
  for (; last < edges.size() && count + 2 <= keys.size(); ++last) {
    if (known_code(2 * last) != Dictionary::kUnknown && known_code(2 * last + 1) != Dictionary::kUnknown) continue;
    const std::array both{key_of_end(edges, last, false, edges.bipartite),
                          key_of_end(edges, last, true, edges.bipartite)};
    if (both[0] == both[1]) continue;
    for (const std::size_t end : {2 * last, 2 * last + 1}) {
      if (known_code(end) != Dictionary::kUnknown) continue;
      keys[count] = both[end % 2];
      ends[count++] = end;
    }
  }
  ends[count] = SIZE_MAX;
  std::array<std::uint32_t, Dictionary::kGroup> codes{};
  if (count != 0 && !dictionary_.encode({keys.data(), count}, codes.data())) {
    end_full_epoch(spool);
    return first;
  }
  std::size_t found = 0;
  for (std::size_t row = first; row < last; ++row) {
    const std::uint32_t u = ends[found] == 2 * row ? codes[found++] : known_code(2 * row);
    const std::uint32_t v = ends[found] == 2 * row + 1 ? codes[found++] : known_code(2 * row + 1);
    add(row, u, v);
  }
  return last;
}

void DictionaryNumbering::end_full_epoch(Spool& spool) {
  if (dictionary_.size() == 0) throw ResourceError("the labels need a larger `memory`");
  end_epoch(spool);
}

void DictionaryNumbering::append_entry(std::string_view key, std::uint64_t index) {
  run_tape_.append(std::as_bytes(std::span(key)));
  run_tape_.append(std::as_bytes(std::span(&index, 1)));
}

void DictionaryNumbering::end_epoch(Spool& spool) {
  if (dictionary_.size() == 0) return;
  spool.end_block();
  epochs_.push_back({spool.size(), dictionary_.size()});
  const std::uint64_t begin = run_tape_.size();
  dictionary_.drain([&](std::string_view key, std::uint32_t code) { append_entry(key, codes_ + code); });
  runs_.push_back({begin, run_tape_.size()});
  codes_ += epochs_.back().codes;
}

void DictionaryNumbering::merge_oldest(std::size_t count, const EntryVisit& visit) {
  using Head = std::pair<std::string_view, TapeReader*>;
  std::vector<TapeReader> readers;
  readers.reserve(count);
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (; readers.size() < count; runs_.pop_front()) {
    TapeReader& reader = readers.emplace_back(run_tape_, runs_.front().begin, runs_.front().end, workspace_->memory());
    heads.emplace(peek_key(reader, kIndexBytes), &reader);
  }
  while (!heads.empty()) {
    workspace_->throw_if_cancelled();
    const auto [key, reader] = heads.top();
    heads.pop();
    std::uint64_t index = 0;
    std::memcpy(&index, key.data() + key.size(), kIndexBytes);
    visit(key, index);
    reader->skip(key.size() + kIndexBytes);
    if (!reader->done()) heads.emplace(peek_key(*reader, kIndexBytes), reader);
  }
}

void DictionaryNumbering::close(Spool& spool, std::uint64_t memory) {
  if (epochs_.empty()) run_tape_ = Tape(*workspace_, std::min(memory / 4, workspace_->available() / 2));
  end_epoch(spool);
  const std::size_t fan_in = memory / 8 / TapeReader::kBuffer;
  while (runs_.size() > fan_in) {
    const std::uint64_t begin = run_tape_.size();
    merge_oldest(std::min(fan_in, runs_.size() - fan_in + 1),
                 [&](std::string_view key, std::uint64_t index) { append_entry(key, index); });
    runs_.push_back({begin, run_tape_.size()});
    run_tape_.discard_before(runs_.front().begin);
  }
  assign_ids(memory);
  std::uint32_t most_codes = 0;
  for (const Epoch& epoch : epochs_) most_codes = std::max(most_codes, epoch.codes);
  epoch_ids_ = Array<Vertex>(workspace_->memory(), most_codes);
}

void DictionaryNumbering::assign_ids(std::uint64_t memory) {
  labels_ = Tape(*workspace_, memory / 8);
  ids_ = Tape(*workspace_, memory / 16);
  Sorter<2> by_index(*workspace_, memory / 3, codes_, codes_);
  std::string previous;
  std::uint64_t done = 0;
  merge_oldest(runs_.size(), [&](std::string_view key, std::uint64_t index) {
    if (++done % 65536 == 0) workspace_->report({.stage = "relabel", .done = done, .total = codes_});
    if (key != previous) {
      previous = key;
      labels_.append(std::as_bytes(std::span(key)));
      ++vertices;
      left_vertices += label_key::is_right(key) ? 0 : 1;
      text_labels = text_labels || label_key::is_text(key);
    }
    by_index.push({index, vertices - 1});
  });
  run_tape_ = Tape(*workspace_, 0);
  by_index.drain(memory / 3, [&](std::span<const Record<2>> records) {
    for (const Record<2>& record : records) {
      const auto id = static_cast<Vertex>(record[1]);
      ids_.append(std::as_bytes(std::span(&id, 1)));
    }
  });
}

void DictionaryNumbering::translate(const CodedEdges& edges) {
  while (loaded_epochs_ == 0 || edges.position >= epochs_[loaded_epochs_ - 1].spool_end) {
    const std::uint32_t codes = epochs_[loaded_epochs_++].codes;
    ids_.read(loaded_ids_ * sizeof(Vertex), std::as_writable_bytes(epoch_ids_.span().first(codes)));
    loaded_ids_ += codes;
    ids_.discard_before(loaded_ids_ * sizeof(Vertex));
  }
  for (std::uint32_t& code : edges.u) code = epoch_ids_[code];
  for (std::uint32_t& code : edges.v) code = epoch_ids_[code];
}

void DictionaryNumbering::visit_labels(const std::function<void(const Label&)>& visit) const {
  for (TapeReader reader(labels_, 0, labels_.size(), workspace_->memory()); !reader.done();) {
    const std::string_view key = peek_key(reader, 0);
    const Label label = label_key::label(key);
    if (text_labels && !label_key::is_text(key)) {
      visit(std::string_view(std::to_string(std::get<std::int64_t>(label))));
    } else {
      visit(label);
    }
    reader.skip(key.size());
  }
}

}  // namespace matchstream
