#include "ingest/formats/table/column_names.hpp"

#include <algorithm>
#include <array>

#include "ingest/formats/fields.hpp"

namespace matchstream {
namespace {

using Role = ColumnRole;

struct KnownWords {
  ColumnRole role;
  std::string_view kind;
  std::string_view words;
};

/// Every known name of a column. Two kinds of vertex are two sides; a "peer" is of the same kind as the other end.
constexpr auto kKnownWords = std::to_array<KnownWords>({
    {Role::source, "", "source from src origin orig start sender left"},
    {Role::target, "", "target to dst dest destination tgt end receiver recipient right"},
    {Role::vertex, "id", "id node vertex name label key uid uuid guid idx"},
    {Role::vertex, "peer",
     "u v head tail parent child friend follower followee followed following neighbor neighbour partner manager boss "
     "coauthor citing cited caller callee subject object predecessor successor winner loser rater ratee interactor"},
    {Role::vertex, "row", "row"},
    {Role::vertex, "column", "col column"},
    {Role::vertex, "person",
     "user person people customer client member student pupil teacher worker employee staff agent author actor "
     "reviewer applicant candidate resident doctor nurse patient donor buyer seller bidder driver rider passenger "
     "player voter volunteer mentor mentee tutor visitor reader listener shopper treated control"},
    {Role::vertex, "item",
     "item product movie film book song track album artist game app video anime recipe joke article paper publication "
     "document doc post page ad sku asin isbn"},
    {Role::vertex, "task", "task job project shift slot course position role assignment"},
    {Role::vertex, "place",
     "room seat house school college university hospital company firm business store venue team club group"},
    {Role::vertex, "machine", "machine server vehicle truck taxi"},
    {Role::vertex, "order", "order basket invoice"},
    {Role::vertex, "tag", "tag hashtag keyword word term topic genre skill ingredient"},
    {Role::vertex, "gene", "gene protein"},
    {Role::vertex, "drug", "drug compound chemical"},
    {Role::vertex, "disease", "disease phenotype symptom"},
    {Role::weight, "",
     "weight w wt wgt score rating amount cost price value val distance dist length similarity sim probability prob "
     "strength count times freq frequency confidence affinity profit benefit utility gain bid quantity qty duration "
     "correlation capacity preference stars km miles traveltime drivetime runtime processingtime"},
    {Role::time, "", "time t timestamp ts datetime date day week month year epoch unixtime since created updated"},
    {Role::index, "", "index unnamed rowid rownum rownumber edgeid linkid recordid"},
    {Role::index, "edge", "edge link interaction relationship rel pair transaction trip event review"},
    {Role::property, "",
     "type kind category class color colour lat latitude lon lng longitude age gender sex dataset database"},
});

/// The marks of twins, in pairs, beside those of a source and a target.
constexpr std::string_view kTwinMarks = "1 2 0 1 a b l r x y i j u v";

const KnownWords* look_up(std::string_view word) {
  for (const std::string_view form :
       {word, word.size() > 3 && word.ends_with('s') ? word.substr(0, word.size() - 1) : ""}) {
    for (const KnownWords& known : kKnownWords) {
      if (is_one_of(form, known.words)) return &known;
    }
  }
  return nullptr;
}

/// Cuts "fromnodeid" into three words and "nodea" into two.
void add_word(std::string_view word, std::vector<std::string>& words) {
  constexpr std::size_t kLongest = 32;
  for (std::size_t cut = 2; look_up(word) == nullptr && cut < word.size() && word.size() <= kLongest; ++cut) {
    const KnownWords* const first = look_up(word.substr(0, cut));
    if (first == nullptr) continue;
    std::vector<std::string> rest;
    add_word(word.substr(cut), rest);
    const KnownWords* const last = look_up(rest.back());
    const bool is_lettered = rest.size() == 1 && is_one_of(rest[0], "a b") && first->role == Role::vertex;
    if (!is_lettered && (last == nullptr || rest.back().size() < 2 || (first->kind != "id" && last->kind != "id")))
      continue;
    words.emplace_back(word.substr(0, cut));
    words.insert(words.end(), rest.begin(), rest.end());
    return;
  }
  words.emplace_back(word);
}

std::vector<std::string> words_in_column_name(std::string_view name) {
  constexpr std::size_t kMostWords = 12;
  std::vector<std::string> words = words_in_name(name.substr(0, 128));
  std::string joined;
  for (const std::string& word : words) joined += word;
  if (look_up(joined) != nullptr) return {joined};
  std::vector<std::string> cut;
  for (const std::string& word : words) {
    if (cut.size() < kMostWords) add_word(word, cut);
  }
  return cut;
}

bool are_twin_marks(std::string_view first, std::string_view second) {
  for (std::string_view marks = kTwinMarks; !marks.empty();) {
    const std::string_view one = take_word(marks);
    if (take_word(marks) == second && one == first) return true;
  }
  return false;
}

}  // namespace

ColumnName::ColumnName(std::string_view name) {
  // Neo4j writes "since:int", ":START_ID" and "movieId:END_ID(Movie)".
  if (const std::size_t colon = name.find(':'); colon != kNone) {
    const std::string_view type = name.substr(colon + 1, name.find('(', colon) - colon - 1);
    const bool is_end = type == "START_ID" || type == "END_ID";
    if (is_end) id_space = name.substr(colon + 1 + type.size());
    if (is_end || is_one_of(lowercase(type), "int long float double string boolean date datetime")) {
      name = is_end ? type : name.substr(0, colon);
    }
  }
  if (name.starts_with('{')) return;  // NetworkX's attributes.
  const std::vector<std::string> words = words_in_column_name(name);
  const bool ends_in_mark = !words.empty() && is_one_of(words.back(), kTwinMarks);
  ColumnRole direction = Role::unknown;
  bool says_id = false;
  bool says_edge = false;
  for (const std::string& word : words) {
    const KnownWords* const known = look_up(word);
    const bool is_direction = known != nullptr && (known->role == Role::source || known->role == Role::target);
    const bool is_last_or_first = &word == &words.back() || (&word == words.data() && !ends_in_mark);
    if (mark.empty() && (is_direction || is_digit(word[0]) || (is_last_or_first && is_one_of(word, kTwinMarks)))) {
      mark = word;
      direction = is_direction ? known->role : Role::unknown;
    } else if (known != nullptr && known->kind == "id") {
      has_id |= !is_one_of(word, "name label");
      says_id = true;
    } else if (known != nullptr && known->kind == "edge") {
      says_edge = true;
    } else {
      stem.push_back(word);
      if (known == nullptr) continue;
      role = known->role;  // The last word decides: "user_rating" is a weight, and "rating_date" a time.
      if (role == Role::vertex && kind != "peer") kind = known->kind;
    }
  }
  is_usual = std::ranges::all_of(stem, look_up) || words.back() == "id";
  const bool has_unknown_end = !stem.empty() && look_up(stem.back()) == nullptr;
  if (role == Role::vertex && has_unknown_end && !has_id) role = Role::unknown;  // As in "user_agent_string".
  if (role == Role::weight && has_id) role = Role::index;
  if (role == Role::unknown && stem.empty() && mark.empty() && (says_edge ? has_id : words.size() <= 1)) {
    role = says_edge || name.empty() || lowercase(name) == "id" ? Role::index : says_id ? Role::vertex : Role::unknown;
  } else if (role == Role::unknown &&
             (has_id || (says_id && stem.empty()) || (words.size() == 1 && is_one_of(mark, "u v")))) {
    role = Role::vertex;
  }
  if (direction != Role::unknown && (role == Role::vertex || (role == Role::unknown && stem.empty()))) role = direction;
  is_weight = role == Role::weight && stem.size() == 1 && !says_id && direction == Role::unknown &&
              is_one_of(stem[0], "weight weights w");
}

bool are_twins(const ColumnName& first, const ColumnName& second) {
  if (first.rules_out_end() || second.rules_out_end()) return false;
  if (first.kind == "row" && second.kind == "column") return true;
  if (first.stem != second.stem) return false;
  const KnownWords* const from = look_up(first.mark);
  const KnownWords* const to = look_up(second.mark);
  return are_twin_marks(first.mark, second.mark) ||
         (from != nullptr && to != nullptr && from->role == Role::source && to->role == Role::target);
}

Populations populations_of(const ColumnName& u, const ColumnName& v) {
  if (u.id_space != v.id_space && !u.id_space.empty() && !v.id_space.empty()) return Populations::two;
  if ((u.mark == "l" && v.mark == "r") || (u.mark == "left" && v.mark == "right")) return Populations::perhaps_two;
  if (u.kind == "row" && v.kind == "column") return Populations::perhaps_two;
  const bool share_a_word = std::ranges::find_first_of(u.stem, v.stem) != u.stem.end();
  if (u.kind == "peer" || v.kind == "peer" || u.stem == v.stem) return Populations::one;
  const bool both_known = u.names_end() && v.names_end() && !u.kind.empty() && !v.kind.empty();
  if (both_known && u.kind != v.kind && !share_a_word && u.kind != "row" && v.kind != "row") return Populations::two;
  if (share_a_word && u.kind == v.kind) return Populations::one;
  const auto names_a_kind = [](const ColumnName& name) {
    return !name.stem.empty() && (name.names_end() || name.role == Role::time);
  };
  return names_a_kind(u) || names_a_kind(v) ? Populations::perhaps_two : Populations::one;
}

}  // namespace matchstream
