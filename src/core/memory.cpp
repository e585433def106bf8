#include "matchstream/memory.hpp"

#include <fmt/core.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cstdlib>

#include "core/text.hpp"
#include "matchstream/error.hpp"

namespace matchstream {

void Account::charge(std::uint64_t bytes) {
  std::uint64_t used = used_;
  do {
    if (bytes > limit_ - used) {
      throw ResourceError(fmt::format("{} needs {} more memory but has only {} left; raise `memory`", owner_,
                                      format_bytes(bytes), format_bytes(limit_ - used)));
    }
  } while (!used_.compare_exchange_weak(used, used + bytes));
  try {
    if (parent_ != nullptr) parent_->charge(bytes);
  } catch (...) {
    used_ -= bytes;
    crowded_out_ = true;
    throw;
  }
  std::uint64_t peak = peak_;
  while (peak < used + bytes && !peak_.compare_exchange_weak(peak, used + bytes)) {
  }
}

void Account::refund(std::uint64_t bytes) noexcept {
  used_ -= bytes;
  if (parent_ != nullptr) parent_->refund(bytes);
}

namespace detail {
namespace {

#ifdef MATCHSTREAM_SANITIZE
constexpr std::size_t kMappedFrom = SIZE_MAX;  // AddressSanitizer guards only the heap.
#else
constexpr std::size_t kMappedFrom = std::size_t{64} << 10;
#endif
constexpr std::size_t kHugePage = std::size_t{2} << 20;

/// Only huge pages that lie wholly inside the array are used, so it never holds more than was charged.
void* map_zeroed(std::size_t bytes) {
  static const auto page = static_cast<std::size_t>(sysconf(_SC_PAGESIZE));
  const std::size_t length = (bytes + page - 1) / page * page;
  const std::size_t slack = bytes >= kHugePage ? kHugePage : 0;
  void* mapped = mmap(nullptr, length + slack, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (mapped == MAP_FAILED) return nullptr;
  if (slack == 0) return mapped;

  const std::size_t lead = -reinterpret_cast<std::uintptr_t>(mapped) % kHugePage;
  char* aligned = static_cast<char*>(mapped) + lead;
  if (lead != 0) munmap(mapped, lead);
  munmap(aligned + length, slack - lead);
  madvise(aligned, length, MADV_HUGEPAGE);
  return aligned;
}

}  // namespace

void* allocate_zeroed(std::size_t bytes) {
  if (bytes == 0) return nullptr;
  void* memory = bytes >= kMappedFrom ? map_zeroed(bytes) : std::calloc(bytes, 1);
  if (memory == nullptr) {
    throw ResourceError(fmt::format("the system refused {} of memory; lower `memory` to what the process may use",
                                    format_bytes(bytes)));
  }
  return memory;
}

void deallocate(void* memory, std::size_t bytes) noexcept {
  if (bytes >= kMappedFrom) {
    munmap(memory, bytes);
  } else {
    std::free(memory);
  }
}

}  // namespace detail
}  // namespace matchstream
