#pragma once

#include <span>
#include <vector>

#include "statevector/cuda/device_vector.h"
#include "statevector/cuda/tile_program.h"
#include "statevector/state.h"

// The host's side of each kernel. Those that return nothing only queue their work. Sums are taken in an order that
// depends on the state's size alone, so a result is the same on every run.
namespace ketwork::statevector::gpu {

/// One launch, which reads and writes each amplitude once.
template <typename Real>
void runTiles(const DeviceVector<Real>& state, const TileProgram<Real>& program);

/// For a gate that fits in no tile. `state.touched` already has the qubits that it mixes.
template <typename Real>
void applyWideGate(const DeviceVector<Real>& state, const Gate& gate);

/// `state.touched` already has the targets.
template <typename Real>
void permuteAmplitudes(const DeviceVector<Real>& state, const Permutation& permutation);

template <typename Real>
void gatherAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                      std::span<Amplitude<Real>> destination);

template <typename Real>
void scatterAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                       std::span<const Amplitude<Real>> source);

/// These two are the same for an array in the device's memory.
template <typename Real>
void packAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                    std::span<Amplitude<Real>> destination);

template <typename Real>
void unpackAmplitudes(const DeviceVector<Real>& state, const View& view, uint64_t start,
                      std::span<const Amplitude<Real>> source);

template <typename Real>
std::vector<double> marginalProbabilities(const DeviceVector<Real>& state, std::span<const int> qubits, Controls mask);

template <typename Real>
std::array<double, 2> sumByParity(const DeviceVector<Real>& state, Mask qubits);

template <typename Real>
std::vector<Complex> partialTrace(const DeviceVector<Real>& state, std::span<const int> qubits);

template <typename Real>
Complex braKet(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket);

template <typename Real>
std::vector<uint64_t> locatePlaces(const DeviceVector<Real>& state, std::span<const Place> places, int blockQubits);

template <typename Real>
std::vector<double> pauliElements(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket,
                                  const Observable& observable, const Progress& progress);

template <typename Real>
double maskedPauliElement(const DeviceVector<Real>& bra, const DeviceVector<Real>& ket, PauliString string,
                          Controls mask);

/// Writes every amplitude that `result.touched` allows.
template <typename Real>
void computeTimeDerivative(const DeviceVector<Real>& result, const PauliSum& hamiltonian,
                           const DeviceVector<Real>& ket);

constexpr int kDealtBlockQubits = 16;

template <typename Real>
std::vector<IndexCount> sampleIndices(const DeviceVector<Real>& state, int numQubits, uint64_t shots, uint64_t seed,
                                      const Progress& progress);

}  // namespace ketwork::statevector::gpu
