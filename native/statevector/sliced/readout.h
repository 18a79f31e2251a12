#pragma once

#include "statevector/sliced/distribution.h"

// The reading methods of `State`, over all slices. Every rank calls them, and gets the whole answer.
namespace ketwork::statevector::sliced {

std::vector<double> marginal(Distribution& state, std::span<const int> qubits, Controls mask);

std::array<double, 2> parityWeights(Distribution& state, Mask qubits);

/// For no more qubits than a slice has.
std::vector<Complex> densityMatrix(Distribution& state, std::span<const int> qubits);

/// The two are cut alike.
Complex innerProduct(Distribution& bra, Distribution& ket);

/// Draws what the whole state would, for slices that are no smaller than the engine's blocks.
std::vector<IndexCount> sample(Distribution& state, uint64_t shots, uint64_t seed, const Progress& progress);

/// The blocks are the slices.
std::vector<uint64_t> locate(Distribution& state, std::span<const Place> places);

std::vector<double> expectations(Distribution& state, const Observable& observable, const Progress& progress);

}  // namespace ketwork::statevector::sliced
