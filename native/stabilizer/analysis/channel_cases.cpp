#include "stabilizer/analysis/channel_cases.h"

namespace ketwork::stabilizer {
namespace {

/// As std::has_single_bit, which is a library call where the processor is not known to count bits.
bool isSingle(uint64_t mask) {
  return mask != 0 && (mask & (mask - 1)) == 0;
}

}  // namespace

void ChannelCases::load(std::initializer_list<Flags> generators) {
  size_ = 1;
  for (const Flags generator : generators) {
    for (uint32_t index = 0; index < size_; ++index) addSymptoms(symptoms_[index], generator, symptoms_[size_ + index]);
    size_ *= 2;
  }
}

void ChannelCases::mergeAlike(CaseChances& chances) const {
  for (uint32_t silent = 1; silent < size_; ++silent) {
    if (!symptoms_[silent].empty()) continue;
    for (uint32_t index = 0; index < size_; ++index) {
      const uint32_t twin = index ^ silent;
      if (twin < index) continue;
      chances[index] += chances[twin];
      chances[twin] = 0;
    }
  }
}

void ChannelCases::findParts() {
  detectors_.clear();
  singles_.clear();
  pairs_.clear();
  singlesMask_ = 0;
  for (uint32_t generator = 1; generator < size_; generator *= 2) {
    uint64_t mask = 0;
    for (const Flag detector : detectorsOf(symptoms_[generator])) {
      const size_t place = std::find(detectors_.begin(), detectors_.end(), detector) - detectors_.begin();
      // With no parts, every case is left whole for the second stage.
      if (place == 64) return;
      if (place == detectors_.size()) detectors_.push_back(detector);
      mask |= uint64_t{1} << place;
    }
    for (uint32_t index = 0; index < generator; ++index) masks_[generator + index] = masks_[index] ^ mask;
  }
  for (uint32_t index = 1; index < size_; ++index) {
    if (!isSingle(masks_[index])) continue;
    singles_.push_back(index);
    singlesMask_ |= masks_[index];
  }
  for (uint32_t index = 1; index < size_; ++index) {
    const uint64_t mask = masks_[index];
    if (isSingle(mask & (mask - 1)) && (mask & ~singlesMask_) != 0) pairs_.push_back(index);
  }
}

Flags ChannelCases::decomposed(uint32_t index) {
  if (detectorsOf(symptoms_[index]).size() <= 1) return symptoms_[index];
  const uint64_t mask = masks_[index];
  const bool isIrreducible = !pairs_.empty() && isSingle(mask & (mask - 1)) && (mask & ~singlesMask_) != 0;
  if (isIrreducible) return symptoms_[index];
  if (assemble(index, {})) return parts_;
  for (const uint32_t pair : pairs_) {
    if (assemble(index, {pair})) return parts_;
  }
  for (size_t first = 0; first < pairs_.size(); ++first) {
    for (size_t second = first + 1; second < pairs_.size(); ++second) {
      if (assemble(index, {pairs_[first], pairs_[second]})) return parts_;
    }
  }
  return symptoms_[index];
}

bool ChannelCases::assemble(uint32_t index, std::initializer_list<uint32_t> pairs) {
  uint64_t uncovered = masks_[index];
  for (const uint32_t pair : pairs) {
    if ((masks_[pair] & ~uncovered) != 0) return false;
    uncovered ^= masks_[pair];
  }
  if ((uncovered & ~singlesMask_) != 0) return false;

  parts_.clear();
  uint32_t difference = index;
  const auto take = [&](uint32_t part) {
    appendPart(parts_, symptoms_[part]);
    difference ^= part;
  };
  for (const uint32_t pair : pairs) take(pair);
  for (const uint32_t single : singles_) {
    if ((masks_[single] & uncovered) == 0) continue;
    uncovered ^= masks_[single];
    take(single);
  }
  // The parts must give the observables too.
  return symptoms_[difference].empty();
}

}  // namespace ketwork::stabilizer
