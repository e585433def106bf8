// A certificate whose lines wait on scratch, and so holds nothing of the algorithm that made it.
#pragma once

#include <cstring>
#include <filesystem>
#include <memory>
#include <string>

#include "core/file.hpp"
#include "run.hpp"

namespace matchstream::goals {

class SpooledProof final : public CertificateWriter {
 public:
  explicit SpooledProof(std::filesystem::path tmp_dir) : state_(std::make_shared<State>(std::move(tmp_dir))) {}

  void line(std::string_view fields) override { line(fields, kNoVertex); }
  void line(std::string_view fields, Vertex vertex) override {
    std::string& page = state_->page;
    if (page.size() + sizeof vertex + fields.size() + 1 > kPage) {
      if (!state_->file.is_open()) state_->file = File::scratch(state_->tmp_dir);
      page.resize(kPage);
      state_->file.write(std::as_bytes(std::span(page)));
      page.clear();
      ++state_->pages;
    }
    page += static_cast<char>(fields.size());
    page.append(fields).append(reinterpret_cast<const char*>(&vertex), sizeof vertex);
  }

  void operator()(CertificateWriter& out) const {
    std::string page(state_->pages == 0 ? 0 : kPage, '\0');
    for (std::uint64_t i = 0; i < state_->pages; ++i) {
      state_->file.read_at(i * kPage, std::as_writable_bytes(std::span(page)));
      replay(page, out);
    }
    replay(state_->page, out);
  }

 private:
  /// A page holds whole lines: the length of the fields, which is below 128, the fields, and the vertex.
  static constexpr std::size_t kPage = std::size_t{1} << 16;

  struct State {
    explicit State(std::filesystem::path folder) : tmp_dir(std::move(folder)) {}

    std::filesystem::path tmp_dir;
    File file;
    std::uint64_t pages = 0;
    std::string page;
  };

  static void replay(std::string_view page, CertificateWriter& out) {
    while (!page.empty() && page[0] != '\0') {
      const std::string_view fields = page.substr(1, page[0]);
      Vertex vertex = 0;
      std::memcpy(&vertex, fields.data() + fields.size(), sizeof vertex);
      vertex == kNoVertex ? out.line(fields) : out.line(fields, vertex);
      page.remove_prefix(1 + fields.size() + sizeof vertex);
    }
  }

  std::shared_ptr<State> state_;
};

inline Certificate spooled(Certificate proof, const std::filesystem::path& tmp_dir) {
  if (proof.target<SpooledProof>() != nullptr) return proof;
  SpooledProof copy(tmp_dir);
  proof(copy);
  return copy;
}

}  // namespace matchstream::goals
