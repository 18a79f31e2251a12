#pragma once

#include <array>
#include <cstdint>
#include <initializer_list>

#include "stabilizer/analysis/symptom.h"

namespace ketwork::stabilizer {

/// By case: bit `g` of a case says that generator `g` is among its factors.
using CaseChances = std::array<double, 16>;

/// The symptoms of all the cases of a channel at one site.
class ChannelCases {
 public:
  void load(std::initializer_list<Flags> generators);

  uint32_t size() const { return size_; }
  Flags symptom(uint32_t index) const { return symptoms_[index]; }

  /// Adds up the chances of disjoint cases that look alike, which is exact where merging them as independent is not.
  void mergeAlike(CaseChances& chances) const;

  /// Finds the cases that can serve as parts: those with one detector, and those with two that the former cannot make.
  void findParts();
  /// The case as a sum of such parts, with separators, or else whole. Valid until the next call.
  Flags decomposed(uint32_t index);

 private:
  /// Tries the given pairs, with single detectors for the rest.
  bool assemble(uint32_t index, std::initializer_list<uint32_t> pairs);

  uint32_t size_ = 0;
  std::array<Symptom, 16> symptoms_;
  /// The detectors of each case, as bits that stand for `detectors_`.
  std::array<uint64_t, 16> masks_{};
  std::vector<Flag> detectors_;
  std::vector<uint32_t> singles_;
  std::vector<uint32_t> pairs_;
  uint64_t singlesMask_ = 0;
  std::vector<Flag> parts_;
};

}  // namespace ketwork::stabilizer
