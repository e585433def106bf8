// A ring of chunks. Workers prefer reading, which is serial; whoever is idle parses, the consumer included.
#include "ingest/formats/chunks.hpp"

#include <algorithm>
#include <cstring>
#include <system_error>

namespace matchstream {
namespace {

constexpr std::size_t kRingSize = 4;
constexpr unsigned kMaxWorkers = 3;
constexpr std::size_t kTextRows = kMaxLineBytes / 16;

/// A carriage return with no line feed after it ends a line too. The last byte waits for its successor.
void replace_lone_returns(std::span<char> text) {
  using Block = signed char __attribute__((vector_size(16)));
  if (std::memchr(text.data(), '\r', text.size()) == nullptr) return;
  std::size_t at = 0;
  for (Block block{}, next{}; at + sizeof block < text.size(); at += sizeof block) {
    std::memcpy(&block, &text[at], sizeof block);
    std::memcpy(&next, &text[at + 1], sizeof next);
    block ^= (block == '\r') & (next != '\n') & ('\r' ^ '\n');
    std::memcpy(&text[at], &block, sizeof block);
  }
  for (; at + 1 < text.size(); ++at) {
    if (text[at] == '\r' && text[at + 1] != '\n') text[at] = '\n';
  }
}

}  // namespace

void Chunk::prepare(const RowShape& shape, Account& account) {
  if (std::holds_alternative<std::monostate>(shape)) return;
  if (std::holds_alternative<NumericShape>(shape)) rows.emplace<NumericRows>(account, kMaxLineBytes / 8);
  if (std::holds_alternative<TextShape>(shape)) rows.emplace<TextRows>(account, kTextRows);
  codes = Array<std::uint32_t>(account, 2 * kTextRows);
}

void Chunk::parse(std::string_view lines, const RowShape& shape, const LookUpLabels& look_up) {
  const auto finish = [&](auto& found) {
    found.known = look_up ? look_up(found.labels(), codes.span()) : KnownCodes();
  };
  if (auto* const numbers = std::get_if<NumericRows>(&rows)) {
    parse_numeric_rows(lines, std::get<NumericShape>(shape), *numbers);
    finish(*numbers);
  } else if (auto* const names = std::get_if<TextRows>(&rows)) {
    parse_text_rows(lines, std::get<TextShape>(shape), *names);
    finish(*names);
  }
}

Chunks::Chunks(Bytes bytes, ReadContext& context, LookUpLabels look_up)
    : bytes_(std::move(bytes)), context_(context), look_up_(std::move(look_up)), stages_(kRingSize) {
  context.require(
      (4 * kRingSize + 1) * (kMaxLineBytes + kTextPadding) + kRingSize * kTextRows * 2 * sizeof(std::uint32_t),
      "reading text");
  carry_ = Array<char>(context.memory, kMaxLineBytes);
  ring_.reserve(kRingSize);
  ring_.emplace_back(context.memory);
}

Chunks::~Chunks() {
  {
    const Lock lock(mutex_);
    stopping_ = true;
    if (reading_) context_.abandoned = true;
  }
  changed_.notify_all();
  for (std::thread& worker : workers_) worker.join();
}

void Chunks::fill(Chunk& chunk) {
  char* const buffer = chunk.buffer.data();
  std::memcpy(buffer, carry_.data(), carried_);
  std::size_t size = carried_ + bytes_->read({buffer + carried_, kMaxLineBytes - carried_});
  chunk.last = size < kMaxLineBytes;
  replace_lone_returns({buffer, size});
  if (chunk.last && size != 0 && buffer[size - 1] != '\n') buffer[size++] = '\n';

  const std::string_view all(buffer, size);
  std::size_t last_kept = all.rfind('\n');
  if (last_kept == std::string_view::npos) last_kept = all.find_last_of(" \t");
  chunk.text = last_kept == std::string_view::npos ? all : all.substr(0, last_kept + 1);
  carried_ = all.copy(carry_.data(), carry_.size(), chunk.text.size());
}

bool Chunks::read_one(Lock& lock) {
  if (reading_ || ended_ || read_ - released_ == kRingSize) return false;
  Chunk& chunk = ring_[read_ % kRingSize];
  reading_ = true;
  lock.unlock();
  chunk.parsed = false;
  try {
    fill(chunk);
  } catch (...) {
    chunk.failure = std::current_exception();
    chunk.text = {};
    chunk.last = true;
  }
  lock.lock();
  reading_ = false;
  ended_ = chunk.last;
  stages_[read_++ % kRingSize] = Stage::read;
  changed_.notify_all();
  return true;
}

bool Chunks::parse_one(Lock& lock) {
  if (std::holds_alternative<std::monostate>(shape_)) return false;
  for (std::uint64_t index = taken_; index < read_; ++index) {
    Stage& stage = stages_[index % kRingSize];
    if (stage != Stage::read) continue;
    stage = Stage::parsing;
    lock.unlock();
    Chunk& chunk = ring_[index % kRingSize];
    chunk.parsed = chunk.text.ends_with('\n');
    if (chunk.parsed) chunk.parse(chunk.text, shape_, look_up_);
    lock.lock();
    stage = Stage::parsed;
    changed_.notify_all();
    return true;
  }
  return false;
}

void Chunks::work() {
  Lock lock(mutex_);
  while (!stopping_) {
    if (!read_one(lock) && !parse_one(lock)) changed_.wait(lock);
  }
}

void Chunks::parse_ahead(RowShape shape) {
  const Lock lock(mutex_);
  for (Chunk& chunk : ring_) chunk.prepare(shape, context_.memory);
  shape_ = std::move(shape);
}

Chunk& Chunks::next() {
  context_.workspace.throw_if_cancelled();
  Lock lock(mutex_);
  released_ = taken_;
  changed_.notify_all();
  if (taken_ == 1) {  // A small file needs neither the whole ring nor threads.
    while (ring_.size() < kRingSize) ring_.emplace_back(context_.memory).prepare(shape_, context_.memory);
    try {
      while (workers_.size() + 1 < std::min(context_.workspace.threads(), kMaxWorkers + 1)) {
        workers_.emplace_back([this] { work(); });
      }
    } catch (const std::system_error&) {  // NOLINT(bugprone-empty-catch): this thread can do all the work.
    }
  }
  while (taken_ == read_ || stages_[taken_ % kRingSize] == Stage::parsing) {
    if (!parse_one(lock) && !(workers_.empty() && read_one(lock))) changed_.wait(lock);
  }
  Chunk& chunk = ring_[taken_++ % kRingSize];
  if (chunk.failure) std::rethrow_exception(chunk.failure);
  return chunk;
}

}  // namespace matchstream
