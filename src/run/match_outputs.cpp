#include "run/match_outputs.hpp"

#include <fmt/core.h>

#include <set>
#include <vector>

#include "core/output_file.hpp"
#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "run/prices.hpp"
#include "stream/label_batches.hpp"

namespace matchstream {
namespace fs = std::filesystem;
namespace {

/// Writes a certificate; or, as a vertex cover, its vertices alone.
class LabelledLines final : public CertificateWriter {
 public:
  LabelledLines(const File& file, const LabelSupply& labels, bool vertices_only)
      : out_(file),
        graph_(&labels.stream->info()),
        vertices_only_(vertices_only),
        batches_(labels, [this](auto lines, const LabelTable& table) { write_lines(lines, table); }, kTextPerLine) {
    waiting_.reserve(batches_.capacity() * kTextPerLine);
  }

  void line(std::string_view fields) override {
    if (vertices_only_) return;
    make_room_for(fields);
    waiting_.append(fields) += '\n';
  }

  void line(std::string_view fields, Vertex vertex) override {
    make_room_for(fields);
    if (!vertices_only_) waiting_.append(fields) += '\t';
    batches_.add({vertex, vertex, waiting_.size()});
  }

  void write(const MatchRecorder& recorder) {
    recorder.write_certificate(*this);
    flush_waiting();
    out_.flush();
  }

 private:
  static constexpr std::uint64_t kTextPerLine = 16;

  struct Line {
    Vertex u;
    Vertex v;
    std::size_t label_at;  // In `waiting_`.
  };

  void make_room_for(std::string_view fields) {
    if (waiting_.size() + fields.size() >= waiting_.capacity()) flush_waiting();
  }

  void flush_waiting() {
    batches_.flush();
    out_.text_to_extend() += waiting_;
    waiting_.clear();
  }

  void write_lines(std::span<const Line> lines, const LabelTable& labels) {
    std::size_t done = 0;
    for (const Line& line : lines) {
      std::string& text = out_.text_to_extend();
      text.append(waiting_, done, line.label_at - done);
      done = line.label_at;
      if (graph_->bipartite) text.append(line.v < graph_->left_vertices ? "L\t" : "R\t");
      labels.append_label(text, line.v);
      text += '\n';
    }
    waiting_.erase(0, done);
  }

  BufferedWriter out_;
  const GraphInfo* graph_;
  bool vertices_only_;
  LabelBatches<Line> batches_;
  std::string waiting_;  // The batch's text, without its labels.
};

/// Calls `visit(pair, labels)` for each.
template <class Visit>
void name_pairs(const MatchRecorder& recorder, const LabelSupply& supply, const Visit& visit) {
  LabelBatches<WeightedEdge> batches(supply, [&](std::span<const WeightedEdge> pairs, const LabelTable& labels) {
    for_each_ahead(
        pairs, [&](const WeightedEdge& pair) { return labels.address(pair.v); },
        [&](const WeightedEdge& pair) { visit(pair, labels); });
  });
  recorder.pairs()([&](const WeightedEdge& pair) { batches.add(pair); });
  batches.flush();
}

void write_pairs(const MatchRecorder& recorder, const LabelSupply& supply, const File& file) {
  BufferedWriter out(file);
  name_pairs(recorder, supply, [&](const WeightedEdge& pair, const LabelTable& labels) {
    std::string& text = out.text_to_extend();
    labels.append_label(text, pair.u);
    labels.append_label(text += '\t', pair.v);
    if (recorder.result.weighted) (text += '\t') += format_weight(pair.weight);
    text += '\n';
  });
  out.flush();
}

/// One output, which fails without harm to the others.
struct Attempt {
  void fill() {
    guard([&] { write(output->file()); });
    filled = error.empty();
  }
  void start_over() {
    output->discard();
    filled = false;
  }
  void finish() {
    if (!filled) fill();
    if (filled) guard([&] { output->commit(); });
  }
  void guard(const std::function<void()>& step) {
    try {
      error.clear();
      step();
    } catch (const ResourceError& failure) {
      error = failure.what();
      start_over();
    }
  }

  std::string_view what;
  OutputFile* output;
  std::function<void(const File&)> write;
  bool filled = false;
  std::string error;
};

void refuse_shared_names(const MatchOptions& options) {
  std::set<fs::path> names;
  for (const fs::path& path : {options.pairs_file, options.certificate_file, options.cover_file, options.prices_file,
                               options.checkpoint_file}) {
    std::error_code ignored;
    if (path.empty() || fs::is_character_file(path, ignored)) continue;
    if (!names.insert(fs::weakly_canonical(fs::absolute(path), ignored)).second) {
      throw UsageError(path.string() + " is named for two outputs; give each its own file");
    }
  }
}

}  // namespace

MatchOutputs::MatchOutputs(const MatchOptions& options, std::span<const fs::path> graph_files)
    : on_pair_(options.on_pair), keeps_prices_(options.keep_prices) {
  refuse_shared_names(options);
  std::vector<fs::path> inputs(graph_files.begin(), graph_files.end());
  inputs.push_back(options.initial_file);
  inputs.push_back(options.goal.capacities_file);
  inputs.push_back(options.goal.forbidden_file);
  if (!options.pairs_file.empty()) pairs_.emplace(options.pairs_file, options.overwrite, inputs);
  if (!options.certificate_file.empty()) certificate_.emplace(options.certificate_file, options.overwrite, inputs);
  if (!options.cover_file.empty()) cover_.emplace(options.cover_file, options.overwrite, inputs);
  if (!options.prices_file.empty()) prices_.emplace(options.prices_file, options.overwrite, inputs);
  if (!options.checkpoint_file.empty()) {
    const OutputFile trial(options.checkpoint_file, true, inputs);
  }
}

void MatchOutputs::write(MatchRecorder& recorder, const StreamFile& stream, Workspace& workspace) {
  std::vector<Attempt> attempts;
  std::optional<LabelSupply> labels;
  if (wants().pairs || wants().certificate || wants().prices) labels.emplace(stream, workspace, 2);
  const auto lines = [&](bool vertices_only) {
    return [&, vertices_only](const File& file) { LabelledLines(file, *labels, vertices_only).write(recorder); };
  };
  if (pairs_)
    attempts.push_back({"the pairs", &*pairs_, [&](const File& file) { write_pairs(recorder, *labels, file); }});
  if (certificate_) attempts.push_back({"the certificate", &*certificate_, lines(false)});
  if (cover_) attempts.push_back({"the vertex cover", &*cover_, lines(true)});
  if (prices_)
    attempts.push_back({"the prices", &*prices_, [&](const File& file) { write_prices(recorder, *labels, file); }});

  // Direct outputs may be one terminal or pipe, where their lines must not mix.
  if (pairs_ && attempts.size() > 1 && !pairs_->is_direct() && !attempts[1].output->is_direct()) {
    workspace.team().for_each(2, [&](std::size_t i, unsigned) { attempts[i].fill(); });
    // The other may have filled the disk, and the pairs come first.
    if (!attempts[0].filled) attempts[1].start_over();
  }
  std::string missing;
  std::string saved;
  for (Attempt& attempt : attempts) {
    attempt.finish();
    if (attempt.error.empty())
      saved +=
          fmt::format("{}{} in {}", saved.empty() ? " Saved: " : ", ", attempt.what, attempt.output->file().name());
    if (!attempt.error.empty()) missing += fmt::format(" Missing: {} ({}).", attempt.what, attempt.error);
  }
  if (on_pair_) {
    name_pairs(recorder, *labels, [&](const WeightedEdge& pair, const LabelTable& table) {
      on_pair_(table.label(pair.u), table.label(pair.v), pair.weight);
    });
  }
  if (keeps_prices_ && recorder.result.weighted) recorder.result.prices = collect_prices(recorder, *labels);
  // A run that has ended by itself needs no checkpoint.
  if (!recorder.checkpoint_error().empty() && (recorder.cut_short_by() || !missing.empty())) {
    missing += fmt::format(" Missing: the last checkpoint ({}).", recorder.checkpoint_error());
  }
  if (missing.empty()) return;
  throw ResourceError(fmt::format("the run found {} ({}), but not all of it was written.{}{}",
                                  counted(recorder.result.size, "pair"), recorder.result.stop_reason,
                                  saved.empty() ? "" : saved + ".", missing));
}

}  // namespace matchstream
