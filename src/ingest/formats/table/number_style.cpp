#include "ingest/formats/table/number_style.hpp"

#include <algorithm>

#include "ingest/formats/fields.hpp"

namespace matchstream {
namespace {

/// Whether the point or comma in a number such as "1,234" may set off thousands.
bool may_group_thousands(std::string_view number) {
  if (number.starts_with('-')) number.remove_prefix(1);
  const std::size_t mark = number.find_first_of(".,");
  return mark >= 1 && mark <= 3 && number[0] != '0' && number.size() == mark + 4 &&
         parse_count(number.substr(mark + 1));
}

}  // namespace

char find_decimal_mark(std::span<const std::string_view> numbers, char delimiter, bool guess) {
  const auto with = [&](char mark, bool surely) {
    return std::ranges::count_if(numbers, [&](std::string_view number) {
      return number.find(mark) != kNone && !(surely && may_group_thousands(number));
    });
  };
  if (with('.', true) != 0) return '.';
  // Semicolons come with decimal commas, and then 1.250 beside 750 is more likely a thousand than one.
  const bool grouped = guess && with('.', false) != 0 && with('.', false) < std::ssize(numbers);
  return with(',', true) != 0 || (delimiter == ';' && (with(',', false) != 0 || grouped)) ? ',' : '.';
}

std::optional<std::string_view> with_decimal_point(std::string_view number, char decimal_mark, std::string& buffer) {
  const auto is_mark = [](char c) { return c == '.' || c == ','; };
  const std::size_t mark = std::ranges::find_if(number, is_mark) - number.begin();
  if (mark == number.size()) return number;
  if (number[mark] != decimal_mark && may_group_thousands(number)) return std::nullopt;
  if (number[mark] == '.') return number;
  buffer = number;
  buffer[mark] = '.';
  return parse_number(buffer) ? buffer : number;
}

}  // namespace matchstream
