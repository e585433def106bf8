// What all subcommands share: the common options, the progress bar, and where the summary goes.
#include "job.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/output_file.hpp"
#include "core/text.hpp"
#include "flags.hpp"
#include "ingest/formats/names.hpp"
#include "matchstream/matchstream.hpp"
#include "process.hpp"
#include "stream/stream_file.hpp"
#include "values.hpp"

namespace matchstream::cli {

Argument Job::input_argument(bool several) {
  const std::string help =
      "A stream (.mes), or a graph file: an edge list, CSV, Matrix Market, METIS, DIMACS and more, compressed or not. "
      "- is stdin";
  return {"INPUT", several ? help + ". Several files are read as one graph" : help,
          [this](const std::string& file) { set_path(input.files.emplace_back())(file); }, several};
}

OptionGroup Job::reading_options() {
  ReadOptions& reading = input.reading;
  const auto set_columns = [&reading](const std::string& list) {
    reading.columns.clear();
    each_item([&](const std::string& column) { reading.columns.push_back(column); })(list);
    if (reading.columns.size() < 2 || reading.columns.size() > 3) {
      throw UsageError("expected two or three columns, such as 1,2 or source,target,cost");
    }
  };
  const auto choose = [](std::optional<bool>& target, bool value, const char* flag) {
    return [&target, value, flag](const std::string&) {
      if (target == !value) throw UsageError(fmt::format("--{0} and --no-{0} contradict each other", flag));
      target = value;
    };
  };
  const std::vector<std::string> rules{"max", "min", "sum"};
  std::vector<std::string> formats;
  formats.reserve(kFormatNames.size());
  for (const FormatName& format : kFormatNames) formats.emplace_back(format.name);
  return {
      "Reading graph files",
      {{"--format", "NAME", fmt::format("If the content does not tell: {}", fmt::join(formats, ", ")),
        set_text(reading.format), formats},
       {"--bipartite", "", "The two columns, or a matrix's rows and columns, are separate sets of vertices",
        set_flag(reading.bipartite)},
       {"--no-bipartite", "", "They are one set, whatever the file says", set_flag(reading.no_bipartite)},
       {"--columns", "U,V[,W]", "The columns of the ends and the weight: numbers from 1, or header names", set_columns},
       {"--abs", "", "Take the magnitude of each weight", set_flag(reading.absolute)},
       {"--drop-zeros", "", "An entry of weight 0 is no edge", set_flag(reading.drop_zeros)},
       {"--repeats", "RULE", "What a repeated edge weighs: max (the default), min (with --minimize) or sum",
        [&reading, rules](const std::string& rule) {
          reading.repeats = static_cast<Repeats>(parse_choice(rule, rules));
        },
        rules},
       {"--header", "", "The first row names the columns", choose(reading.header, true, "header")},
       {"--no-header", "", "The first row is an edge", choose(reading.header, false, "header")},
       {"--row-names", "", "The first column of a matrix names its rows", choose(reading.row_names, true, "row-names")},
       {"--no-row-names", "", "It holds weights", choose(reading.row_names, false, "row-names")},
       {"--delimiter", "D", "What separates the fields: one character, ::, tab or space", set_text(reading.delimiter)},
       {"--encoding", "NAME", "The code page of the text, such as cp1252; labels become UTF-8",
        set_text(reading.encoding)},
       {"--member", "NAME", "The file or subfolder to read inside an archive or a folder", set_text(reading.member)}}};
}

OptionGroup Job::common_options(const std::vector<Option>& replacements) {
  const auto set_memory = [this](const std::string& size) { resources_.memory = parse_size(size); };
  const auto add_tmp_dir = [this](const std::string& folder) {
    set_path(resources_.more_tmp_dirs.emplace_back())(folder);
  };
  OptionGroup group{
      "Common options",
      {{"--memory", "SIZE",
        "Cap on the whole process's resident memory, such as 64M or 4G; sizes are binary (default: half of what "
        "the process may use)",
        set_memory},
       {"--threads", "N", "The result does not depend on it (default, or 0: every core)",
        set_count(resources_.threads, 0, 1024)},
       {"--seed", "N", "Fixes every random choice (default: 1)", set_count(resources_.seed, 0)},
       {"--tmp-dir", "DIR",
        "Where scratch files go; repeat it to stripe them over disks (default: $TMPDIR, /var/tmp or /tmp)",
        add_tmp_dir},
       {"--json", "", "Print the summary as one JSON object", set_flag(json_)},
       {"-f,--force", "", "Replace output files that exist", set_flag(force)},
       {"-q,--quiet", "", "No progress bar or notes, and no summary if a file or the status holds the result",
        set_flag(quiet_)}}};
  for (const Option& other : replacements) *std::ranges::find(group.options, other.names, &Option::names) = other;
  return group;
}

Resources Job::resources() {
  Resources resources = resources_;
  resources.cancel = &cancel_flag();
  const bool output_on_screen = stdout_taken_ && stdout_is_terminal();
  if (!quiet_ && stderr_is_terminal() && !output_on_screen) {
    resources.on_progress = [this](const Progress& progress) { bar_.show(progress); };
  }
  if (!quiet_ && !(json_ && stdout_taken_)) {
    resources.on_notice = [](std::string_view sentence) { print_err(fmt::format("Note: {}\n", with_flags(sentence))); };
  }
  return resources;
}

void Job::writes(std::initializer_list<std::filesystem::path> outputs) {
  std::vector<std::filesystem::path> seen;
  for (const std::filesystem::path& output : outputs) {
    if (output.empty()) continue;
    answered();
    stdout_taken_ |= names_stdout(output);
    if (output == "/dev/null") continue;
    std::error_code unresolved;
    const auto place = names_stdout(output) ? "-" : weakly_canonical(absolute(output), unresolved);
    if (!unresolved && std::ranges::find(seen, place) != seen.end()) {
      throw UsageError(fmt::format("two outputs would both go to {}", quote(output.string())));
    }
    seen.push_back(place);
  }
}

void Job::print(const std::string& json, const std::string& text, const std::vector<std::string>& notes) {
  const auto emit = stdout_taken_ ? print_err : print_out;
  if (json_) {
    emit(with_flags(json) + "\n");
  } else if (!quiet_ || !answered_) {
    emit(with_flags(text));
  }
  if (quiet_ || (json_ && stdout_taken_)) return;
  for (const std::string& note : notes) print_err(fmt::format("Note: {}\n", with_flags(note)));
}

void save(OutputFile& output, const std::string& text) {
  output.file().write(std::as_bytes(std::span(text)));
  output.commit();
}

Argument stream_argument(std::filesystem::path& stream) {
  return {"STREAM", "A .mes file, as `convert` or `generate` writes it", set_path(stream)};
}

Graph open_stream(const std::filesystem::path& stream) {
  return Graph(std::make_shared<StreamFile>(File::open(stream)));
}

Glossary glossary_of(const std::string& title, std::span<const Choice> choices) {
  Glossary glossary{title, {}};
  for (const Choice& choice : choices)
    glossary.entries.push_back({std::string(choice.name), std::string(choice.summary)});
  return glossary;
}

Order parse_order(const std::string& name) { return static_cast<Order>(parse_choice(name, order_names())); }

Option order_option(Order& order, const std::string& help) {
  return {"--order", "ORDER", help, [&order](const std::string& name) { order = parse_order(name); }, order_names()};
}

}  // namespace matchstream::cli
