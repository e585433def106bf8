// Checks the options, then takes each input through decompression and detection to its parser.
#include "ingest/read_edges.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "core/text.hpp"
#include "ingest/bytes/encoding.hpp"
#include "ingest/bytes/parts.hpp"
#include "ingest/formats/detect.hpp"
#include "ingest/formats/parsers.hpp"
#include "ingest/formats/table/delimiter.hpp"
#include "ingest/formats/table/top.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

std::optional<Format> requested_format(const std::string& name) {
  if (name.empty()) return std::nullopt;
  std::string known;
  for (const FormatName& entry : kFormatNames) {
    if (entry.name == name) return entry.format;
    known += fmt::format("{}{}", known.empty() ? "" : ", ", entry.name);
  }
  throw UsageError(fmt::format("unknown format {}; the formats are {}", quote(name), known));
}

std::string_view name_of(Format format) { return std::ranges::find(kFormatNames, format, &FormatName::format)->name; }

bool is_binary(Format format) { return format >= Format::bv; }

void check_columns(const std::vector<std::string>& columns) {
  const auto is_wrong = [](const std::string& column) {
    const std::uint64_t number = parse_count(column).value_or(1);
    return column.empty() || number == 0 || number > kMaxColumns;
  };
  if (columns.size() == 1 || columns.size() > 3 || std::ranges::any_of(columns, is_wrong)) {
    throw UsageError(fmt::format("`columns` takes U,V or U,V,W: header names, or numbers from 1 to {}", kMaxColumns));
  }
}

void read_feed(const EdgeFeed& feed, EdgeSink& sink) {
  std::optional<bool> weighted;
  std::uint64_t edges = 0;
  while (const auto chunk = feed()) {
    const std::size_t size = chunk->u.size();
    if (chunk->v.size() != size || (!chunk->weight.empty() && chunk->weight.size() != size)) {
      throw UsageError("the arrays of a chunk of edges differ in length");
    }
    if (size != 0 && weighted != !chunk->weight.empty()) {
      weighted = !chunk->weight.empty();
      sink.begin({.weighted = *weighted});
    }
    for (std::size_t i = 0; i < size; ++i, ++edges) {
      const double weight = *weighted ? chunk->weight[i] : 1;
      if (!std::isfinite(weight) && !sink.forbids(weight)) {
        throw InputError(fmt::format("the weight at index {}, of the edge from {} to {}, is not a finite number", edges,
                                     chunk->u[i], chunk->v[i]));
      }
      sink.add(chunk->u[i], chunk->v[i], weight);
    }
  }
}

/// Returns false if there is nothing but white space.
bool read_text(Bytes bytes, std::optional<Format> format, ReadContext& context, EdgeSink& sink) {
  bytes = decoded_text(std::move(bytes), sink.options().encoding);
  refuse_foreign_content(*bytes, delimiter_named(sink.options().delimiter));
  LineReader lines(std::move(bytes), context, sink.look_up());
  const Sample sample = lines.sample();
  if (sample.complete && sample.text.find_first_not_of(" \t\r\n") == std::string_view::npos) return false;
  if (!format) format = detect_text_format(lines, sink.options());
  sink.reading().format = name_of(*format);
  if (format == Format::mtx) {
    read_matrix_market(lines, sink);
  } else if (format == Format::matrix) {
    read_dense_table(lines, context, sink);
  } else if (format == Format::sif || format == Format::lgl || format == Format::adjlist) {
    read_neighbour_lists(lines, *format, context, sink);
  } else if (format == Format::metis) {
    read_metis(lines, sink);
  } else if (format == Format::dimacs || format == Format::pace) {
    read_dimacs(lines, sink);
  } else {
    read_table(lines, *format, sink);
  }
  return true;
}

/// Returns false if the part is empty.
bool read_part(Part part, std::optional<Format> format, ReadContext& context, EdgeSink& sink) {
  if (part.bytes->peek(1).empty()) return false;
  if (!format && part.properties.find("windowsize") != std::string::npos) format = Format::bv;
  if (!format || !is_binary(*format)) return read_text(std::move(part.bytes), format, context, sink);
  sink.reading().format = name_of(*format);
  if (format == Format::bv) {
    read_webgraph(*part.bytes, part.properties, context, sink);
  } else {
    read_binary_pairs(*part.bytes, *format, sink);
  }
  return true;
}

}  // namespace

bool is_plain_text(const Input& input) {
  const auto is_plain = [](const std::filesystem::path& path) {
    if (std::error_code ignored; path == "-" || !std::filesystem::is_regular_file(path, ignored)) return false;
    const File file = File::open(path);
    std::string start(std::min<std::uint64_t>(file.size(), 512), '\0');
    file.read_at(0, std::as_writable_bytes(std::span(start)));
    const auto is_binary_byte = [](char c) { return (c & 0xE0) == 0 && !is_blank(c) && c != '\n'; };
    return std::ranges::none_of(start, is_binary_byte) && !start.starts_with("BZh") &&
           !is_one_of(extension_of(path.string()), ".sif .lgl .adjlist .graph .properties");
  };
  return !input.feed && requested_format(input.reading.format).value_or(Format::edgelist) == Format::edgelist &&
         std::ranges::all_of(input.files, is_plain);
}

std::vector<Reading> read_edges(const Input& input, Workspace& workspace, Account& memory, const ConsumeEdges& consume,
                                const LookUpLabels& look_up, Mentions* mentions) {
  const ReadOptions& options = input.reading;
  const std::optional<Format> format = requested_format(options.format);
  check_columns(options.columns);
  const char delimiter = delimiter_named(options.delimiter);
  if (options.bipartite && options.no_bipartite)
    throw UsageError("`bipartite=true` and `bipartite=false` contradict each other");
  if (input.files.empty() && !input.feed) throw UsageError("there is no input");
  if (std::count(input.files.begin(), input.files.end(), "-") > 1) throw UsageError("stdin can be read only once");

  ReadContext context{workspace, memory};
  EdgeSink sink(options, context, consume, look_up, mentions);
  std::vector<Reading> readings;
  if (input.feed) {
    sink.open({.file = "the given edges", .format = "arrays"});
    read_feed(input.feed, sink);
    readings.push_back(sink.close());
  }
  PartChoice choice{.member = options.member, .raw = format && is_binary(*format)};
  if (!format || format == Format::edgelist) {
    choice.shape_of = [&](Bytes bytes) {
      constexpr std::size_t kEnough = 16 * kKiB;
      bytes = decoded_text(std::move(bytes), options.encoding);
      const std::string_view start = bytes->peek(kEnough);
      return table_shape({.text = start.substr(0, start.rfind('\n'))}, delimiter);
    };
  }
  for (const std::filesystem::path& path : input.files) {
    const std::size_t before = readings.size();
    for_each_part(path, choice, context, [&](Part part) {
      sink.open({.file = part.bytes->name(), .notes = std::move(part.notes)});
      const bool may_be_empty = part.one_of_many;
      if (read_part(std::move(part), format, context, sink)) {
        readings.push_back(sink.close());
      } else if (!may_be_empty) {
        throw InputError(fmt::format("{}: the file is empty", sink.reading().file));
      }
    });
    if (readings.size() == before) throw InputError(fmt::format("{}: all the files in it are empty", path.string()));
  }
  return readings;
}

}  // namespace matchstream
