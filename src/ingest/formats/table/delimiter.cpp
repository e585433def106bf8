// Tries each delimiter on the first rows.
#include "ingest/formats/table/delimiter.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <tuple>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::size_t kTrialFields = 512;
constexpr std::array kUsualDelimiters = {'\t', ';', ',', '|', kBlanks};

/// How well a delimiter cuts the rows, as shares of them.
struct Fit {
  double split = 0;
  double whole_labels = 0;  // The first two fields are integers.
  double uniform = 0;
  double decimal_comma = 0;  // The third field is a number like 0,5.

  explicit Fit(SampleRows rows) {
    const auto share = [&](auto test) {
      return static_cast<double>(std::count_if(rows.begin(), rows.end(), test)) /
             static_cast<double>(std::max<std::size_t>(rows.size(), 1));
    };
    const std::size_t width = usual_width(rows);
    split = share([](const SampleRow& row) { return row.cells > 1; });
    whole_labels = share([](const SampleRow& row) { return parse_count(row[0]) && parse_count(row[1]); });
    uniform = share([&](const SampleRow& row) { return row.fields.size() == width; });
    decimal_comma = share([](const SampleRow& row) {
      const std::size_t comma = row[2].find(',');
      return comma != std::string_view::npos && parse_number(row[2].substr(0, comma)) &&
             parse_count(row[2].substr(comma + 1));
    });
  }
};

char best_fitting(const Sample& sample, LineKind wanted) {
  const auto fit_of = [&](char delimiter) { return Fit(split_rows(sample, delimiter, wanted, kTrialFields).rows); };
  const auto rank = [](const Fit& fit) { return std::tuple(fit.whole_labels > 0.5, fit.split); };
  char best = '\t';
  Fit best_fit = fit_of(best);
  for (const char delimiter : {';', ',', '|'}) {
    if (const Fit fit = fit_of(delimiter); rank(fit) > rank(best_fit))
      std::tie(best, best_fit) = std::tie(delimiter, fit);
  }
  const Fit blanks = fit_of(kBlanks);
  // "::" is also part of names, so it must cut what nothing else does, or find numbers.
  if (const Fit colons = fit_of(kTwoColons);
      colons.whole_labels > std::max({0.5, best_fit.whole_labels, blanks.whole_labels}) ||
      (colons.split > 0.5 && std::max(best_fit.split, blanks.split) < 0.5)) {
    return kTwoColons;
  }
  const bool mixed_with_tabs = best == '\t' && blanks.uniform == 1 && (best_fit.split < 1 || best_fit.uniform < 1) &&
                               best_fit.split * best_fit.uniform <= blanks.split;
  const bool only_decimal_commas = best == ',' && blanks.uniform == 1 && blanks.decimal_comma >= best_fit.split;
  const bool rare = best_fit.split == 0 || (best_fit.split < 0.5 && blanks.split > 0.5);
  return rare || blanks.whole_labels > std::max(0.5, best_fit.whole_labels) || mixed_with_tabs || only_decimal_commas
             ? kBlanks
             : best;
}

/// Whether some tuple or dictionary was cut apart.
bool cuts_brackets(SampleRows rows) {
  return std::ranges::any_of(rows, [](const SampleRow& row) {
    return std::ranges::any_of(row.fields, [](const std::string& field) {
      const std::size_t open = field.find_first_of("({");
      return open != kNone && closing_bracket(field, open) == kNone;
    });
  });
}

bool has_whole_brackets(SampleRows rows) {
  return !cuts_brackets(rows) && std::ranges::all_of(rows, [](const SampleRow& row) {
    const auto is_tuple = [](std::string_view field) { return field.starts_with('(') && field.ends_with(')'); };
    return row.fields.size() > 1 && (row.fields.back().starts_with('{') || is_tuple(row[0]) || is_tuple(row[1]));
  });
}

enum class Verdict : std::uint8_t { best, rival, doubt };

/// Whether the best delimiter is only a part of the names that the rival sets apart, as in "sp|P1|AA sp|P2|BB".
Verdict judge(const TableSample& best, const TableSample& rival) {
  const SampleRows rows = rival.rows;
  if (cuts_brackets(best.rows) && has_whole_brackets(rows)) return Verdict::rival;
  const Fit fit(rows);
  if (fit.split < 1 || fit.uniform < 1 || best.delimiter == '\t' || best.delimiter == kBlanks ||
      Fit(best.rows).whole_labels > 0.5 || share_values(best.rows, 0, 1)) {
    return Verdict::best;
  }
  const auto cuts_in = [&](std::string_view name) { return std::ranges::count(name, best.delimiter); };
  const auto sources = values_of(rows, 0);
  const auto recurs = [&](std::string_view name) { return cuts_in(name) != 0 && sources.contains(name); };
  if (count_fields(rows, 1, recurs) != 0) return Verdict::rival;

  const auto cuts = cuts_in(rows[0][0]);
  const auto is_alike = [&](std::string_view name) { return cuts != 0 && cuts_in(name) == cuts; };
  const auto is_point = [](std::string_view name) { return name.find_first_not_of("0123456789,.-") == kNone; };
  if (!all_fields(rows, 0, is_alike)) return Verdict::best;
  // A comma in each of two words is also what "u1,Ann Lee,5" has.
  if (best.delimiter == ',' && !all_fields(rows, 0, is_point)) return Verdict::best;
  const bool is_prefix = best.delimiter == '|' && cuts > 1 && rows.size() > 1 && values_of(best.rows, 0).size() == 1;
  return all_fields(rows, 1, is_alike) || is_prefix ? Verdict::doubt : Verdict::best;
}

}  // namespace

TableSample split_by_evidence(const Sample& sample, LineKind wanted) {
  TableSample best = split_rows(sample, best_fitting(sample, wanted), wanted, kSampleFields);
  for (const char delimiter : kUsualDelimiters) {
    if (delimiter == best.delimiter || best.rows.empty()) continue;
    TableSample rival = split_rows(sample, delimiter, wanted, kSampleFields);
    if (rival.rows.empty()) continue;
    const Verdict verdict = judge(best, rival);
    if (verdict == Verdict::rival) return rival;
    if (verdict == Verdict::doubt && best.rival == 0) best.rival = delimiter;
  }
  return best;
}

char delimiter_named(std::string_view name) {
  if (name.empty()) return 0;
  if (name == "::") return kTwoColons;
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return kBlanks;
  if (name.size() == 1 && static_cast<signed char>(name[0]) > 0 && name.find_first_of("\"\r\n0123456789") == kNone)
    return name[0];
  throw UsageError(fmt::format("`delimiter` takes one character, ::, tab or space, and not {}", quote(name)));
}

std::string name_of_delimiter(char delimiter) {
  return delimiter == '\t' ? "tab" : delimiter == kBlanks ? "space" : fmt::format("'{}'", delimiter);
}

}  // namespace matchstream
