#include "chemistry/active/strings.h"

#include <algorithm>

#include "chemistry/matrices.h"

namespace ketwork::chemistry {
namespace {

/// The next larger mask with as many bits.
Mask nextCombination(Mask mask) {
  const Mask carried = mask + lowestBit(mask);
  return carried | (((mask ^ carried) >> 2) >> std::countr_zero(mask));
}

}  // namespace

double Strings::countFor(size_t orbitals, size_t electrons) {
  double count = 1;
  for (size_t placed = 0; placed < electrons; ++placed) count = count * (orbitals - placed) / (placed + 1);
  return count;
}

Strings::Strings(size_t orbitals, size_t electrons) : linksOfEach_(linksFor(orbitals, electrons)) {
  const Mask all = lowBits(static_cast<int>(orbitals));
  for (Mask mask = lowBits(static_cast<int>(electrons)); mask <= all; mask = nextCombination(mask)) {
    masks_.push_back(mask);
    if (mask == 0) break;
  }
  links_.reserve(count() * linksOfEach_);
  for (const Mask mask : masks_) {
    for (const int from : positionsOf(mask)) {
      const Mask rest = mask ^ bitAt(from);
      for (const int to : positionsOf(all ^ rest)) {
        const auto target = std::lower_bound(masks_.begin(), masks_.end(), rest | bitAt(to)) - masks_.begin();
        const bool isOdd = hasOddParity(rest & (lowBits(from) ^ lowBits(to)));
        links_.push_back({static_cast<uint32_t>(target), static_cast<uint16_t>(pairIndex(from, to)),
                          static_cast<int16_t>(isOdd ? -1 : 1)});
      }
    }
  }
}

}  // namespace ketwork::chemistry
