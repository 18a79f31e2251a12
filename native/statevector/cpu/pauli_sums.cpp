#include "statevector/cpu/pauli_sums.h"

#include <numeric>

#include "common/populate.h"
#include "common/thread_pool.h"
#include "statevector/cpu/blocks.h"
#include "statevector/cpu/kernels.h"
#include "statevector/cpu/trips.h"

namespace ketwork::statevector {
namespace {

/// Whether any block that differs from `start` only on `qubits` can hold something.
template <typename Real>
bool holdsAny(const Amplitudes<Real>& amplitudes, Mask start, Mask qubits, size_t blockSize) {
  Mask subset = 0;
  do {
    if (!amplitudes.isZero(start ^ subset, blockSize)) return true;
  } while ((subset = nextSubset(subset, qubits)) != 0);
  return false;
}

}  // namespace

template <typename Real>
void computeTimeDerivative(Amplitudes<Real>& result, const PauliSum& hamiltonian, const Amplitudes<Real>& ket,
                           const Progress& progress) {
  constexpr size_t kChunkSize = Amplitudes<Real>::kChunkSize;
  Mask touched = ket.touched;
  for (const Observable::Group& group : hamiltonian.strings.groups()) touched |= group.flips;
  if (result.touched == 0) populate(result.buffer, ket.occupiedStretches());
  // What the result held before has to be visited too.
  result.touched |= touched;
  const Blocks blocks(result);
  const auto addTimeDerivative = KETWORK_PICK_SIMD(addTimeDerivative<Real>);
  parallelFor(blocks.numSlices(), [&](size_t slice) {
    blocks.forEachInSlice(slice, [&](Mask start) {
      progress.throwIfCancelled();
      std::complex<Real>* block = result.data() + start;
      if (!result.isZero(start, blocks.size)) std::fill_n(block, blocks.size, 0);
      uint8_t isOccupied = 0;
      for (const Observable::Group& group : hamiltonian.strings.groups()) {
        const Mask source = start ^ (group.flips & ~(blocks.size - 1));
        if (ket.isZero(source, blocks.size)) continue;
        // A read of a fresh page would map the shared page of zeros, and the write would then fault again.
        if (isOccupied == 0) block[0] = 0;
        addTimeDerivative(block, ket.data(), source, blocks.size, group, hamiltonian.coefficients.data());
        isOccupied = 1;
      }
      for (Mask index = start; index < start + blocks.size; index += kChunkSize) {
        result.occupied[index / kChunkSize] = isSubset(index, touched) ? isOccupied : 0;
      }
    });
  });
  result.touched = touched;
}

template <typename Real>
std::vector<double> pauliElements(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket,
                                  const Observable& observable, const Progress& progress) {
  const Blocks blocks(ket);
  const auto addElements = KETWORK_PICK_SIMD(addElements<Real>);
  const auto addTrioElements = KETWORK_PICK_SIMD(addTrioElements<Real>);
  const Mask lanes = KETWORK_PICK_SIMD(vectorBytes)() / sizeof(std::complex<Real>) - 1;
  const std::vector<Trip> trips = planTrips(observable, blocks.size, ket.touched & ~lanes);
  const size_t numSlices = blocks.numSlices();

  std::vector<double> sums(numSlices * observable.size());
  parallelFor(numSlices * trips.size(), [&](size_t task) {
    const size_t slice = task % numSlices;
    const Trip& trip = trips[task / numSlices];
    double* ownSums = &sums[slice * observable.size()];
    blocks.forEachInSlice(slice, trip.flips, [&](Mask start) {
      progress.throwIfCancelled();
      for (const Trio& trio : trip.trios) {
        // A trio runs at the last of its blocks, when the others are in the cache.
        const Mask across = flipsOf(trio) & ~(blocks.size - 1);
        if (!isSubset(across, start) || !holdsAny(ket, start, across, blocks.size)) continue;
        addTrioElements(bra.data(), ket.data(), start, blocks.size, trio, ownSums);
      }
      if (ket.isZero(start, blocks.size)) return;
      for (const Observable::Group* group : trip.groups) {
        // In one state, two blocks that are each other's partners have equal shares, so one of them counts twice.
        const Mask partner = start ^ (group->flips & ~(blocks.size - 1));
        const bool hasTwin = &bra == &ket && partner != start;
        if ((hasTwin && partner < start) || bra.isZero(partner, blocks.size)) continue;
        addElements(bra.data(), ket.data(), start, blocks.size, *group, hasTwin ? 2 : 1, ownSums);
      }
    });
  });
  for (size_t n = observable.size(); n < sums.size(); ++n) sums[n % observable.size()] += sums[n];
  sums.resize(observable.size());
  return sums;
}

template <typename Real>
double maskedPauliElement(const Amplitudes<Real>& bra, const Amplitudes<Real>& ket, PauliString string, Controls mask) {
  constexpr int kFewestQubitsInSlice = 13;
  if (!isSubset(mask.values, ket.touched)) return 0;
  const Mask free = ket.touched & ~mask.qubits;
  const Mask inner = depositBits(lowBits(std::max(kFewestQubitsInSlice, std::popcount(free) - kSliceQubits)), free);
  std::vector<Complex> sums(size_t{1} << std::popcount(free & ~inner));
  parallelFor(sums.size(), [&](size_t slice) {
    const Mask base = depositBits(slice, free & ~inner) | mask.values;
    Complex sum = 0;
    Mask offset = 0;
    do {
      const Mask index = base | offset;
      const double sign = 1 - 2 * __builtin_parityll(index & string.signs);
      sum += sign * times<double>(std::conj(bra.data()[index ^ string.flips]), ket.data()[index]);
    } while ((offset = nextSubset(offset, inner)) != 0);
    sums[slice] = sum;
  });
  return times(string.factor(0), std::accumulate(sums.begin(), sums.end(), Complex{})).real();
}

template void computeTimeDerivative(Amplitudes<float>&, const PauliSum&, const Amplitudes<float>&, const Progress&);
template void computeTimeDerivative(Amplitudes<double>&, const PauliSum&, const Amplitudes<double>&, const Progress&);
template std::vector<double> pauliElements(const Amplitudes<float>&, const Amplitudes<float>&, const Observable&,
                                           const Progress&);
template std::vector<double> pauliElements(const Amplitudes<double>&, const Amplitudes<double>&, const Observable&,
                                           const Progress&);
template double maskedPauliElement(const Amplitudes<float>&, const Amplitudes<float>&, PauliString, Controls);
template double maskedPauliElement(const Amplitudes<double>&, const Amplitudes<double>&, PauliString, Controls);

}  // namespace ketwork::statevector
