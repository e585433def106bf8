// Raw records: two little-endian unsigned labels of 32 or 64 bits, and perhaps a float64 weight.
#include <fmt/core.h>

#include <cmath>
#include <cstring>

#include "ingest/formats/parsers.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

template <class T>
T load(const char* bytes) {
  T value;
  std::memcpy(&value, bytes, sizeof value);
  return value;
}

template <class Label>
void read_records(ByteStream& bytes, bool has_weights, EdgeSink& sink) {
  const std::size_t record_bytes = 2 * sizeof(Label) + (has_weights ? sizeof(double) : 0);
  const bool weighted = wants_weights(sink, has_weights);
  sink.begin({.weighted = weighted});
  std::string block(4096 * record_bytes, '\0');
  std::uint64_t record = 0;
  while (const std::size_t count = bytes.read(block)) {
    if (count % record_bytes != 0) {
      throw InputError(
          fmt::format("{}: the file ends inside a record of {} bytes: it is cut short, or `format` is wrong",
                      bytes.name(), record_bytes));
    }
    for (const char* at = block.data(); at != block.data() + count; at += record_bytes) {
      ++record;
      const std::uint64_t u = load<Label>(at);
      const std::uint64_t v = load<Label>(at + sizeof(Label));
      const double weight = weighted ? load<double>(at + 2 * sizeof(Label)) : 1;
      if (!std::isfinite(weight)) {
        throw InputError(
            fmt::format("{}: the weight of record {} is not finite; {}", bytes.name(), record, kWithoutWeights));
      }
      if ((u | v) <= INT64_MAX) {
        sink.add(static_cast<std::int64_t>(u), static_cast<std::int64_t>(v), weight);
      } else {
        sink.add(std::to_string(u), std::to_string(v), weight);
      }
    }
  }
}

}  // namespace

void read_binary_pairs(ByteStream& bytes, Format format, EdgeSink& sink) {
  if (format == Format::bin32 || format == Format::bin32w) {
    read_records<std::uint32_t>(bytes, format == Format::bin32w, sink);
  } else {
    read_records<std::uint64_t>(bytes, format == Format::bin64w, sink);
  }
}

}  // namespace matchstream
