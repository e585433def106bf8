// When each vertex must next be looked at. Time only moves forward, and vertices due now are served in turn.
#pragma once

#include <algorithm>
#include <cstdint>
#include <span>

#include "matchstream/graph.hpp"
#include "matchstream/memory.hpp"

namespace matchstream {

/// `State` lends two fields, `Units due` and `Vertex queued_next`, so that a vertex costs one cache line in all.
template <class Units, class State>
class EventQueue {
  struct [[gnu::packed, gnu::aligned(4)]] Event {
    Units time;
    Vertex vertex;
  };

 public:
  static constexpr Units kNever = (Units{1} << (8 * sizeof(Units) - 2)) - 1 + (Units{1} << (8 * sizeof(Units) - 2));
  static constexpr std::uint64_t kBytesPerVertex = sizeof(Event) * 5 / 4;

  EventQueue(Account& memory, std::span<State> states) : states_(states), heap_(memory, states.size() * 5 / 4 + 1) {}

  [[nodiscard]] Units now() const { return now_; }

  /// Brings a vertex's turn forward to `time`. Returns false if it was due by then already.
  bool schedule(Vertex v, Units time) {
    if (time >= states_[v].due) return false;
    if (time == now_) {
      enqueue(v);
    } else {
      if (size_ == heap_.size()) drop_stale_events();
      states_[v].due = time;
      heap_[size_++] = {time, v};
      std::push_heap(heap_.begin(), heap_.begin() + size_, Later());
    }
    return true;
  }

  /// The next vertex that is due now, if any.
  Vertex pop() {
    const Vertex v = head_;
    if (v == kNoVertex) return v;
    head_ = states_[v].queued_next;
    states_[v].due = kNever;
    return v;
  }

  /// Once nothing is due now: the earliest time at which something may be.
  [[nodiscard]] Units next_time() const { return size_ == 0 ? kNever : heap_[0].time; }

  /// For prefetching: the vertex of the first event in the heap, or of the two that may follow it. kNoVertex if none.
  [[nodiscard]] Vertex upcoming(std::size_t place) const { return place < size_ ? heap_[place].vertex : kNoVertex; }

  /// `time` is at most `next_time()`.
  void advance(Units time) {
    now_ = time;
    while (size_ != 0 && heap_[0].time == time) {
      if (const Vertex v = heap_[0].vertex; states_[v].due == time) enqueue(v);
      std::pop_heap(heap_.begin(), heap_.begin() + size_--, Later());
    }
  }

  /// Forgets every event, and sets the clock back to zero.
  void reset() {
    while (head_ != kNoVertex) pop();
    while (size_ != 0) states_[heap_[--size_].vertex].due = kNever;
    now_ = 0;
  }

 private:
  static constexpr Units kQueued = -1;

  struct Later {
    bool operator()(const Event& a, const Event& b) const { return a.time > b.time; }
  };

  void enqueue(Vertex v) {
    states_[v].due = kQueued;
    states_[v].queued_next = kNoVertex;
    (head_ == kNoVertex ? head_ : states_[tail_].queued_next) = v;
    tail_ = v;
  }

  // An event that was brought forward stays in the heap. This leaves one per vertex at most.
  void drop_stale_events() {
    std::size_t kept = 0;
    for (const Event& event : heap_) {
      if (states_[event.vertex].due != event.time) continue;
      states_[event.vertex].due = kNever;
      heap_[kept++] = event;
    }
    size_ = kept;
    for (std::size_t i = 0; i < size_; ++i) states_[heap_[i].vertex].due = heap_[i].time;
    std::make_heap(heap_.begin(), heap_.begin() + size_, Later());
  }

  std::span<State> states_;
  Array<Event> heap_;
  std::size_t size_ = 0;
  Vertex head_ = kNoVertex;
  Vertex tail_ = kNoVertex;
  Units now_ = 0;
};

}  // namespace matchstream
