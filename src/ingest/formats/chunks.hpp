// Cuts text into chunks of whole lines, which other threads read, decompress and parse ahead of the consumer.
#pragma once

#include <condition_variable>
#include <exception>
#include <mutex>
#include <thread>
#include <variant>
#include <vector>

#include "ingest/bytes/byte_stream.hpp"
#include "ingest/formats/numeric_rows.hpp"
#include "ingest/formats/text_rows.hpp"

namespace matchstream {

inline constexpr std::size_t kMaxLineBytes = 128 * kKiB;

/// Which fast path a text's rows take.
using RowShape = std::variant<std::monostate, NumericShape, TextShape>;

struct Chunk {
  explicit Chunk(Account& account) : buffer(account, kMaxLineBytes + kTextPadding) {}

  /// Makes room for rows of this shape.
  void prepare(const RowShape& shape, Account& account);
  /// Fills them from the start of `lines`, and has their labels looked up.
  void parse(std::string_view lines, const RowShape& shape, const LookUpLabels& look_up);

  Array<char> buffer;
  /// Whole lines, each ended by a line feed; or, with no line feed, whole words of one overlong line.
  std::string_view text;
  bool last = false;
  bool parsed = false;  ///< `rows` holds those at the start of `text`.
  std::variant<std::monostate, NumericRows, TextRows> rows;
  Array<std::uint32_t> codes;
  std::exception_ptr failure;
};

class Chunks {
 public:
  Chunks(Bytes bytes, ReadContext& context, LookUpLabels look_up);
  ~Chunks();

  /// Replaces the previous chunk, which may not be the last.
  Chunk& next();
  /// Has the later chunks parsed in this shape. Call it at most once.
  void parse_ahead(RowShape shape);
  [[nodiscard]] const RowShape& shape() const { return shape_; }

 private:
  enum class Stage : std::uint8_t { read, parsing, parsed };
  using Lock = std::unique_lock<std::mutex>;

  void fill(Chunk& chunk);
  bool read_one(Lock& lock);
  bool parse_one(Lock& lock);
  void work();

  Bytes bytes_;
  ReadContext& context_;
  LookUpLabels look_up_;
  Array<char> carry_;  // The start of a line that the next chunk finishes.
  std::size_t carried_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::vector<Chunk> ring_;
  std::vector<Stage> stages_;
  RowShape shape_;
  std::uint64_t read_ = 0;      // Chunks filled so far,
  std::uint64_t taken_ = 0;     // given to the consumer,
  std::uint64_t released_ = 0;  // and given back.
  bool reading_ = false;
  bool ended_ = false;
  bool stopping_ = false;
  std::vector<std::thread> workers_;
};

}  // namespace matchstream
