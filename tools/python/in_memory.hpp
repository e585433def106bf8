// The calls behind matchstream.compat, which solve arrays where they lie.
#pragma once

#include <pybind11/pybind11.h>

#include <algorithm>
#include <chrono>
#include <span>
#include <string>

#include "host.hpp"
#include "matchstream/error.hpp"
#include "run/match_arrays.hpp"
#include "solve/dense/assignment.hpp"

namespace matchstream::python {

template <class T>
std::span<T> column_of(const pybind11::buffer_info& buffer) {
  if (buffer.ndim != 1 || buffer.itemsize != sizeof(T) || (buffer.size > 1 && buffer.strides[0] != sizeof(T))) {
    throw UsageError("a column must be a contiguous array of " + std::to_string(8 * sizeof(T)) + "-bit numbers");
  }
  return {static_cast<T*>(buffer.ptr), static_cast<std::size_t>(buffer.size)};
}

/// `costs` is a contiguous matrix of doubles, with a row for each item of `assigned`.
inline void assign_rows_request(const pybind11::buffer& costs, bool maximize, const pybind11::buffer& assigned) {
  const pybind11::buffer_info cells = costs.request();
  const pybind11::buffer_info columns = assigned.request(true);
  dense::Outcome outcome{};
  // Another thread may hold the GIL for milliseconds, so it is not asked for at every poll.
  const auto heed_ctrl_c = [next = std::chrono::steady_clock::now() + Host::kSignalInterval]() mutable {
    if (std::chrono::steady_clock::now() < next) return;
    const pybind11::gil_scoped_acquire held;
    if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
    next = std::chrono::steady_clock::now() + Host::kSignalInterval;
  };
  {
    const pybind11::gil_scoped_release released;
    outcome = dense::assign_rows({static_cast<const double*>(cells.ptr), static_cast<std::size_t>(cells.size)},
                                 maximize, column_of<std::int64_t>(columns), heed_ctrl_c);
  }
  if (outcome == dense::Outcome::infeasible) throw pybind11::value_error("cost matrix is infeasible");
  if (outcome == dense::Outcome::invalid_entry) throw pybind11::value_error("matrix contains invalid numeric entries");
}

/// The pairs, as two 32-bit numbers each.
inline pybind11::bytes match_arrays_request(const std::string& aim_name, std::uint64_t vertices, std::uint64_t left,
                                            const pybind11::buffer& u, const pybind11::buffer& v,
                                            const pybind11::buffer& weights) {
  // A smaller graph is solved before a thread could help, or Ctrl-C be pressed.
  constexpr std::size_t kSmallEdges = 1 << 15;
  constexpr std::uint64_t kSmallBudget = std::uint64_t{1} << 30;
  const std::array buffers{u.request(), v.request(), weights.request()};
  const EdgeArrays edges{vertices, left, column_of<Vertex>(buffers[0]), column_of<Vertex>(buffers[1]),
                         column_of<double>(buffers[2])};
  const auto aim = static_cast<Aim>(std::ranges::find(kAimNames, aim_name) - kAimNames.begin());
  std::vector<Edge> pairs;
  if (edges.u.size() + vertices < kSmallEdges) {
    pairs = match_arrays(edges, aim, {.memory = kSmallBudget, .threads = 1});
  } else {
    Host host;
    host.run([&] { pairs = match_arrays(edges, aim, {.cancel = host.cancel_flag()}); });
  }
  return {reinterpret_cast<const char*>(pairs.data()), pairs.size() * sizeof(Edge)};
}

}  // namespace matchstream::python
