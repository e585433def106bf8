// WebGraph's BV format (Boldi and Vigna, WWW 2004), decoded front to back. A vertex's successors are
// blocks copied from a recent list, intervals of consecutive vertices, and the gaps between the rest.
#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <map>

#include "core/text.hpp"
#include "ingest/formats/parsers.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kMaxWindow = 4096;

enum class Code : std::uint8_t { unary, gamma, delta, zeta };

struct Settings {
  std::uint64_t nodes = 0;
  std::uint64_t arcs = 0;
  std::uint64_t window = 0;
  std::uint64_t min_interval = 0;
  std::uint64_t zeta_k = 0;
  Code outdegrees = Code::gamma;
  Code references = Code::unary;
  Code block_count = Code::gamma;
  Code blocks = Code::gamma;
  Code residuals = Code::zeta;
};

/// Applies one word of `compressionflags`, such as "residuals_gamma".
bool set_code(Settings& settings, std::string_view flag) {
  const std::map<std::string_view, Code*> parts = {{"outdegrees", &settings.outdegrees},
                                                   {"references", &settings.references},
                                                   {"block_count", &settings.block_count},
                                                   {"blocks", &settings.blocks},
                                                   {"residuals", &settings.residuals}};
  const std::map<std::string_view, Code> codes = {
      {"unary", Code::unary}, {"gamma", Code::gamma}, {"delta", Code::delta}, {"zeta", Code::zeta}};
  const std::size_t cut = flag.rfind('_');
  const auto part = parts.find(flag.substr(0, cut));
  const auto code = codes.find(flag.substr(cut + 1));
  if (part == parts.end() || code == codes.end()) return flag.starts_with("offsets_") || flag == "intervals_gamma";
  *part->second = code->second;
  return true;
}

Settings parse_properties(std::string_view text, const std::string& file) {
  if (text.empty()) throw InputError(fmt::format("{}: a BV graph NAME.graph needs NAME.properties beside it", file));
  std::map<std::string_view, std::string_view> values;
  while (!text.empty()) {
    const std::string_view line = take_line(text);
    const std::size_t cut = line.find_first_of("=:");
    if (cut != std::string_view::npos) values[trimmed(line.substr(0, cut))] = trimmed(line.substr(cut + 1));
  }
  const auto refuse = [&](std::string_view key) {
    return InputError(
        fmt::format("{}: its .properties file has a missing or unsupported {}: {}", file, key, quote(values[key])));
  };
  const auto count = [&](std::string_view key, std::uint64_t least = 0, std::uint64_t most = UINT64_MAX) {
    const auto value = parse_count(values[key]);
    if (!value || *value < least || *value > most) throw refuse(key);
    return *value;
  };
  if (!values["graphclass"].empty() && !values["graphclass"].ends_with("BVGraph")) throw refuse("graphclass");
  if (!values["endianness"].empty() && values["endianness"] != "big") throw refuse("endianness");
  if (!values["version"].empty()) count("version", 0, 0);
  Settings settings{.nodes = count("nodes"),
                    .arcs = count("arcs"),
                    .window = count("windowsize", 0, kMaxWindow),
                    .min_interval = count("minintervallength", 0, UINT32_MAX),
                    .zeta_k = values["zetak"].empty() ? 3 : count("zetak", 1, 16)};
  std::string flags = lowercase(values["compressionflags"]);
  std::replace(flags.begin(), flags.end(), '|', ' ');
  for (const std::string_view flag : words_of(flags)) {
    if (!set_code(settings, flag)) throw refuse("compressionflags");
  }
  return settings;
}

/// Reads the most significant bit first. No number that it returns reaches 2^57.
class BitReader {
 public:
  BitReader(ByteStream& bytes, std::uint64_t zeta_k) : bytes_(bytes), zeta_k_(zeta_k) {}

  std::uint64_t read(Code code) {
    if (code == Code::unary) return unary();
    if (code == Code::zeta) return zeta();
    const std::uint64_t width = code == Code::gamma ? unary() : read(Code::gamma);
    const std::uint64_t low = bits(width);
    return (std::uint64_t{1} << width | low) - 1;
  }

  /// Whether only the zeros that pad the last word are left.
  bool at_end() {
    while (word_ == 0) {
      held_ = 0;
      if (!refill()) return true;
    }
    return false;
  }

  void check(bool sound) const {
    if (sound) return;
    throw InputError(
        fmt::format("{}: the BV graph is cut short, damaged, or not the one that its .properties file "
                    "describes; fetch both again",
                    bytes_.name()));
  }

 private:
  static constexpr std::uint64_t kMaxWidth = 55;

  bool refill() {
    for (; held_ <= kMaxWidth; held_ += 8) {
      if (rest_.empty()) rest_ = {block_.data(), bytes_.read(block_)};
      if (rest_.empty()) break;
      word_ |= std::uint64_t{static_cast<unsigned char>(rest_.front())} << (56 - held_);
      rest_.remove_prefix(1);
    }
    return held_ != 0;
  }

  std::uint64_t bits(std::uint64_t width) {
    if (width > held_) refill();
    check(width <= std::min(held_, kMaxWidth));
    const std::uint64_t value = word_ >> 1 >> (63 - width);
    word_ <<= width;
    held_ -= width;
    return value;
  }

  std::uint64_t unary() {
    std::uint64_t zeros = 0;
    while (word_ == 0) {
      zeros += std::exchange(held_, 0);
      check(refill());
    }
    const int more = std::countl_zero(word_);
    word_ <<= more + 1;
    held_ -= more + 1;
    return zeros + more;
  }

  std::uint64_t zeta() {
    const std::uint64_t shift = unary() * zeta_k_;
    const std::uint64_t value = bits(shift + zeta_k_ - 1);
    const std::uint64_t least = std::uint64_t{1} << shift;
    return (value < least ? value + least : 2 * value + bits(1)) - 1;
  }

  ByteStream& bytes_;
  std::uint64_t zeta_k_;
  std::string block_ = std::string(64 * kKiB, '\0');
  std::string_view rest_;
  std::uint64_t word_ = 0;  // The unread bits, at the top.
  std::uint64_t held_ = 0;
};

class ListDecoder {
 public:
  ListDecoder(ByteStream& bytes, const Settings& settings, ReadContext& context)
      : bits_(bytes, settings.zeta_k), settings_(settings), context_(context), recent_(settings.window + 1) {}

  void decode(EdgeSink& sink) {
    std::uint64_t arcs = 0;
    for (node_ = 0; node_ < settings_.nodes; ++node_) {
      if (node_ % 65536 == 0) context_.workspace.throw_if_cancelled();
      degree_ = bits_.read(settings_.outdegrees);
      arcs += degree_;
      bits_.check(degree_ <= settings_.nodes && arcs <= settings_.arcs);
      list_ = &recent_[node_ % recent_.size()];
      make_room();
      if (degree_ != 0) read_successors();
      for (std::size_t i = 0; i < list_->size; ++i) sink.add(static_cast<std::int64_t>(node_), list_->items[i]);
    }
    bits_.check(arcs == settings_.arcs && bits_.at_end());
  }

 private:
  struct List {
    Array<Vertex> items;
    std::size_t size = 0;
  };

  /// A hub's long list is given back once it has left the window.
  void make_room() {
    constexpr std::size_t kSmall = 1024;
    list_->size = 0;
    const std::size_t wanted = std::max<std::size_t>(degree_, kSmall);
    if (list_->items.size() >= degree_ && list_->items.size() <= 8 * wanted) return;
    list_->items = {};
    context_.require(wanted * sizeof(Vertex), "a successor list of the BV graph");
    list_->items = Array<Vertex>(context_.memory, wanted);
  }

  void append(std::uint64_t successor) {
    bits_.check(successor < settings_.nodes && list_->size < degree_);
    list_->items[list_->size++] = static_cast<Vertex>(successor);
  }

  /// The first successor of a kind is a signed distance from the node. One below zero wraps, and fails `append`.
  std::uint64_t near_node(Code code) {
    const std::uint64_t folded = bits_.read(code);
    return folded % 2 == 0 ? node_ + folded / 2 : node_ - folded / 2 - 1;
  }

  void read_successors() {
    const std::uint64_t reference = settings_.window == 0 ? 0 : bits_.read(settings_.references);
    bits_.check(reference <= std::min(settings_.window, node_));
    if (reference != 0) copy_blocks(recent_[(node_ - reference) % recent_.size()]);
    if (list_->size < degree_ && settings_.min_interval != 0) read_intervals();
    if (list_->size < degree_) append(near_node(settings_.residuals));
    while (list_->size < degree_) append(list_->items[list_->size - 1] + bits_.read(settings_.residuals) + 1);
    Vertex* const end = list_->items.begin() + list_->size;
    if (!std::is_sorted(list_->items.begin(), end)) std::sort(list_->items.begin(), end);
    bits_.check(std::adjacent_find(list_->items.begin(), end) == end);
  }

  /// Blocks are copied and skipped in turn; the last one runs to the end of the list.
  void copy_blocks(const List& source) {
    const std::uint64_t blocks = bits_.read(settings_.block_count);
    std::size_t at = 0;
    for (std::uint64_t block = 0; block <= blocks; ++block) {
      const std::size_t end = block == blocks ? source.size : at + bits_.read(settings_.blocks) + (block == 0 ? 0 : 1);
      bits_.check(end <= source.size);
      for (; block % 2 == 0 && at < end; ++at) append(source.items[at]);
      at = end;
    }
  }

  void read_intervals() {
    const std::uint64_t intervals = bits_.read(Code::gamma);
    std::uint64_t next = 0;
    for (std::uint64_t interval = 0; interval < intervals; ++interval) {
      next = interval == 0 ? near_node(Code::gamma) : next + bits_.read(Code::gamma) + 1;
      for (std::uint64_t left = bits_.read(Code::gamma) + settings_.min_interval; left != 0; --left) append(next++);
    }
  }

  BitReader bits_;
  Settings settings_;
  ReadContext& context_;
  std::vector<List> recent_;
  std::uint64_t node_ = 0;
  std::uint64_t degree_ = 0;
  List* list_ = nullptr;
};

}  // namespace

void read_webgraph(ByteStream& bytes, std::string_view properties, ReadContext& context, EdgeSink& sink) {
  const Settings settings = parse_properties(properties, bytes.name());
  check_vertex_count(bytes.name(), settings.nodes);
  sink.begin({.weighted = wants_weights(sink, false)});
  ListDecoder(bytes, settings, context).decode(sink);
}

}  // namespace matchstream
