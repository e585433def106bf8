#include "run/match_outputs.hpp"

#include <fmt/core.h>

#include <set>
#include <vector>

#include "core/text.hpp"
#include "matchstream/error.hpp"
#include "stream/labels.hpp"

namespace matchstream {
namespace fs = std::filesystem;
namespace {

/// Writes a certificate; or, as a vertex cover, its vertices alone.
class LabelledLines final : public CertificateWriter {
 public:
  LabelledLines(const File& file, const GraphInfo& graph, const LabelTable& labels, bool vertices_only)
      : out_(file), graph_(&graph), labels_(&labels), vertices_only_(vertices_only) {}

  void line(std::string_view fields) override {
    if (!vertices_only_) out_.text_to_extend().append(fields) += '\n';
  }

  void line(std::string_view fields, Vertex vertex) override {
    std::string& text = out_.text_to_extend();
    if (!vertices_only_) text.append(fields) += '\t';
    if (graph_->bipartite) text.append(vertex < graph_->left_vertices ? "L\t" : "R\t");
    labels_->append_label(text, vertex);
    text += '\n';
  }

  void write(const MatchRecorder& recorder) {
    const Plan& plan = recorder.plan();
    line(fmt::format("matchstream-certificate\t{}\t{}{}", plan.is_plain() ? 1 : 2, name_of(plan.aim),
                     plan.has_capacities ? "\tcapacities" : ""));
    recorder.certificate()(*this);
    out_.flush();
  }

 private:
  BufferedWriter out_;
  const GraphInfo* graph_;
  const LabelTable* labels_;
  bool vertices_only_;
};

void write_pairs(const MatchRecorder& recorder, const LabelTable& labels, const File& file) {
  BufferedWriter out(file);
  const auto write_pair = [&](const WeightedEdge& pair) {
    std::string& text = out.text_to_extend();
    labels.append_label(text, pair.u);
    labels.append_label(text += '\t', pair.v);
    if (recorder.result.weighted) (text += '\t') += format_weight(pair.weight);
    text += '\n';
  };
  recorder.pairs().for_each_piece([&](std::span<const WeightedEdge> pairs) {
    for_each_ahead(pairs, [&](const WeightedEdge& pair) { return labels.address(pair.v); }, write_pair);
  });
  out.flush();
}

void refuse_shared_names(const MatchOptions& options) {
  std::set<fs::path> names;
  for (const fs::path& path :
       {options.pairs_file, options.certificate_file, options.cover_file, options.checkpoint_file}) {
    std::error_code ignored;
    if (path.empty() || fs::is_character_file(path, ignored)) continue;
    if (!names.insert(fs::weakly_canonical(fs::absolute(path), ignored)).second) {
      throw UsageError(path.string() + " is named for two outputs; give each its own file");
    }
  }
}

}  // namespace

MatchOutputs::MatchOutputs(const MatchOptions& options, std::span<const fs::path> graph_files)
    : on_pair_(options.on_pair) {
  refuse_shared_names(options);
  std::vector<fs::path> inputs(graph_files.begin(), graph_files.end());
  inputs.push_back(options.initial_file);
  inputs.push_back(options.goal.capacities_file);
  if (!options.pairs_file.empty()) pairs_.emplace(options.pairs_file, options.overwrite, inputs);
  if (!options.certificate_file.empty()) certificate_.emplace(options.certificate_file, options.overwrite, inputs);
  if (!options.cover_file.empty()) cover_.emplace(options.cover_file, options.overwrite, inputs);
  if (!options.checkpoint_file.empty()) {
    const OutputFile trial(options.checkpoint_file, true, inputs);
  }
}

void MatchOutputs::write(const MatchRecorder& recorder, const StreamFile& stream, Workspace& workspace) {
  if (!wants().pairs && !wants().certificate) return;
  const LabelTable labels(stream, workspace);
  const auto write_files = [&](std::size_t piece, unsigned) {
    if (piece == 0 && certificate_) LabelledLines(certificate_->file(), stream.info(), labels, false).write(recorder);
    if (piece == 0 && cover_) LabelledLines(cover_->file(), stream.info(), labels, true).write(recorder);
    if (piece == 1 && pairs_) write_pairs(recorder, labels, pairs_->file());
  };
  // Two outputs may be one terminal or pipe, where their lines must not mix.
  const bool side_by_side = pairs_ && wants().certificate && pairs_->file().is_regular();
  workspace.team().for_each(2, write_files, side_by_side ? 2 : 1);
  for (std::optional<OutputFile>* output : {&pairs_, &certificate_, &cover_}) {
    if (*output) (*output)->commit();
  }
  if (!on_pair_) return;
  recorder.pairs().for_each(
      [&](const WeightedEdge& pair) { on_pair_(labels.label(pair.u), labels.label(pair.v), pair.weight); });
}

}  // namespace matchstream
