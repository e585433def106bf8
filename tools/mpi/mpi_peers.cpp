#include "mpi_peers.hpp"

#include <array>
#include <bit>

#include "matchstream/error.hpp"

namespace matchstream::mpi {
namespace {

void receive(std::span<std::byte> piece, unsigned from) {
  MPI_Recv(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, static_cast<int>(from), 0, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
}

/// Ranks that took different turns would otherwise wait for each other for ever.
void expect_same_step(std::uint64_t bytes, std::uint64_t kind) {
  const std::array<std::uint64_t, 4> own{bytes, ~bytes, kind, ~kind};
  std::array<std::uint64_t, 4> highest{};
  MPI_Allreduce(own.data(), highest.data(), own.size(), MPI_UINT64_T, MPI_MAX, MPI_COMM_WORLD);
  if (highest != own) throw InputError("the ranks are out of step; give them all the same options and the same files");
}

/// Returns the value before.
std::uint64_t change_counter(MPI_Win window, std::uint64_t operand, MPI_Op operation) {
  std::uint64_t before = 0;
  MPI_Win_lock(MPI_LOCK_SHARED, 0, 0, window);
  MPI_Fetch_and_op(&operand, &before, MPI_UINT64_T, 0, 0, operation, window);
  MPI_Win_unlock(0, window);
  return before;
}

template <class Visit>
void for_each_piece(std::span<std::byte> bytes, std::size_t length, const Visit& visit) {
  for (std::size_t at = 0; at < bytes.size(); at += length)
    visit(at, bytes.subspan(at, std::min(length, bytes.size() - at)));
}

}  // namespace

MpiPeers::MpiPeers() {
  int rank = 0;
  int size = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm_size(MPI_COMM_WORLD, &size);
  rank_ = rank;
  size_ = size;
}

void MpiPeers::send(std::span<const std::byte> piece, unsigned to) {
  MPI_Send(piece.data(), static_cast<int>(piece.size()), MPI_BYTE, static_cast<int>(to), 0, MPI_COMM_WORLD);
  bytes_sent_ += piece.size();
}

void MpiPeers::merge_bytes(std::span<std::byte> state, std::size_t item_bytes, const Fold& fold) {
  expect_same_step(state.size(), item_bytes);
  const std::size_t length = std::max<std::size_t>(kMessageBytes / item_bytes, 1) * item_bytes;
  // A fold may touch any part of the state, so a rank sends nothing until it has folded all its children.
  unsigned step = 1;
  for (; step < size_ && (rank_ & step) == 0; step *= 2) {
    if (rank_ + step >= size_) continue;
    for_each_piece(state, length, [&](std::size_t at, std::span<std::byte> piece) {
      received_.resize(piece.size());
      receive(received_, rank_ + step);
      fold(at / item_bytes, received_);
    });
  }
  if (rank_ != 0) for_each_piece(state, length, [&](std::size_t, auto piece) { send(piece, rank_ - step); });
  broadcast(state, 0);
}

void MpiPeers::broadcast(std::span<std::byte> bytes, unsigned from) {
  expect_same_step(bytes.size(), ~std::uint64_t{from});
  const unsigned place = (rank_ + size_ - from) % size_;
  const unsigned reach = place == 0 ? std::bit_ceil(size_) : 1U << std::countr_zero(place);
  for_each_piece(bytes, kMessageBytes, [&](std::size_t, std::span<std::byte> piece) {
    if (place != 0) receive(piece, (place - reach + from) % size_);
    for (unsigned step = reach / 2; step > 0; step /= 2) {
      if (place + step < size_) send(piece, (place + step + from) % size_);
    }
  });
}

void MpiPeers::restart_tickets() {
  if (tickets_ == MPI_WIN_NULL) {
    void* counter = nullptr;
    MPI_Win_allocate(sizeof(std::uint64_t), sizeof(std::uint64_t), MPI_INFO_NULL, MPI_COMM_WORLD,
                     static_cast<void*>(&counter), &tickets_);
  }
  MPI_Barrier(MPI_COMM_WORLD);
  if (rank_ == 0) change_counter(tickets_, 0, MPI_REPLACE);
  MPI_Barrier(MPI_COMM_WORLD);
}

std::uint64_t MpiPeers::take_ticket() { return change_counter(tickets_, 1, MPI_SUM); }

void MpiPeers::close() {
  if (tickets_ != MPI_WIN_NULL) MPI_Win_free(&tickets_);
}

}  // namespace matchstream::mpi
