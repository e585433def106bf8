#include "ingest/bytes/code_page.hpp"

#include <fmt/core.h>
#include <iconv.h>

#include <algorithm>
#include <cerrno>
#include <cstdint>
#include <memory>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

/// Also by the spellings of Python, such as "latin-1" and "euc_kr".
iconv_t open_converter(const std::string& encoding) {
  std::string hyphened = encoding;
  std::ranges::replace(hyphened, '_', '-');
  std::string joined = hyphened;
  std::erase(joined, '-');
  for (const std::string& name : {encoding, hyphened, joined}) {
    iconv_t converter = iconv_open("UTF-8", name.c_str());
    if (reinterpret_cast<std::intptr_t>(converter) != -1) return converter;
  }
  throw UsageError(fmt::format("unknown encoding {}; \"iconv -l\" lists the names, such as cp1252", quote(encoding)));
}

class CodePageText final : public ByteStream {
 public:
  CodePageText(Bytes bytes, const std::string& encoding)
      : ByteStream(bytes->name()),
        bytes_(std::move(bytes)),
        encoding_(encoding),
        converter_(open_converter(encoding), iconv_close) {}

 private:
  static constexpr std::size_t kBlock = 8 * kKiB;

  std::size_t produce(std::span<char> into) override {
    while (taken_ == text_.size() && !ended_) transcode();
    const std::size_t count = text_.copy(into.data(), into.size(), taken_);
    taken_ += count;
    return count;
  }

  void transcode() {
    const std::size_t held = input_.size();
    input_.resize(kBlock);
    input_.resize(held + bytes_->read(std::span(input_).subspan(held)));
    ended_ = input_.empty();
    text_.resize(4 * kBlock);
    char* in = input_.data();
    char* out = text_.data();
    std::size_t in_left = input_.size();
    std::size_t out_left = text_.size();
    const bool stopped = iconv(converter_.get(), ended_ ? nullptr : &in, &in_left, &out, &out_left) == SIZE_MAX;
    const bool invalid = stopped && (errno == EILSEQ || in_left == input_.size());
    text_.resize(text_.size() - out_left);
    taken_ = 0;
    line_ += std::ranges::count(text_, '\n');
    if (invalid) {
      throw InputError(fmt::format("{}:{}: this is not {} text; give another `encoding`", name(), line_, encoding_));
    }
    input_.erase(0, input_.size() - in_left);
  }

  Bytes bytes_;
  std::string encoding_;
  std::unique_ptr<void, int (*)(iconv_t)> converter_;
  std::string input_;
  std::string text_;
  std::size_t taken_ = 0;
  std::uint64_t line_ = 1;
  bool ended_ = false;
};

}  // namespace

Bytes from_code_page(Bytes bytes, const std::string& encoding) {
  return std::make_unique<CodePageText>(std::move(bytes), encoding);
}

}  // namespace matchstream
