#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "common/bits.h"

namespace ketwork::chemistry {

/// Every way to place the electrons of one spin in the orbitals, in rising order of mask.
class Strings {
 public:
  static constexpr size_t kMostOrbitals = 63;

  /// Moving an electron between the two orbitals of `pair`, or leaving it where it is, gives `sign` times `target`.
  struct Link {
    uint32_t target;
    uint16_t pair;
    int16_t sign;
  };

  /// As a double, since it can be astronomical.
  static double countFor(size_t orbitals, size_t electrons);
  static size_t linksFor(size_t orbitals, size_t electrons) { return electrons * (orbitals - electrons + 1); }

  Strings(size_t orbitals, size_t electrons);

  size_t count() const { return masks_.size(); }
  Mask mask(size_t string) const { return masks_[string]; }
  size_t linksOfEach() const { return linksOfEach_; }
  std::span<const Link> links(size_t string) const { return {links_.data() + string * linksOfEach_, linksOfEach_}; }

 private:
  size_t linksOfEach_;
  std::vector<Mask> masks_;
  std::vector<Link> links_;
};

}  // namespace ketwork::chemistry
