#pragma once

#include "statevector/sliced/distribution.h"

// Copies amplitudes in and out of a sliced state. Every rank calls these.
namespace ketwork::statevector::sliced {

/// `State::gather`. Every rank gets all that is asked for.
void gather(Distribution& state, const View& view, uint64_t start, uint64_t count, void* destination);

/// `State::scatter`. Every rank has all the amplitudes, and keeps its own.
void scatter(Distribution& state, const View& view, uint64_t start, uint64_t count, const void* source);

/// The amplitudes that each rank has when the qubits are in order. Throws unless that is at least two.
uint64_t rankShare(const Distribution& state);

/// This rank's share: the amplitudes whose highest qubits spell its rank.
void readShare(Distribution& state, void* destination);
/// It calls `check()` first, and changes nothing if that throws on any rank.
void writeShare(Distribution& state, const void* source, const std::function<void()>& check);

}  // namespace ketwork::statevector::sliced
