// The memory ledger: what an algorithm holds is charged to its account, which refuses to overrun.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <type_traits>
#include <utility>

namespace matchstream {

class Account {
 public:
  /// Charges pass on to `parent`, which must outlive this account.
  Account(std::string owner, std::uint64_t limit, Account* parent = nullptr)
      : owner_(std::move(owner)), limit_(limit), parent_(parent) {}

  /// Throws ResourceError if the limit would be passed.
  void charge(std::uint64_t bytes);
  void refund(std::uint64_t bytes) noexcept;

  [[nodiscard]] std::uint64_t available() const { return limit_ - used_; }
  [[nodiscard]] std::uint64_t peak() const { return peak_; }
  /// Whether the parent ever refused what this account allowed.
  [[nodiscard]] bool was_crowded_out() const { return crowded_out_; }

 private:
  std::string owner_;
  std::uint64_t limit_;
  Account* parent_;
  std::atomic<std::uint64_t> used_ = 0;
  std::atomic<std::uint64_t> peak_ = 0;
  std::atomic<bool> crowded_out_ = false;
};

/// Holds a charge for memory that is allocated elsewhere, such as inside another library.
class Charge {
 public:
  Charge() = default;
  Charge(Account& account, std::uint64_t bytes) : account_(&account), bytes_(bytes) { account.charge(bytes); }
  Charge(Charge&& other) noexcept : account_(other.account_), bytes_(std::exchange(other.bytes_, 0)) {}
  Charge& operator=(Charge&& other) noexcept {
    std::swap(account_, other.account_);
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Charge() {
    if (bytes_ != 0) account_->refund(bytes_);
  }

 private:
  Account* account_ = nullptr;
  std::uint64_t bytes_ = 0;
};

namespace detail {
void* allocate_zeroed(std::size_t bytes);
void deallocate(void* memory, std::size_t bytes) noexcept;
}  // namespace detail

/// A fixed, zeroed, charged array. A large one sits on huge pages and returns to the system when freed.
template <class T>
  requires std::is_trivially_copyable_v<T>
class Array {
 public:
  Array() = default;
  Array(Account& account, std::size_t size)
      : charge_(account, size * sizeof(T)),
        data_(static_cast<T*>(detail::allocate_zeroed(size * sizeof(T)))),
        size_(size) {}
  Array(Account& account, std::size_t size, const T& value) : Array(account, size) { fill(value); }
  Array(Array&& other) noexcept
      : charge_(std::move(other.charge_)),
        data_(std::exchange(other.data_, nullptr)),
        size_(std::exchange(other.size_, 0)) {}
  Array& operator=(Array&& other) noexcept {
    std::swap(charge_, other.charge_);
    std::swap(data_, other.data_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Array() { detail::deallocate(data_, size_ * sizeof(T)); }

  void fill(const T& value) {
    for (T& item : *this) item = value;
  }

  T& operator[](std::size_t i) { return data_[i]; }
  const T& operator[](std::size_t i) const { return data_[i]; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  [[nodiscard]] T* data() { return data_; }
  [[nodiscard]] const T* data() const { return data_; }
  [[nodiscard]] T* begin() { return data_; }
  [[nodiscard]] const T* begin() const { return data_; }
  [[nodiscard]] T* end() { return data_ + size_; }
  [[nodiscard]] const T* end() const { return data_ + size_; }
  [[nodiscard]] std::span<T> span() { return {data_, size_}; }
  [[nodiscard]] std::span<const T> span() const { return {data_, size_}; }

 private:
  Charge charge_;
  T* data_ = nullptr;
  std::size_t size_ = 0;
};

}  // namespace matchstream
