// Archives through libarchive. It is loaded on first use, since linking it would slow every start.
#include "ingest/bytes/archive.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <dlfcn.h>
#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <clocale>
#include <exception>

#include "ingest/bytes/decompress.hpp"
#include "matchstream/error.hpp"

namespace matchstream {
namespace {

constexpr std::uint64_t kLibraryBytes = 3 * kMiB;
constexpr std::size_t kBlockBytes = 64 * kKiB;

template <class Function>
Function* load(const char* name) {
  static void* const library = dlopen("libarchive.so.13", RTLD_LAZY | RTLD_LOCAL);
  void* const symbol = library == nullptr ? nullptr : dlsym(library, name);
  if (symbol == nullptr) {
    throw ResourceError("reading an archive needs libarchive.so.13: install libarchive13, or unpack the archive");
  }
  return reinterpret_cast<Function*>(symbol);
}

#define LIBARCHIVE(function) load<decltype(function)>(#function)

/// libarchive gives no name for a member whose name the thread's locale cannot spell.
class Utf8Locale {
 public:
  Utf8Locale() {
    static const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
    previous_ = uselocale(utf8);
  }
  ~Utf8Locale() { uselocale(previous_); }

 private:
  locale_t previous_;
};

}  // namespace

struct Archive::State {
  State(std::string archive_name, ReadContext& shared)
      : name(std::move(archive_name)), context(shared), charge(shared.reserve(kLibraryBytes, "reading an archive")) {}

  /// Passes on a result that is no failure.
  template <class Result>
  Result checked(Result result) const {
    if (failure) std::rethrow_exception(failure);
    if (result >= 0) return result;
    const char* const reason = LIBARCHIVE(archive_error_string)(handle.get());
    throw InputError(
        fmt::format("{}: the archive is cut short, damaged or unsupported ({}); fetch it again or unpack it", name,
                    reason == nullptr ? "no reason given" : reason));
  }

  static la_ssize_t read_block(archive* /*unused*/, void* self, const void** block) {
    auto& state = *static_cast<State*>(self);
    try {
      *block = state.block.data();
      return static_cast<la_ssize_t>(state.tar->read(state.block));
    } catch (...) {
      state.failure = std::current_exception();  // It may not pass through C code.
      return ARCHIVE_FATAL;
    }
  }

  std::string name;
  ReadContext& context;
  Charge charge;
  Bytes tar;
  const File* zip = nullptr;
  std::string block = std::string(kBlockBytes, '\0');
  std::exception_ptr failure;
  std::unique_ptr<archive, int (*)(archive*)> handle{LIBARCHIVE(archive_read_new)(), LIBARCHIVE(archive_read_free)};
};

class Archive::Member final : public ByteStream {
 public:
  Member(State& state, std::string name) : ByteStream(std::move(name)), state_(state) {}

 private:
  std::size_t produce(std::span<char> into) override {
    state_.context.workspace.throw_if_cancelled();
    return state_.checked(LIBARCHIVE(archive_read_data)(state_.handle.get(), into.data(), into.size()));
  }

  State& state_;
};

bool is_tar(ByteStream& bytes) {
  constexpr std::size_t kHeaderBytes = 512;
  constexpr std::size_t kMagicAt = 257;
  const std::string_view header = bytes.peek(kHeaderBytes);
  return header.size() == kHeaderBytes && header.substr(kMagicAt, 5) == "ustar" && header.find('\0') < kMagicAt;
}

bool is_zip(ByteStream& bytes) { return bytes.peek(4) == "PK\3\4" || bytes.peek(4) == "PK\5\6"; }

Archive::Archive(Bytes tar, ReadContext& context) : state_(std::make_unique<State>(tar->name(), context)) {
  state_->tar = std::move(tar);
  archive* const handle = state_->handle.get();
  state_->checked(LIBARCHIVE(archive_read_support_format_tar)(handle));
  state_->checked(LIBARCHIVE(archive_read_set_options)(handle, "read_concatenated_archives"));
  state_->checked(LIBARCHIVE(archive_read_open)(handle, state_.get(), nullptr, State::read_block, nullptr));
}

Archive::Archive(const File& zip, std::string name, ReadContext& context)
    : state_(std::make_unique<State>(std::move(name), context)) {
  archive* const handle = state_->handle.get();
  state_->zip = &zip;
  lseek(zip.descriptor(), 0, SEEK_SET);
  state_->checked(LIBARCHIVE(archive_read_support_format_zip_seekable)(handle));
  state_->checked(LIBARCHIVE(archive_read_open_fd)(handle, zip.descriptor(), kBlockBytes));
}

Archive::~Archive() = default;

std::optional<std::string> Archive::next() {
  const Utf8Locale locale;
  while (true) {
    state_->context.workspace.throw_if_cancelled();
    archive_entry* entry = nullptr;
    const int result = LIBARCHIVE(archive_read_next_header)(state_->handle.get(), &entry);
    if (state_->checked(result == ARCHIVE_WARN ? ARCHIVE_OK : result) == ARCHIVE_EOF) break;
    if (LIBARCHIVE(archive_entry_filetype)(entry) != AE_IFREG) continue;
    const char* const path = LIBARCHIVE(archive_entry_pathname)(entry);
    const std::string_view name = path == nullptr ? "unnamed" : path;
    return std::string(name.starts_with("./") ? name.substr(2) : name);
  }
  if (state_->tar) state_->tar->drain();
  return std::nullopt;
}

Bytes Archive::content(std::string name) {
  Bytes member = std::make_unique<Member>(*state_, std::move(name));
  if (state_->zip == nullptr) return member;
  archive* const handle = state_->handle.get();
  const std::string_view method = LIBARCHIVE(archive_format_name)(handle);
  if (method.ends_with("(uncompressed)") || method.ends_with("(deflation)")) return member;
  const auto data_at = std::min<std::uint64_t>(LIBARCHIVE(archive_filter_bytes)(handle, 0), state_->zip->size());
  std::string packed(std::min<std::uint64_t>(64, state_->zip->size() - data_at), '\0');
  state_->zip->read_at(data_at, std::as_writable_bytes(std::span(packed)));
  return with_window_charged(std::move(member), packed, state_->context);
}

}  // namespace matchstream
