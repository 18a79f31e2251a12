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

/// Row `signs` of `table` gets, for each run of `kSums` vectors, their sum with those signs: a Walsh transform.
template <typename V, typename VectorAt>
void tabulateRuns(VectorAt vectorAt, size_t numRuns, V* table) {
  for (size_t run = 0; run < numRuns; ++run) {
    V sums[kSums];
    unrolled<kSums>([&](auto n) __attribute__((always_inline)) { sums[n] = vectorAt(kSums * run + n); });
    unrolled<3>([&](auto bit) __attribute__((always_inline)) {
      unrolled<kSums>([&](auto n) __attribute__((always_inline)) {
        if constexpr (!hasBit(n, bit)) {
          const V upper = sums[n + (1 << bit)];
          sums[n + (1 << bit)] = sums[n] - upper;
          sums[n] += upper;
        }
      });
    });
    unrolled<kSums>([&](auto n) __attribute__((always_inline)) { table[n * numRuns + run] = sums[n]; });
  }
}

/// For each of three bits of a register's number, sums `ket[n] * bra[n ^ bit]` over the subsets `n` of `all`. For Ys,
/// the bra's parts are crossed and the bit gives a sign. Each register is loaded once, and serves three products.
template <bool IsY, typename V>
std::array<V, 3> sumTrio(const V* bra, const V* ket, Mask all, const std::array<Mask, 3>& bits) {
  size_t corners[8];
  for (int n = 0; n < 8; ++n) corners[n] = depositBits(n, bits[0] | bits[1] | bits[2]);
  const Mask others = all & ~corners[7];
  std::array<V, 3> totals{};
  Mask base = 0;
  do {
    V own[8];
    unrolled<8>([&](auto n) __attribute__((always_inline)) { own[n] = ket[base + corners[n]]; });
    V sums[3] = {};
    unrolled<8>([&](auto n) __attribute__((always_inline)) {
      const V partner = flipSlots < IsY ? 1 : 0 > (bra[base + corners[n]]);
      unrolled<3>([&](auto bit) __attribute__((always_inline)) {
        const V product = own[n ^ (1 << bit)] * partner;
        sums[bit] += IsY && !hasBit(n, bit) ? -product : product;
      });
    });
    unrolled<3>([&](auto bit) __attribute__((always_inline)) { totals[bit] += sums[bit]; });
  } while ((base = nextSubset(base, others)) != 0);
  return totals;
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
  // A table leaves an eighth of the work to each sum, which pays if there are several. The terms are sorted by signs.
  const size_t numRuns = numVectors / kSums;
  const bool hasTable = numRuns >= kSums && vectorSignsOf(group.terms.front()) != vectorSignsOf(group.terms.back());
  V table[bitAt(Observable::kBlockQubits) / kLanes<Real>];
  if (hasTable) tabulateRuns(productAt, numRuns, table);

  Mask summedSigns = ~Mask{0};
  V sum{};
  for (const Observable::Term& term : group.terms) {
    const Mask vectorSigns = vectorSignsOf(term);
    if (vectorSigns != summedSigns) {
      const V* row = table + vectorSigns % kSums * numRuns;
      sum = hasTable ? signedSum<Real>([&](size_t n) { return row[n]; }, numRuns, vectorSigns / kSums)
                     : signedSum<Real>(productAt, numVectors, vectorSigns);
    }
    summedSigns = vectorSigns;
    const double share = weight * sumOfSlots(sum * kSlotSigns.byMask[slotBits(term.signs)]);
    sums[term.index] += hasOddParity(start & term.signs) != term.negated ? -share : share;
  }
}

template <typename Real>
void addTrioElements(const std::complex<Real>* bra, const std::complex<Real>* ket, size_t start, size_t count,
                     const Trio& trio, double* sums) {
  using V = Vector<Real>;
  const Mask flips = flipsOf(trio);
  const std::array bits{trio[0]->flips / kLanes<Real>, trio[1]->flips / kLanes<Real>, trio[2]->flips / kLanes<Real>};
  const bool isY = trio[0]->imaginary;
  const auto sum = isY ? sumTrio<true, V> : sumTrio<false, V>;
  const std::array totals = sum(reinterpret_cast<const V*>(bra + (start & ~flips)),
                                reinterpret_cast<const V*>(ket + (start & ~flips)), count / kLanes<Real> - 1, bits);
  const V signs = slotSigns<Real>(isY ? 1 : 0);
  for (size_t n = 0; n < trio.size(); ++n) sums[trio[n]->terms[0].index] += sumOfSlots(totals[n] * signs);
}

template double sumSquares(const std::complex<float>*, size_t);
template double sumSquares(const std::complex<double>*, size_t);
template void addSquares(const std::complex<float>*, size_t, double*);
template void addSquares(const std::complex<double>*, size_t, double*);
template void addElements(const std::complex<float>*, const std::complex<float>*, size_t, size_t,
                          const Observable::Group&, double, double*);
template void addElements(const std::complex<double>*, const std::complex<double>*, size_t, size_t,
                          const Observable::Group&, double, double*);
template void addTrioElements(const std::complex<float>*, const std::complex<float>*, size_t, size_t, const Trio&,
                              double*);
template void addTrioElements(const std::complex<double>*, const std::complex<double>*, size_t, size_t, const Trio&,
                              double*);

}  // namespace ketwork::statevector::KETWORK_SIMD
