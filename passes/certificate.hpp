// How an algorithm hands over the text of a proof.
#pragma once

#include <functional>
#include <string_view>
#include <utility>

#include "matchstream/graph.hpp"

namespace matchstream {

/// Takes a certificate line by line, and adds the labels.
class CertificateWriter {
 public:
  /// `fields` are tab-separated.
  virtual void line(std::string_view fields) = 0;
  /// The fields, then the vertex: its side ("L" or "R") if the graph is bipartite, then its label.
  virtual void line(std::string_view fields, Vertex vertex) = 0;

 protected:
  ~CertificateWriter() = default;
};

/// Passes on the lines of a proof that has vertex numbers of its own.
template <class Rename>
class RenamingWriter final : public CertificateWriter {
 public:
  RenamingWriter(CertificateWriter& out, Rename rename) : out_(&out), rename_(std::move(rename)) {}
  void line(std::string_view fields) override { out_->line(fields); }
  void line(std::string_view fields, Vertex vertex) override { out_->line(fields, rename_(vertex)); }

 private:
  CertificateWriter* out_;
  Rename rename_;
};

/// Writes the proof of a bound. It is called after the algorithm has ended, so it must own what it reads.
using Certificate = std::function<void(CertificateWriter&)>;

}  // namespace matchstream
