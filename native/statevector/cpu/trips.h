#pragma once

#include <array>
#include <vector>

#include "statevector/observable.h"

namespace ketwork::statevector {

/// Groups that are each a lone X, or each a lone Y, in rising order of qubit. Layers of rotations and fields have them.
using Trio = std::array<const Observable::Group*, 3>;

inline Mask flipsOf(const Trio& trio) {
  return trio[0]->flips | trio[1]->flips | trio[2]->flips;
}

/// Groups that share a trip through the states, and the qubits above a block that they flip.
struct Trip {
  std::vector<const Observable::Group*> groups{};
  std::vector<Trio> trios{};
  Mask flips = 0;
};

/// Deals out every group once. Trios are formed on `trioQubits` only.
std::vector<Trip> planTrips(const Observable& observable, size_t blockSize, Mask trioQubits);

}  // namespace ketwork::statevector
