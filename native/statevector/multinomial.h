#pragma once

#include <span>
#include <vector>

#include "common/random.h"
#include "statevector/state.h"

namespace ketwork::statevector {

void requireSampleable(double totalWeight);

/// Deals all `shots` out in proportion to `weights`, whatever those sum to. Returns the indices that got any, in rising
/// order; one of weight zero never does.
std::vector<IndexCount> drawMultinomial(std::span<const double> weights, uint64_t shots, Random& random);

/// Some of a job's shots, and the seed from which alone their fate is drawn.
struct SeededShots {
  uint64_t index;
  uint64_t count;
  uint64_t seed;
};

/// Deals shots to the blocks of a state, by halving it along each of `qubits` from the highest down. Every half gets a
/// seed of its own, so a slice that is given its shots and its seed draws just what the whole state would have.
///
/// There is a weight for each value of `varying`, and the rest of `qubits` are |0>. The blocks that got any shots come
/// back in rising order, each with the index of its start.
std::vector<SeededShots> dealToBlocks(std::span<const double> weights, Mask qubits, Mask varying, uint64_t shots,
                                      uint64_t seed);

}  // namespace ketwork::statevector
