#include "core/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <charconv>
#include <cmath>
#include <cstring>

#include "matchstream/matchstream.hpp"

namespace matchstream {

std::string_view version() { return MATCHSTREAM_VERSION; }

std::uint64_t parse_size(std::string_view text) {
  double number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, std::chars_format::fixed);
  std::string unit(end, text.end());
  std::erase(unit, ' ');
  std::ranges::transform(unit, unit.begin(), [](unsigned char c) { return std::toupper(c); });

  if (const auto power = std::string_view("KMGT").find(unit[0]); power != std::string_view::npos) {
    number = std::ldexp(number, 10 * static_cast<int>(power + 1));
    unit.erase(0, unit.ends_with("IB") ? 2 : 1);
  }
  if (error != std::errc() || !(unit.empty() || unit == "B") || !(number >= 1 && number < 0x1p63)) {
    throw UsageError(quote(text) + " is not a size; write it like 64M, 4G or 4GiB");
  }
  return static_cast<std::uint64_t>(number);
}

std::string format_bytes(std::uint64_t bytes) {
  if (bytes < 1024) return fmt::format("{} B", bytes);
  constexpr std::array kUnits{"KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  double value = static_cast<double>(bytes) / 1024;
  std::size_t unit = 0;
  for (; value >= 1024; value /= 1024) ++unit;
  return fmt::format("{:.1f} {}", value, kUnits[unit]);
}

std::string format_count(std::uint64_t count) {
  std::string text = std::to_string(count);
  for (auto at = static_cast<std::ptrdiff_t>(text.size()) - 3; at > 0; at -= 3) text.insert(at, 1, ',');
  return text;
}

std::string counted(std::uint64_t count, std::string_view one, std::string_view many) {
  if (count != 1 && many.empty()) return fmt::format("{} {}s", format_count(count), one);
  return fmt::format("{} {}", format_count(count), count == 1 ? one : many);
}

std::string format_weight(double weight) {
  if (std::abs(weight) < 0x1p63 && weight == std::trunc(weight)) {
    return std::to_string(static_cast<std::int64_t>(weight));
  }
  return fmt::format("{}", weight);
}

std::string_view repeats_name(Repeats repeats) {
  return repeats == Repeats::max ? "max" : repeats == Repeats::min ? "min" : "sum";
}

std::string_view order_name(Order order) {
  constexpr std::array kNames{"sorted", "input", "random"};
  return kNames[static_cast<std::size_t>(order)];
}

namespace {

constexpr std::uint64_t kEachByte = 0x0101010101010101;

/// Eight characters, each less '0'.
std::uint64_t eight_digits(const char* text) {
  std::uint64_t word = 0;
  std::memcpy(&word, text, sizeof word);
  return word ^ ('0' * kEachByte);
}

bool are_below_ten(std::uint64_t bytes) { return (((bytes + 0x76 * kEachByte) | bytes) & (0x80 * kEachByte)) == 0; }

}  // namespace

bool is_digits(std::string_view text) {
  if (text.size() < 8) return std::ranges::all_of(text, [](char c) { return c >= '0' && c <= '9'; });
  for (std::size_t at = 0; at + 8 < text.size(); at += 8) {
    if (!are_below_ten(eight_digits(&text[at]))) return false;
  }
  return are_below_ten(eight_digits(&text[text.size() - 8]));
}

std::optional<std::int64_t> canonical_integer(std::string_view text) {
  const bool negative = text.starts_with('-');
  if (negative) text.remove_prefix(1);
  if (text.empty() || text.size() > 19 || (text[0] == '0' && (negative || text.size() > 1))) return std::nullopt;
  std::uint64_t value = 0;
  for (; text.size() >= 8; text.remove_prefix(8)) {
    std::uint64_t digits = eight_digits(&text.front());
    if (!are_below_ten(digits)) return std::nullopt;
    digits = (digits * 10 + (digits >> 8)) & 0x00FF00FF00FF00FF;
    digits = (digits * 100 + (digits >> 16)) & 0x0000FFFF0000FFFF;
    value = value * 100'000'000 + ((digits * 10'000 + (digits >> 32)) & 0xFFFFFFFF);
  }
  for (const char c : text) {
    if (c < '0' || c > '9') return std::nullopt;
    value = 10 * value + static_cast<unsigned>(c - '0');
  }
  if (value > std::uint64_t{INT64_MAX} + (negative ? 1 : 0)) return std::nullopt;
  return static_cast<std::int64_t>(negative ? -value : value);
}

namespace {
constexpr std::string_view kEscaped = "\\\t\n\r";
constexpr std::string_view kEscapeLetters = "\\tnr";
}  // namespace

void append_escaped(std::string& out, std::string_view label) {
  for (const char c : label) {
    const auto byte = static_cast<unsigned char>(c);
    if (byte >= ' ' && byte != '\\' && byte != 0x7F) {
      out += c;
    } else if (const auto at = kEscaped.find(c); at != std::string_view::npos) {
      out += {'\\', kEscapeLetters[at]};
    } else {
      out += fmt::format("\\x{:02x}", byte);
    }
  }
}

std::optional<std::string> unescape(std::string_view field) {
  std::string label;
  for (std::size_t i = 0; i < field.size(); ++i) {
    if (field[i] != '\\') {
      label += field[i];
      continue;
    }
    if (++i == field.size()) return std::nullopt;
    if (const auto at = kEscapeLetters.find(field[i]); at != std::string_view::npos) {
      label += kEscaped[at];
      continue;
    }
    if (field[i] != 'x' || field.size() - i < 3) return std::nullopt;
    unsigned byte = 0;
    const char* digits = field.data() + i + 1;
    if (std::from_chars(digits, digits + 2, byte, 16).ptr != digits + 2) return std::nullopt;
    label += static_cast<char>(byte);
    i += 2;
  }
  return label;
}

std::string quote(std::string_view text) {
  constexpr std::size_t kShown = 60;
  std::string out = "'";
  append_escaped(out, text.substr(0, kShown));
  return out + (text.size() > kShown ? "...'" : "'");
}

}  // namespace matchstream
