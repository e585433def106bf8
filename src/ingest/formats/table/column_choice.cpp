#include "ingest/formats/table/column_choice.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace matchstream {
namespace {

using Places = std::vector<std::size_t>;

/// A wide table has its ends among its first columns.
constexpr std::size_t kColumnsSearched = 256;

bool is_sure_pair(const ColumnName& u, const ColumnName& v) {
  return are_twins(u, v) && u.names_end() && v.names_end();
}

class EndFinder {
 public:
  EndFinder(const Header& names, SampleRows rows, const Places& places)
      : names_(names), rows_(rows), first_(places[0], places[1]) {
    std::ranges::copy_if(places, std::back_inserter(places_),
                         [&](std::size_t place) { return place < std::min(names.size(), kColumnsSearched); });
  }

  [[nodiscard]] ColumnChoice find() const {
    if (places_.size() < 2) return by_place();
    // Positions on a genome and times have a start and an end too.
    if (const auto ends = source_and_target(
            [](const ColumnName& name) { return name.has_id || !is_one_of(name.mark, "start end left right"); })) {
      return named(*ends);
    }
    const ColumnName& u = names_[first_.first];
    const ColumnName& v = names_[first_.second];
    const ColumnName& next = names_[places_[std::min<std::size_t>(2, places_.size() - 1)]];
    const bool is_series =
        places_.size() > 2 && are_twins(u, v) && !u.stem.empty() && next.stem == u.stem && !next.mark.empty();
    if (is_series && !u.names_end()) return by_place();
    if (are_twins(u, v) || (u.names_end() && v.names_end() && !splits_twins())) return named(first_);
    if (const auto ends = source_and_target([](const ColumnName&) { return true; })) return named(*ends);
    if (const auto choice = by_twins()) return *choice;
    return by_elimination();
  }

 private:
  [[nodiscard]] ColumnChoice by_place() const { return {first_.first, first_.second}; }
  static ColumnChoice named(ColumnPair ends) { return {ends.first, ends.second, true}; }
  static ColumnChoice one_of(const std::vector<ColumnPair>& readings) {
    return readings.size() == 1 ? named(readings[0]) : ColumnChoice{.doubt = readings};
  }

  template <class Test>
  [[nodiscard]] std::optional<ColumnPair> source_and_target(Test is_telling) const {
    const auto find = [&](ColumnRole role) {
      return std::ranges::find_if(places_, [&](std::size_t place) {
        return names_[place].role == role && names_[place].stem.empty() && is_telling(names_[place]);
      });
    };
    const auto source = find(ColumnRole::source);
    const auto target = find(ColumnRole::target);
    if (source == places_.end() || target == places_.end()) return std::nullopt;
    return ColumnPair(*source, *target);
  }

  [[nodiscard]] std::vector<ColumnPair> twins() const {
    std::vector<ColumnPair> found;
    for (const std::size_t u : places_) {
      const auto v = std::ranges::find_if(places_, [&](std::size_t place) {
        return are_twins(names_[u], names_[place]) && names_[u].has_id == names_[place].has_id;
      });
      if (v != places_.end() && !has_fractions(u) && !has_fractions(*v)) found.emplace_back(u, *v);
    }
    return found;
  }

  /// As the first two of "id_1,name_1,id_2,name_2" do.
  [[nodiscard]] bool splits_twins() const {
    return std::ranges::any_of(twins(), [&](ColumnPair pair) {
      return is_sure_pair(names_[pair.first], names_[pair.second]) &&
             (pair.first == first_.first || pair.first == first_.second);
    });
  }

  [[nodiscard]] bool has_fractions(std::size_t column) const {
    const auto is_fraction = [](std::string_view field) { return field.find('.') != kNone && !field.ends_with(".0"); };
    return all_fields(rows_, column, parse_number) && count_fields(rows_, column, is_fraction) != 0;
  }

  [[nodiscard]] bool is_no_end(std::size_t column) const {
    if (names_[column].role != ColumnRole::index) return names_[column].rules_out_end();
    // Beside "parent" or "friend_id", "id" is a vertex.
    const bool has_peer =
        column + 1 < names_.size() && names_[column + 1].kind == "peer" && names_[column + 1].stem.size() == 1;
    const bool peers_pair_up = column + 2 < names_.size() && names_[column + 2].kind == "peer";
    return (!has_peer || peers_pair_up) && values_of(rows_, column).size() == rows_.size();
  }

  [[nodiscard]] bool first_two_may_be_ends() const { return !is_no_end(first_.first) && !is_no_end(first_.second); }

  [[nodiscard]] std::optional<ColumnChoice> by_twins() const {
    std::vector<ColumnPair> pairs = twins();
    const auto keep_if_any = [&](auto test) {
      const auto fails = [&](ColumnPair pair) { return !test(names_[pair.first]); };
      if (!std::ranges::all_of(pairs, fails)) std::erase_if(pairs, fails);
    };
    keep_if_any([](const ColumnName& name) { return name.names_end(); });
    keep_if_any([](const ColumnName& name) { return name.has_id; });
    if (pairs.empty()) return std::nullopt;
    const ColumnName& name = names_[pairs[0].first];
    if (!name.names_end()) {
      // "x,y" and "age_1,age_2" count only where they stand in the place of the ends.
      const bool are_next = places_.size() > 2 && pairs[0] == ColumnPair(places_[1], places_[2]) && name.mark != "x";
      const auto is_no_end_here = [&](std::size_t place) {
        return place >= pairs[0].first || is_no_end(place) || has_fractions(place);
      };
      const bool leads = std::ranges::all_of(places_, is_no_end_here) && name.mark != "x";
      if (!leads && !are_next) return std::nullopt;
      if (!leads && !share_values(rows_, places_[1], places_[2])) pairs.insert(pairs.begin(), first_);
    } else if (first_two_may_be_ends() && pairs[0].first > first_.second && !(name.has_id && name.stem.empty())) {
      if (share_values(rows_, first_.first, first_.second)) return by_place();
      pairs.insert(pairs.begin(), first_);
    }
    return one_of(pairs);
  }

  [[nodiscard]] ColumnChoice by_elimination() const {
    if (first_two_may_be_ends()) return by_place();
    Places left;
    Places ends;
    for (const std::size_t place : places_) {
      if (!is_no_end(place)) left.push_back(place);
      if (names_[place].names_end()) ends.push_back(place);
    }
    if (ends.size() > 2)
      std::erase_if(ends, [&](std::size_t place) { return !names_[place].has_id && names_[place].kind.empty(); });
    if (ends.size() == 2) return named({ends[0], ends[1]});
    if (ends.size() > 2) return one_of({{ends[0], ends[1]}, {ends[0], ends[2]}, {ends[1], ends[2]}});
    // "date,nurse" and "id,mate,km" mean what they say.
    if (left.size() < 2) return by_place();
    const ColumnPair rest(left[0], left[1]);
    const bool has_measure =
        names_[first_.first].role == ColumnRole::weight || names_[first_.second].role == ColumnRole::weight;
    const bool has_time =
        names_[first_.first].role == ColumnRole::time || names_[first_.second].role == ColumnRole::time;
    const bool are_alike = all_fields(rows_, rest.first, parse_number) == all_fields(rows_, rest.second, parse_number);
    if (has_measure || (has_time && share_values(rows_, rest.first, rest.second))) return named(rest);
    const bool is_weighted = names_[first_.first].has_id && names_[first_.first].stem.empty() &&
                             all_fields(rows_, rest.second, parse_number) &&
                             std::ranges::count(names_, ColumnRole::weight, &ColumnName::role) == 0;
    return are_alike && !is_weighted && !has_fractions(rest.second) ? one_of({first_, rest}) : by_place();
  }

  const Header& names_;
  SampleRows rows_;
  ColumnPair first_;
  Places places_;
};

}  // namespace

ColumnChoice choose_ends(const Header& names, SampleRows rows, const Places& places) {
  return EndFinder(names, rows, places).find();
}

ColumnChoice choose_ends(const Header& names, SampleRows rows) {
  Places places(std::max<std::size_t>(names.size(), 2));
  std::iota(places.begin(), places.end(), 0);
  return choose_ends(names, rows, places);
}

bool names_two_ends(const Header& names, bool surely) {
  const ColumnChoice choice = choose_ends(names, {});
  const auto [u, v] = choice.doubt.empty() ? ColumnPair(choice.u, choice.v) : choice.doubt.back();
  const auto names_end = [&](std::size_t column) {
    return column < names.size() && names[column].names_end() && (names[column].is_usual || !surely);
  };
  return names_end(u) && names_end(v);
}

}  // namespace matchstream
