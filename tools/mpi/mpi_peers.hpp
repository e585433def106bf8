// The merge step over MPI: states are folded up a binomial tree to rank 0, and the outcome is sent back down it.
#pragma once

#include <mpi.h>

#include <cstdint>
#include <vector>

#include "schedule/peers.hpp"

namespace matchstream::mpi {

class MpiPeers final : public Peers {
 public:
  /// Longer states go in pieces, which bounds the receiver's buffer and keeps counts far below MPI's 2 GiB.
  static constexpr std::size_t kMessageBytes = std::size_t{1} << 20;

  MpiPeers();

  [[nodiscard]] unsigned rank() const override { return rank_; }
  [[nodiscard]] unsigned size() const override { return size_; }
  [[nodiscard]] std::uint64_t bytes_sent() const { return bytes_sent_; }
  void broadcast(std::span<std::byte> bytes, unsigned from) override;

  std::uint64_t take_ticket() override;
  void restart_tickets() override;
  /// All ranks call it before MPI ends.
  void close();

  /// Every rank's value, by rank.
  template <class T>
  std::vector<T> gather(const T& own) {
    std::vector<T> all(size_, own);
    for (unsigned from = 0; from < size_; ++from) broadcast(std::as_writable_bytes(std::span(&all[from], 1)), from);
    return all;
  }

 private:
  void merge_bytes(std::span<std::byte> state, std::size_t item_bytes, const Fold& fold) override;
  void send(std::span<const std::byte> piece, unsigned to);

  unsigned rank_ = 0;
  unsigned size_ = 1;
  std::uint64_t bytes_sent_ = 0;
  std::vector<std::byte> received_;
  MPI_Win tickets_ = MPI_WIN_NULL;  // The counter, at rank 0.
};

}  // namespace matchstream::mpi
