#pragma once

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <span>
#include <string>
#include <vector>

namespace ketwork::stabilizer {

/// A detector's number, or an observable's plus `kObservable`. It has 64 bits because a folded loop may run very long.
using Flag = uint64_t;
constexpr Flag kObservable = Flag{1} << 63;
/// Stands between the parts of a decomposed error.
constexpr Flag kSeparator = ~Flag{0};

/// The flags that an error flips, in rising order, and so with the detectors first.
using Symptom = std::vector<Flag>;
using Flags = std::span<const Flag>;

inline Flags detectorsOf(Flags symptom) {
  size_t count = 0;
  while (count < symptom.size() && symptom[count] < kObservable) ++count;
  return symptom.first(count);
}

/// Sets `sum`, which is neither of the others, to the flags that are in just one of them.
inline void addSymptoms(Flags left, Flags right, Symptom& sum) {
  sum.clear();
  std::set_symmetric_difference(left.begin(), left.end(), right.begin(), right.end(), std::back_inserter(sum));
}

inline void toggle(Symptom& symptom, Flags flags, Symptom& scratch) {
  if (flags.empty()) return;
  addSymptoms(symptom, flags, scratch);
  symptom.swap(scratch);
}

/// Calls `visit(part)` for each part of an error that may be decomposed.
template <typename Visit>
void forEachPart(Flags error, Visit visit) {
  while (true) {
    const size_t length = std::find(error.begin(), error.end(), kSeparator) - error.begin();
    visit(error.first(length));
    if (length == error.size()) return;
    error = error.subspan(length + 1);
  }
}

inline void appendPart(std::vector<Flag>& error, Flags part) {
  if (!error.empty()) error.push_back(kSeparator);
  for (const Flag flag : part) error.push_back(flag);
}

/// "D3, D4, L0", cut short if it is long.
inline std::string nameFlags(Flags flags) {
  constexpr size_t kMostNamed = 12;
  std::string names;
  for (const Flag flag : flags.first(std::min(flags.size(), kMostNamed))) {
    if (!names.empty()) names += ", ";
    names += flag < kObservable ? 'D' : 'L';
    names += std::to_string(flag & ~kObservable);
  }
  return flags.size() > kMostNamed ? names + " and " + std::to_string(flags.size() - kMostNamed) + " more" : names;
}

}  // namespace ketwork::stabilizer
