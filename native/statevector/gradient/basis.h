#pragma once

#include <cstdint>
#include <vector>

#include "common/bits.h"
#include "common/split_mix.h"

namespace ketwork::statevector {

/// Some basis states, numbered in the order in which they were added.
class Basis {
 public:
  static constexpr uint32_t kAbsent = UINT32_MAX;

  const std::vector<Mask>& states() const { return states_; }

  uint32_t find(Mask state) const { return slots_[slotOf(state)]; }

  /// Returns the state's number, whether or not it is new.
  uint32_t add(Mask state) {
    if (const uint32_t known = find(state); known != kAbsent) return known;
    states_.push_back(state);
    if (states_.size() * kSlotsPerState > slots_.size()) grow();
    return slots_[slotOf(state)] = static_cast<uint32_t>(states_.size() - 1);
  }

 private:
  /// Most searches are for absent states, and those end at the first empty slot.
  static constexpr size_t kSlotsPerState = 8;

  size_t slotOf(Mask state) const {
    size_t slot = (state * kGoldenRatio) >> (64 - slotBits_);
    while (slots_[slot] != kAbsent && states_[slots_[slot]] != state) slot = (slot + 1) & lowBits(slotBits_);
    return slot;
  }

  void grow() {
    slots_.assign(bitAt(++slotBits_), kAbsent);
    for (size_t number = 0; number < states_.size(); ++number) {
      slots_[slotOf(states_[number])] = static_cast<uint32_t>(number);
    }
  }

  std::vector<Mask> states_;
  int slotBits_ = 8;
  std::vector<uint32_t> slots_ = std::vector<uint32_t>(bitAt(slotBits_), kAbsent);
};

}  // namespace ketwork::statevector
