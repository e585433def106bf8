#include "stream/lone_vertices.hpp"

#include <bit>
#include <vector>

#include "stream/stream_file.hpp"

namespace matchstream {

LoneSides read_lone_vertices(const StreamFile& stream, const std::function<void(std::uint64_t)>& visit) {
  if (stream.segments(kLonePage).empty()) return {};
  std::array<std::int64_t, sizeof(LoneSides) / sizeof(std::int64_t)> first_words{};
  std::size_t seen = 0;
  SegmentReader reader(stream);
  std::vector<std::int64_t> words(kBlockEdges);
  for (std::size_t page = 0; page < stream.segments(kLonePage).size(); ++page) {
    for (const std::int64_t word : std::span(words).first(reader.integer_labels(page, words.data(), kLonePage))) {
      seen < first_words.size() ? void(first_words[seen++] = word) : visit(word);
    }
  }
  const auto sides = std::bit_cast<LoneSides>(first_words);
  if (sides[0].first < 0 || sides[1].first < 0) stream.throw_damaged("its lone pages are malformed");
  return sides;
}

}  // namespace matchstream
