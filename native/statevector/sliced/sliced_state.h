#pragma once

#include "statevector/sliced/distribution.h"

namespace ketwork::statevector {

/// |0...0> in slices: over ranks, over the devices of a process, and between a device and host memory. Every rank
/// makes the same calls, and gets the same answers. It serves all but the adjoint method.
std::unique_ptr<State> createSlicedState(std::shared_ptr<const Slicing> slicing, int64_t numQubits,
                                         Precision precision);

/// The first does not communicate. This one fails on every rank if it does on one.
std::unique_ptr<State> createSlicedStateTogether(const std::shared_ptr<const Slicing>& slicing, int64_t numQubits,
                                                 Precision precision);

/// Throws unless the state is a sliced one.
Distribution& distributionOf(const State& state);

}  // namespace ketwork::statevector
