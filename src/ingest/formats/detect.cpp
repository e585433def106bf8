// Formats with a banner announce themselves. Others are known by their first lines, or by the file's name.
#include "ingest/formats/detect.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

#include "ingest/bytes/decompress.hpp"
#include "ingest/formats/metis_header.hpp"
#include "ingest/formats/table/sample.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start;
  std::string_view what;
};

constexpr std::string_view kWebPage = "a web page, not a graph; the download probably failed, so fetch the raw file";
constexpr std::string_view kErrorReply = "a server's error message, not a graph; fetch the file again";
constexpr std::string_view kJson = "JSON, which cannot be read; export the edges as CSV";
constexpr std::string_view kUcinet = "a UCINET DL file, which cannot be read; export the edges as CSV";
constexpr std::string_view kOtherArchive = "packed in a way that cannot be read here; unpack it first";

constexpr auto kBinarySignatures = std::to_array<Signature>({
    {"\x89MES", "a stream, which is read only from an uncompressed file of its own; name that file"},
    {"%PDF-", "a PDF document, not a graph"},
    {"\x89PNG", "an image, not a graph"},
    {"\xFF\xD8\xFF", "an image, not a graph"},
    {"\177ELF", "a program, not a graph"},
    {"7z\xBC\xAF", kOtherArchive},
    {"Rar!\x1A", kOtherArchive},
    {"\x04\x22\x4D\x18", kOtherArchive},
    {"PK\3\4", kOtherArchive},
    {"\xD0\xCF\x11\xE0", "a spreadsheet or a document; save the table as CSV"},
    {"PAR1\x15", "a Parquet table; export it as CSV"},
    {"SQLite format 3", "an SQLite database; export the edges as CSV"},
    {"\x93NUMPY", "a NumPy array; write it with tofile, and give `format=bin32` or bin64"},
    {"\x89HDF", "an HDF5 file; export the edges as CSV or Matrix Market"},
    {"MATLAB 5", "a MATLAB file; use the Matrix Market form of the matrix"},
    {"MATLAB 7", "a MATLAB file; use the Matrix Market form of the matrix"},
});

/// Compared with the start of the text in lower case, with all white space removed.
constexpr auto kTextSignatures = std::to_array<Signature>({
    {"<!doctypehtml", kWebPage},
    {"<html", kWebPage},
    {"<head>", kWebPage},
    {"<body", kWebPage},
    {"<!--", kWebPage},
    {"<?xml", "XML, which cannot be read; export the edges as CSV"},
    {"<graphml", "GraphML, which cannot be read; export the edges as CSV"},
    {"<gexf", "GEXF, which cannot be read; export the edges as CSV"},
    {"versionhttps://git-lfs", "a Git LFS pointer, not the graph; fetch the file with \"git lfs pull\""},
    {"/annex/objects/", "a git-annex pointer, not the graph; fetch the file with \"git annex get\""},
    {"404:notfound", kErrorReply},
    {"404notfound", kErrorReply},
    {"404pagenotfound", kErrorReply},
    {"403forbidden", kErrorReply},
    {"http/1.", kErrorReply},
    {"{\"", kJson},
    {"[{", kJson},
    {"dln=", kUcinet},
    {"dl,n=", kUcinet},
    {"dlnr=", kUcinet},
    {"dl,nr=", kUcinet},
    {"dlnm=", kUcinet},
    {"dlformat=", kUcinet},
    {"graph[", "GML, which cannot be read; export the edges as CSV"},
    {"creator\"", "GML, which cannot be read; export the edges as CSV"},
    {"*vertices", "a Pajek network, which cannot be read; export the edges as CSV"},
    {"*network", "a Pajek network, which cannot be read; export the edges as CSV"},
});

constexpr std::string_view kProblemKinds =
    "edge edges col clq sp max min asn mat tw td tdp tww ds vc cep ocr cnf wcnf hs htd";

bool is_control(char c) {
  return static_cast<unsigned char>(c) < ' ' && "\t\n\r\f\x1A\x1B"sv.find(c) == std::string_view::npos;
}

std::optional<std::string_view> foreign_text(std::string_view start) {
  std::string squeezed = lowercase(start);
  std::erase_if(squeezed, [](char c) { return is_blank(c) || c == '\n'; });
  for (const auto& [prefix, what] : kTextSignatures) {
    if (squeezed.starts_with(prefix)) return what;
  }
  if (squeezed.starts_with("[[") && squeezed.find("],[") != std::string::npos &&
      squeezed.find("]],") == std::string::npos)
    return kJson;
  if (is_one_of(squeezed, "notfound forbidden accessdenied unauthorized internalservererror")) return kErrorReply;
  const std::string_view first_line = take_line(start);
  const auto words = words_of(first_line);
  if (!words.empty() && is_one_of(words[0], "graph digraph strict graph{ digraph{") &&
      first_line.find('{') != std::string_view::npos) {
    return "a Graphviz drawing, which cannot be read; export the edges as CSV";
  }
  return std::nullopt;
}

/// The second word of a DIMACS problem line, in lower case; empty for any other line.
std::string problem_kind(std::string_view line) {
  if (take_word(line) != "p") return "";
  const std::string_view kind = take_word(line);
  return parse_counts(line).size() < 2 ? "" : lowercase(kind);
}

bool starts_with_problem_line(std::string_view text) {
  std::string_view line = take_data_line(text);
  while (line.starts_with('c')) line = take_data_line(text);
  return !problem_kind(line).empty() && parse_counts(take_data_line(text)).size() == 2;
}

/// Looks below stray lines too. The parser then reports them, where a table's parser would skip them as titles.
std::optional<Format> announced_format(std::string_view text) {
  constexpr int kMaxStrayLines = 20;
  for (int stray = 0; !text.empty() && stray < kMaxStrayLines;) {
    const std::string_view line = trimmed(take_line(text));
    if (matrix_market_banner(line.substr(std::min(line.find('%'), line.size())))) return Format::mtx;
    if (is_one_of(problem_kind(line), kProblemKinds) || line.starts_with("p aux sp ")) return Format::dimacs;
    if (!line.empty() && !is_comment(line) && line[0] != 'c') ++stray;
  }
  return std::nullopt;
}

/// A size line with no banner above it, in a file whose name promises a matrix.
bool is_bare_matrix(const Sample& sample) {
  std::string_view text = sample.text;
  const auto size = parse_counts(take_data_line(text));
  if (size.size() != 3) return false;
  std::uint64_t entries = 0;
  for (auto line = take_data_line(text); !line.empty(); line = take_data_line(text), ++entries) {
    for (const std::uint64_t most : {size[0], size[1]}) {
      if (parse_count(take_word(line)).value_or(0) - 1 >= most) return false;
    }
  }
  return entries != 0 && entries <= size[2];
}

bool has_signed_rows(std::string_view text) {
  std::size_t rows = 0;
  for (auto line = take_data_line(text); !line.empty(); line = take_data_line(text), ++rows) {
    const bool is_signed = line.size() > 4 && (line[0] == '+' || line[0] == '-') &&
                           (is_blank(line[1]) || line[1] == ',') && line.find_first_of(" \t,", 3) != line.npos;
    if (!is_signed) return false;
  }
  return rows != 0;
}

}  // namespace

void refuse_foreign_content(ByteStream& text, char delimiter) {
  const std::string_view start = text.peek(4 * kKiB);
  const auto refuse = [&](std::string_view what) {
    throw InputError(fmt::format("{}: this is {}", text.name(), what));
  };
  for (const auto& [prefix, what] : kBinarySignatures) {
    if (start.starts_with(prefix)) refuse(what);
  }
  const auto controls = static_cast<std::size_t>(
      std::ranges::count_if(start, [&](char c) { return is_control(c) && (c != delimiter || c == 0); }));
  if (controls > 1 && controls * 32 > start.size()) {
    refuse(extension_of(text.name()) == ".graph"
               ? "binary data; a BV graph NAME.graph needs NAME.properties beside it"
               : "binary data; for raw pairs give `format=bin32`, bin64, bin32w or bin64w");
  }
  if (const auto what = foreign_text(start)) refuse(*what);
  if (is_one_of(extension_of(text.name()), ".rb .rua .rsa .hb")) {
    refuse("a Rutherford-Boeing matrix; use its Matrix Market form");
  }
}

Format detect_text_format(LineReader& lines, const ReadOptions& options) {
  Sample sample = lines.sample();
  if (const auto format = announced_format(sample.text)) return *format;
  if (konect_banner(sample.text)) return Format::konect;
  // Look past comments that fill the whole sample.
  for (std::string_view text = sample.text; !sample.complete && take_data_line(text).empty(); text = sample.text) {
    if (kind_of_line(sample.text.substr(0, 2)) == LineKind::marked) break;
    for (auto count = std::count(sample.text.begin(), sample.text.end(), '\n'); count > 1; --count) lines.next();
    lines.next();
    sample = lines.sample();
  }
  if (announced_format(sample.text) == Format::dimacs || starts_with_problem_line(sample.text)) return Format::dimacs;
  if (has_signed_rows(sample.text)) return Format::updates;
  if (options.header) return Format::edgelist;
  const std::string extension = extension_of(lines.name());
  if (options.columns.empty()) {
    if (extension == ".sif") return Format::sif;
    if (extension == ".lgl") return Format::lgl;
    if (extension == ".adjlist") return Format::adjlist;
  }
  if (!options.delimiter.empty()) return Format::edgelist;
  if (extension == ".mtx" && is_bare_matrix(sample)) return Format::mtx;
  if (is_metis(sample, is_one_of(extension, ".graph .metis .mgraph .chaco"))) return Format::metis;
  return extension == ".metis" ? Format::metis : Format::edgelist;
}

std::optional<std::string> matrix_market_banner(std::string_view line) {
  constexpr std::string_view kName = "matrixmarket";
  const std::string text = lowercase(line.substr(std::min(line.size(), line.find_first_not_of("% \t"))));
  if (!line.starts_with('%') || !text.starts_with(kName)) return std::nullopt;
  std::string_view rest = std::string_view(text).substr(kName.size());
  // A comment may begin with the same word.
  if (!line.starts_with("%%") && !is_one_of(take_word(rest), "matrix vector")) return std::nullopt;
  return text.substr(kName.size());
}

std::optional<KonectBanner> konect_banner(std::string_view text) {
  std::string_view line = trimmed(take_line(text));
  if (!line.starts_with('%')) return std::nullopt;
  line.remove_prefix(1);
  const std::string_view structure = take_word(line);
  if (!is_one_of(structure, "sym asym bip")) return std::nullopt;
  return KonectBanner{structure == "bip", structure == "asym", std::string(take_word(line))};
}

std::string extension_of(std::string_view file) {
  return std::filesystem::path(without_compression_suffix(lowercase(file))).extension().string();
}

}  // namespace matchstream
