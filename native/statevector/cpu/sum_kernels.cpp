#include "statevector/cpu/kernels.h"
#include "statevector/cpu/vector.h"

// Sums within a block are in the state's precision, which is short enough to keep their error near one rounding; sums
// across blocks are in double precision.
namespace ketwork::statevector::KETWORK_SIMD {
namespace {

/// Independent sums, which hide the latency of addition. A chunk has at least this many registers.
constexpr int kSums = 8;

/// Sums `vectorAt(n)`, negated where `n & signs` has odd parity.
template <typename Real, typename VectorAt>
Vector<Real> signedSum(VectorAt vectorAt, size_t count, Mask signs) {
  constexpr Real kSigns[] = {1, -1};
  Vector<Real> sums[kSums] = {};
  for (size_t first = 0; first < count; first += kSums) {
    const Real sign = kSigns[__builtin_parityll(first & signs)];
    unrolled<kSums>([&](auto n) __attribute__((always_inline)) { sums[n] += sign * vectorAt(first + n); });
  }
  unrolled<4>([&](auto n) __attribute__((always_inline)) { sums[n] += kSigns[(signs >> 2) & 1] * sums[n + 4]; });
  unrolled<2>([&](auto n) __attribute__((always_inline)) { sums[n] += kSigns[(signs >> 1) & 1] * sums[n + 2]; });
  return sums[0] + kSigns[signs & 1] * sums[1];
}

}  // namespace

template <typename Real>
double sumSquares(const std::complex<Real>* block, size_t count) {
  const auto* vectors = reinterpret_cast<const Vector<Real>*>(block);
  Vector<Real> sums[kSums] = {};
  for (size_t first = 0; first < count / kLanes<Real>; first += kSums) {
    unrolled<kSums>([&](auto n) __attribute__((always_inline)) { sums[n] += vectors[first + n] * vectors[first + n]; });
  }
  return sumOfSlots(signedSum<Real>([&](size_t n) { return sums[n]; }, kSums, 0));
}

template <typename Real>
void addSquares(const std::complex<Real>* block, size_t count, double* sums) {
  const auto* parts = reinterpret_cast<const Real*>(block);
  for (size_t n = 0; n < 2 * count; ++n) sums[n] += static_cast<double>(parts[n]) * static_cast<double>(parts[n]);
}

template <typename Real>
void addElements(const std::complex<Real>* bra, const std::complex<Real>* ket, size_t start, size_t count,
                 const Observable::Group& group, double weight, double* sums) {
  using V = Vector<Real>;
  static const auto kSlotSigns = allSlotSigns<Real>();
  const Mask inBlock = count - 1;
  const size_t numVectors = count / kLanes<Real>;
  const auto slotBits = [&](Mask qubits) { return 2 * (qubits % kLanes<Real>)+(group.imaginary ? 1 : 0); };

  const auto* own = reinterpret_cast<const V*>(ket + start);
  const auto* partner = reinterpret_cast<const V*>(bra + (start ^ (group.flips & ~inBlock)));
  const size_t vectorFlip = (group.flips & inBlock) / kLanes<Real>;
  const SlotFlip<Real> flip(slotBits(group.flips));
  const auto productAt = [=](size_t n) { return own[n] * flip(partner[n ^ vectorFlip]); };
  const auto vectorSignsOf = [&](const Observable::Term& term) { return (term.signs & inBlock) / kLanes<Real>; };
  // Products that are summed only once need no storing. The terms are sorted by these signs.
  const bool storesProducts = vectorSignsOf(group.terms.front()) != vectorSignsOf(group.terms.back());
  V products[bitAt(Observable::kBlockQubits) / kLanes<Real>];
  for (size_t n = 0; storesProducts && n < numVectors; ++n) products[n] = productAt(n);

  Mask summedSigns = ~Mask{0};
  V sum{};
  for (const Observable::Term& term : group.terms) {
    const Mask vectorSigns = vectorSignsOf(term);
    if (vectorSigns != summedSigns) {
      sum = storesProducts ? signedSum<Real>([&](size_t n) { return products[n]; }, numVectors, vectorSigns)
                           : signedSum<Real>(productAt, numVectors, vectorSigns);
    }
    summedSigns = vectorSigns;
    const double share = weight * sumOfSlots(sum * kSlotSigns.byMask[slotBits(term.signs)]);
    sums[term.index] += hasOddParity(start & term.signs) != term.negated ? -share : share;
  }
}

template double sumSquares(const std::complex<float>*, size_t);
template double sumSquares(const std::complex<double>*, size_t);
template void addSquares(const std::complex<float>*, size_t, double*);
template void addSquares(const std::complex<double>*, size_t, double*);
template void addElements(const std::complex<float>*, const std::complex<float>*, size_t, size_t,
                          const Observable::Group&, double, double*);
template void addElements(const std::complex<double>*, const std::complex<double>*, size_t, size_t,
                          const Observable::Group&, double, double*);

}  // namespace ketwork::statevector::KETWORK_SIMD
