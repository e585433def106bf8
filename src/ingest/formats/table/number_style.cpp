#include "ingest/formats/table/number_style.hpp"

#include <algorithm>

#include "ingest/formats/fields.hpp"

namespace matchstream {
namespace {

/// Whether the point or comma in a number such as "1,234" may set off thousands.
bool may_group_thousands(std::string_view number) {
  if (number.starts_with('-') || number.starts_with('+')) number.remove_prefix(1);
  const std::size_t mark = number.find_first_of(".,");
  return mark >= 1 && mark <= 3 && number[0] != '0' && number.size() == mark + 4 &&
         parse_count(number.substr(0, mark)) && parse_count(number.substr(mark + 1));
}

/// If the number is in groups of three digits, writes it plainly to `out`, and returns what stands between them.
std::string_view ungroup(std::string_view number, std::string& out) {
  constexpr std::string_view kDigits = "0123456789";
  const std::size_t start = number.starts_with('-') || number.starts_with('+') ? 1 : 0;
  std::size_t at = number.find_first_not_of(kDigits, start);
  if (at == kNone || at == start || at > start + 3 || number[start] == '0') return {};
  const std::string_view mark = number.substr(at, number.find_first_of(kDigits, at) - at);
  if (mark != " " && !is_one_of(mark, ", . ' \u2019 \u00A0 \u202F")) return {};
  out = number.substr(0, at);
  while (number.substr(at).starts_with(mark)) {
    const std::string_view group = number.substr(at + mark.size(), 3);
    if (group.size() != 3 || !parse_count(group)) return {};
    out += group;
    at += mark.size() + group.size();
  }
  if (at == number.size()) return mark;
  if ((number[at] != '.' && number[at] != ',') || !parse_count(number.substr(at + 1))) return {};
  (out += '.') += number.substr(at + 1);
  return mark;
}

}  // namespace

NumberStyle find_number_style(std::span<const std::string_view> numbers, char delimiter, bool guess) {
  std::string buffer;
  for (const std::string_view number : numbers) {
    const std::string_view mark = may_group_thousands(number) ? "" : ungroup(number, buffer);
    if (mark == "," || mark == ".") return {.decimal_mark = mark == "," ? '.' : ',', .grouped = true};
  }
  const auto with = [&](char mark, bool surely) {
    return std::ranges::count_if(numbers, [&](std::string_view number) {
      return number.find(mark) != kNone && !(surely && may_group_thousands(number));
    });
  };
  if (with('.', true) != 0) return {.grouped = with(',', true) == 0 && delimiter != ';'};
  // Semicolons come with decimal commas, and then 1.250 beside 750 is more likely a thousand than one.
  const bool grouped = guess && with('.', false) != 0 && with('.', false) < std::ssize(numbers);
  return {with(',', true) != 0 || (delimiter == ';' && (with(',', false) != 0 || grouped)) ? ',' : '.'};
}

std::optional<std::string_view> plain_number(std::string_view number, NumberStyle style, std::string& buffer) {
  if (may_group_thousands(number)) {
    if (number.find(style.decimal_mark) == kNone) {
      if (!style.grouped) return std::nullopt;
      ungroup(number, buffer);
      return buffer;
    }
  } else if (!ungroup(number, buffer).empty()) {
    return buffer;
  }
  const std::size_t comma = number.find(',');
  if (comma == kNone) return number;
  buffer = number;
  buffer[comma] = '.';
  return parse_number(buffer) ? buffer : number;
}

}  // namespace matchstream
