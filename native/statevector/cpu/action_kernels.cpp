#include <algorithm>

#include "statevector/cpu/kernels.h"
#include "statevector/cpu/vector.h"

namespace ketwork::statevector::KETWORK_SIMD {
namespace {

template <typename Real>
constexpr size_t kMostVectors = bitAt(Observable::kBlockQubits) / kLanes<Real>;

/// A chunk has at least this many registers.
constexpr int kRun = 8;

/// Entry `n` becomes the sum of all entries `m`, negated where `n & m` has odd parity.
template <typename V>
void walshTransform(V* table, size_t size) {
  for (size_t half = 1; half < size; half *= 2) {
    for (size_t first = 0; first < size; first += 2 * half) {
      for (size_t n = first; n < first + half; ++n) {
        const V upper = table[n + half];
        table[n + half] = table[n] - upper;
        table[n] += upper;
      }
    }
  }
}

/// For every `step`th register below `end`: its `varying` bits, and above them the parity of its `shared` ones.
void tabulatePlaces(uint32_t* places, size_t step, size_t end, Mask varying, Mask shared) {
  places[0] = 0;
  for (size_t half = 1; half * step < end; half *= 2) {
    const Mask added = half * step;
    const Mask sign = (shared & added) != 0 ? bitAt(std::popcount(varying)) : 0;
    const Mask bit = (varying & added) != 0 ? bitAt(std::popcount(varying & (added - 1))) : 0;
    for (size_t n = 0; n < half; ++n) places[half + n] = places[n] ^ static_cast<uint32_t>(sign | bit);
  }
}

}  // namespace

// The terms of a group add up to one factor for each amplitude. Their signs differ on few qubits, however long their
// strings of Zs are, so a small table holds every factor of the block.
template <typename Real>
void addTimeDerivative(std::complex<Real>* block, const std::complex<Real>* ket, size_t source, size_t count,
                       const Observable::Group& group, const double* coefficients) {
  using V = Vector<Real>;
  static const auto kSlotSigns = allSlotSigns<Real>();
  const size_t numVectors = count / kLanes<Real>;
  const auto vectorBits = [&](Mask qubits) { return (qubits & (count - 1)) / kLanes<Real>; };
  // With an even number of Ys the factor is imaginary, and -i (a + ib) is b - ia.
  const Mask crossed = group.imaginary ? 0 : 1;
  const Mask shared = vectorBits(group.terms[0].signs);
  Mask varying = 0;
  for (const Observable::Term& term : group.terms) varying |= vectorBits(term.signs) ^ shared;

  const size_t size = bitAt(std::popcount(varying));
  V factors[2 * kMostVectors<Real>];
  std::fill_n(factors, size, V{});
  for (const Observable::Term& term : group.terms) {
    // Slots and registers are numbered as in the result, and the signs are those of the source.
    const bool isNegative = hasOddParity((source | (group.flips & (count - 1))) & term.signs) != term.negated;
    const auto weight = static_cast<Real>(isNegative ? -coefficients[term.index] : coefficients[term.index]);
    factors[extractBits(vectorBits(term.signs) ^ shared, varying)] +=
        weight * kSlotSigns.byMask[2 * (term.signs % kLanes<Real>)+crossed];
  }
  walshTransform(factors, size);
  for (size_t n = 0; n < size; ++n) factors[size + n] = -factors[n];
  // A register's place is that of its run, exclusive-or that of its number within the run.
  uint32_t inRun[kRun];
  uint32_t ofRun[kMostVectors<Real> / kRun];
  tabulatePlaces(inRun, 1, kRun, varying, shared);
  tabulatePlaces(ofRun, kRun, numVectors, varying, shared);

  auto* sums = reinterpret_cast<V*>(block);
  const auto* inputs = reinterpret_cast<const V*>(ket + source);
  const size_t vectorFlip = vectorBits(group.flips);
  const SlotFlip<Real> flip(static_cast<int>(2 * (group.flips % kLanes<Real>)+crossed));
  for (size_t first = 0; first < numVectors; first += kRun) {
    const uint32_t place = ofRun[first / kRun];
    unrolled<kRun>([&](auto n) __attribute__((always_inline)) {
      sums[first + n] += factors[place ^ inRun[n]] * flip(inputs[(first + n) ^ vectorFlip]);
    });
  }
}

template void addTimeDerivative(std::complex<float>*, const std::complex<float>*, size_t, size_t,
                                const Observable::Group&, const double*);
template void addTimeDerivative(std::complex<double>*, const std::complex<double>*, size_t, size_t,
                                const Observable::Group&, const double*);

}  // namespace ketwork::statevector::KETWORK_SIMD
