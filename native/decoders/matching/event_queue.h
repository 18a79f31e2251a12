#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "decoders/matching/graph.h"

namespace ketwork::decoders {

/// A calendar queue. No event lies more than the heaviest edge ahead of the last one taken, so a ring of buckets covers
/// all of them, and both operations take constant time. Of events at one time, the last added comes first.
class EventQueue {
 public:
  static constexpr Time kHorizon = kHeaviest;

  struct Event {
    Time time;
    uint32_t subject;
    uint32_t next;
  };

  EventQueue() { heads_.fill(kNone); }

  bool empty() const { return size_ == 0; }

  void push(Time time, uint32_t subject) {
    const size_t bucket = (time >> kBucketBits) % kBuckets;
    const uint32_t index = events_.size();
    events_.push_back({time, subject, kNone});
    uint32_t* link = &heads_[bucket];
    while (*link != kNone && events_[*link].time < time) link = &events_[*link].next;
    events_[index].next = *link;
    *link = index;
    occupied_[bucket / 64] |= uint64_t{1} << (bucket % 64);
    ++size_;
  }

  Event pop() {
    size_t word = current_ / 64;
    uint64_t bits = occupied_[word] & (~uint64_t{0} << (current_ % 64));
    while (bits == 0) {
      word = (word + 1) % occupied_.size();
      bits = occupied_[word];
    }
    current_ = word * 64 + std::countr_zero(bits);
    const Event event = events_[heads_[current_]];
    heads_[current_] = event.next;
    occupied_[word] &= ~(uint64_t{event.next == kNone} << (current_ % 64));
    --size_;
    return event;
  }

  /// Empties the queue, and sets its clock back to zero.
  void clear() {
    for (size_t word = 0; size_ > 0 && word < occupied_.size(); ++word) {
      for (uint64_t& bits = occupied_[word]; bits != 0; bits &= bits - 1)
        heads_[word * 64 + std::countr_zero(bits)] = kNone;
    }
    events_.clear();
    size_ = current_ = 0;
  }

 private:
  static constexpr size_t kBuckets = 2048;
  static constexpr int kBucketBits = 15;
  static_assert((kBuckets << kBucketBits) >= 2 * kHorizon);

  std::array<uint32_t, kBuckets> heads_;
  std::array<uint64_t, kBuckets / 64> occupied_{};
  std::vector<Event> events_;
  size_t size_ = 0;
  size_t current_ = 0;
};

}  // namespace ketwork::decoders
